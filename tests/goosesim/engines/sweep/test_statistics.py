import json
import math
import pickle
import random
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from goosesim.engines.simulation.transfer_times import TransferTimes
from goosesim.engines.sweep import totals
from goosesim.engines.sweep.confidence import wilson
from goosesim.engines.sweep.totals import ExpectationTally
from tests.support import TRIP, cli, extend


# Newcombe, Statistics in Medicine 17 (1998), 857-872: the score method, with no correction.
@pytest.mark.parametrize(
    ("successes", "trials", "published"),
    [
        (81, 263, (0.2553, 0.3662)),
        (15, 148, (0.0624, 0.1605)),
        (0, 20, (0.0, 0.1611)),
        (1, 29, (0.0061, 0.1718)),
    ],
)
def test_the_interval_has_the_published_limits(successes, trials, published):
    assert wilson(successes, trials) == pytest.approx(published, abs=5e-5)


@given(st.integers(0, 10**9), st.integers(1, 10**9))
def test_the_interval_holds_the_rate_and_is_symmetric(successes, failures):
    trials = successes + failures
    low, high = wilson(successes, trials)
    assert 0 <= low <= successes / trials < high <= 1
    assert wilson(failures, trials) == pytest.approx((1 - high, 1 - low), abs=1e-12)


def times_of(values):
    times = TransferTimes()
    for value in values:
        times.add(value)
    return times


def test_percentiles_are_by_nearest_rank():
    times = times_of(range(1, 101))
    assert [times.percentile(rank / 100) for rank in range(1, 101)] == list(range(1, 101))
    assert times.to_json() == {"min": 1, "median": 50, "p99": 99, "max": 100}
    assert TransferTimes().to_json() is None


@pytest.mark.parametrize("count", [50, 4096, 4097, 12_000])
def test_transfer_times_do_not_depend_on_grouping_or_order(count):
    chance = random.Random(count)
    values = chance.sample(range(3_000_000, 30_000_000), count)
    whole = times_of(values)
    for size in (1, 7, count - 1, count):
        chance.shuffle(values)
        merged = TransferTimes()
        for start in range(0, count, size):
            merged.update(times_of(values[start : start + size]))
        assert (merged.counts, merged.to_json()) == (whole.counts, whole.to_json())
    values.sort()
    assert (whole.percentile(0), whole.percentile(1)) == (values[0], values[-1])
    exact = values[math.ceil(count * 0.99) - 1]
    assert whole.percentile(0.99) == pytest.approx(exact, rel=0.005 if count > 4096 else 0)
    assert len(whole.counts) <= 4096


def test_only_the_lowest_failing_seeds_are_kept(monkeypatch):
    monkeypatch.setattr(totals, "MAX_FAILING_SEEDS", 10)
    total = ExpectationTally("never")
    for seed in random.Random(1).sample(range(5000), 5000):
        one = ExpectationTally("never")
        one.add(seed, passed=False, exercised=True)
        total.update(one)
    assert (total.failed, total.failing_seeds) == (5000, list(range(10)))
    assert len(pickle.dumps(total)) < 500


def test_unexercised_runs_give_no_confidence():
    expectation = ExpectationTally("rare")
    for seed in range(1000):
        expectation.add(seed, passed=True, exercised=False)
    assert (expectation.pass_rate, expectation.interval) == (None, None)
    for seed in range(29):
        expectation.add(seed, passed=seed == 0, exercised=True)
    assert (expectation.passed, expectation.failed, expectation.unexercised) == (1001, 28, 1000)
    assert (expectation.pass_rate, expectation.interval) == (1 / 29, wilson(1, 29))


def test_an_always_is_rated_over_all_runs_like_the_never_that_says_the_same():
    rules = """
        faults: [{kind: loss, probability: 0.02}]
        define: {lost: not BAYLD0/LGOS1.St.stVal and BAYLD0/GGIO1.Ind1.stVal}
        expect:
          - {name: Implies, always: lost implies false}
          - {name: Never, never: lost}
        """
    found = cli("sweep", extend(TRIP, rules), "--runs", 30, "--json", "out.json", status=1)
    implies, never = json.loads(Path("out.json").read_text())["points"][0]["expectations"][-2:]
    assert 0 < never["failed"] < 30 and implies["unexercised"] == never["passed"]
    assert implies["pass_rate"] == never["pass_rate"] == never["passed"] / 30
    assert implies["interval"] == never["interval"]
    assert "write `never: CONDITION`" in " ".join(found.stdout.split())

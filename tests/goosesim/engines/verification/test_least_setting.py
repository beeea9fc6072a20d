import json
from pathlib import Path

import pytest

import goosesim
from goosesim import InputError
from goosesim.engines.sweep.grid import parse_axes
from goosesim.engines.verification import least_setting
from tests.support import TRIP, cli, write
from tests.support.proofs import CASES

NODES = CASES / "environment.py"
WINDOW = """
    params: {level: 0}
    plant: [{name: W, data: {x: {type: FLOAT64, value: $(level)}}}]
    expect: [{name: In a window, always: plant/W.x >= 3.25 and plant/W.x < 4 or plant/W.x > 8}]
"""


def test_the_busbars_least_delay_is_found_though_the_longest_is_unsafe_too():
    arguments = "--losses", 2, "--find", "delay=8ms..40ms", "--step", "1ms", "--nodes", NODES
    outputs = "--json", "out.json", "--counterexample", "below.yaml"
    shown = " ".join(cli("verify", CASES / "busbar.yaml", *arguments, *outputs).stdout.split())
    proof = json.loads(Path("out.json").read_text())
    assert (proof["found"]["path"], proof["found"]["value"]) == ("delay", "11 ms")
    assert [t["verdict"] for t in proof["found"]["tried"]] == [*["violated"] * 3, "holds"]
    assert proof["passed"]
    assert "Below it, with delay = 10 ms: violated Selective" in shown
    assert "safety need not rise with a setting" in shown
    assert "goosesim run below.yaml --nodes" in shown
    assert "delay: 10 ms" in Path("below.yaml").read_text()
    assert not goosesim.load("below.yaml", nodes=NODES).run().expectations[0].passed


@pytest.mark.parametrize(
    ("values", "step", "least", "below"),
    [
        ("0..10", None, "9", "8"),
        ("0..10", 0.5, "3.5", "3"),
        ("-1..10", "0.25", "3.25", "3"),
        ("3.5..10", 1, "3.5", None),
        ("4..8", 2, None, "8"),
    ],
)
def test_the_least_value_of_those_in_the_range_is_found(values, step, least, below):
    proof = goosesim.load(write(WINDOW)).verify(find=f"level={values}", step=step)
    found = proof.found
    assert (found.value, found.below and found.below.value) == (least, below)
    assert proof.passed == (least is not None)
    assert (proof.counterexample is None) == (below is None)
    assert ("lower values may be safe too" in found.claim) == (below is None)


def test_a_long_range_is_exact_at_its_answer_and_says_what_it_left_out():
    found = goosesim.load(TRIP).verify(losses=2, find="expect.0.within=1us..1s", step="1us").found
    assert (found.value, found.below.value) == ("10 ms", "9.999 ms")
    assert found.counterexample.verdict.t_ns == 2_509_999_000
    assert len(found.tried) < 40
    assert "As the range is long, it left out 9,9" in found.claim


def test_a_window_that_long_strides_miss_is_still_found(monkeypatch):
    monkeypatch.setattr(least_setting, "MOST_TRIED_IN_TURN", 4)
    monkeypatch.setattr(least_setting, "_STRIDES", 2)
    assert goosesim.load(write(WINDOW)).verify(find="level=0..8", step=0.25).found.value == "3.25"


def test_an_undecided_value_is_not_taken_for_an_unsafe_one():
    scenario = goosesim.load(CASES / "breaker_failure.yaml")
    found = scenario.verify(find="n=2..3", max_states=1).found
    assert found.value is None
    assert "nothing was decided, so it may be safe there too" in found.claim


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"find": "level"}, "expected PATH=LOW..HIGH"),
        ({"find": "level=3"}, "expected LOW..HIGH"),
        ({"find": "level=1ms..2ms"}, "as in --step 1ms"),
        ({"find": "level=1ms..2ms", "step": 1}, "'1' needs a unit"),
        ({"find": "level=2..1"}, "must go upward"),
        ({"find": "level=1..2", "step": 0}, "more than zero"),
        ({"find": "levle=1..2"}, "level"),
        ({"step": 1}, "--find, which is not given"),
        ({"without": "slices"}, "Did you mean 'slicing'"),
    ],
)
def test_what_is_no_range_is_refused(arguments, cause):
    with pytest.raises(InputError, match=cause):
        goosesim.load(write(WINDOW)).verify(**arguments)


def test_a_setting_cannot_be_both_fixed_and_sought():
    with pytest.raises(InputError, match="also given a fixed value"):
        goosesim.load(write(WINDOW), set={"params.level": 1}).verify(find="level=1..2")


def test_a_sweep_takes_ranges_only_with_a_step():
    varied = ["a=0..0.3,0.9", "b=5ms..1.2s"]
    assert parse_axes(varied) == {"a": ["0..0.3", "0.9"], "b": ["5ms..1.2s"]}
    assert parse_axes(varied, steps=["0.1", "500ms"]) == {
        "a": ["0", "0.1", "0.2", "0.3", "0.9"],
        "b": ["5 ms", "505 ms", "1.005 s"],
    }
    sweep = goosesim.load(write(WINDOW)).sweep(runs=1, vary={"level": "3..4"}, step=0.5, jobs=1)
    assert [point.settings["level"] for point in sweep.points] == ["3", "3.5", "4"]

"""Stand-ins for a continuous part. The real tank takes exactly 5 s to reach 5 litres."""

import json

import pytest

from goosesim.errors import InputError
from plant import Port, Step, Timeout
from tests.support import MS, cli, write
from tests.support.stand_ins import TANK, Gauge, Operator, TankStandIn, proof_of, replayed

STAND_IN = "verify__stand_ins__tank__"
APART = (
    "expect: [{name: Heard, when: DESKLD0/GAPC1.wish, then: SITELD0/GGIO1.Ind1.stVal, within: 1 s}]"
)


def test_only_the_verdicts_that_rest_on_it_say_so():
    proof = proof_of(TANK, APART)
    (stand_in,), (fills, heard) = proof.stand_ins, proof.expectations
    assert (stand_in.status, stand_in.runs, proof.passed) == ("tested", 6, True)
    assert fills.detail == "never later than 5.01 s; rests on tank, only tested on 6 runs"
    assert (heard.detail, heard.rests_on) == ("never later than 10 ms", ())
    rests_on = [e["rests_on"] for e in json.loads(json.dumps(proof.to_json()))["expectations"]]
    assert rests_on == [[{"name": "tank", "status": "tested", "runs": 6}], []]


@pytest.mark.parametrize("rise", ["4 s .. 4.999999999 s", "5.000000001 s .. 5.5 s"])
def test_a_stand_in_that_is_slightly_wrong_is_refuted(rise):
    proof = proof_of(TANK, APART, rise=rise, within="6 s")
    assert [j.verdict for j in proof.expectations] == ["unknown", "holds"]
    parting = proof.stand_ins[0].parting
    (told,) = (e["t_ns"] for e in parting.events if e["ref"].startswith("SITE") and e["value"])
    assert (proof.stand_ins[0].status, parting.verdict.t_ns - told) == ("refuted", 5000 * MS)


def test_a_reader_that_tells_coarse_values_apart_refutes_it():
    stand_in = proof_of(TANK, limit=4.5).stand_ins[0]
    assert stand_in.status == "refuted"
    assert "plant/GAUGE tells coarse values from real ones: full would be false" in stand_in.detail


def test_so_does_an_expectation():
    proof = proof_of(TANK, "expect: [{name: Low, never: 2 < plant/TANK.litres < 3}]")
    assert "the expectation 'Low' tells coarse values" in proof.stand_ins[0].detail
    assert proof.expectations[1].verdict == "violated"
    assert not replayed()["Low"].passed


class SlowGauge(Gauge):
    """Its output is the same on coarse values, at least for a long time."""

    def react(self, state, event):
        step = super().react(state, event)
        return (
            step if isinstance(event, Timeout) else Step(None, step.outputs, start={"idle": 10**12})
        )


def test_so_does_a_timer_that_each_sample_starts_anew():
    proof = proof_of(TANK, nodes=[SlowGauge], plant__GAUGE__type="slow_gauge")
    assert "its timers would differ" in proof.stand_ins[0].detail


def test_a_violation_that_needs_two_lost_frames_is_replayed_on_the_real_part():
    (fills,) = proof_of(TANK, within="5.009 s", verify__runs=1).expectations
    assert fills.verdict == "violated"
    assert replayed()["It fills"] == fills.counterexample.verdict


class Second(Operator):
    """Acts once, at a time of its own."""

    def react(self, state, event):
        if not isinstance(event, Timeout):
            return Step(False, start={"next": self.every})
        return Step(True, {"wish": not state}, start={} if state else {"next": MS})


def test_a_counterexample_moves_with_the_real_part():
    """The pulse must come within 3 ms of the tank's filling. The stand-in is 4 s early."""
    extra = """
plant:
  - {name: HAND, type: second, settings: {every: 0 s .. 30 s}}
  - {name: LATE, type: blink, inputs: {in: plant/GAUGE.full}}
expect: [{name: Apart, never: plant/HAND.wish and plant/LATE.out}]
"""
    proof = proof_of(TANK, extra, [Second, Blink], rise="1 s .. 5 s", verify__runs=1)
    assert proof.expectations[1].verdict == "violated"
    assert not replayed([Second, Blink])["Apart"].passed


class Blink(Gauge):
    limit: float = 0

    inputs = {"in": Port("BOOLEAN")}
    outputs = {"out": Port("BOOLEAN")}

    def react(self, state, event):
        rises = getattr(event, "value", False)
        return Step(None, {"out": rises}, start={"end": 3 * MS} if rises else {})


def test_a_violation_that_only_the_stand_in_has_is_not_believed():
    proof = proof_of(TANK, APART, rise="5 s .. 5.5 s")
    fills, heard = proof.expectations
    assert (fills.verdict, fills.counterexample, heard.verdict) == ("unknown", None, "holds")
    assert "no run of the real parts was found" in fills.detail


class Deaf(TankStandIn):
    """Does not expect a filling to be cut short, which only the operator's slip can do."""

    def react(self, state, event):
        if getattr(event, "value", None) is False:
            return Step(None, {"litres": 0.0})
        return super().react(state, event)


@pytest.mark.parametrize(("slip", "status"), [(False, "tested"), (True, "refuted")])
def test_runs_take_choices_that_have_no_weight(slip, status):
    proof = proof_of(TANK, nodes=[Deaf], slip=slip, **{f"{STAND_IN}type": "deaf"})
    assert proof.stand_ins[0].status == status


def test_runs_in_which_nothing_happens_test_nothing():
    proof = proof_of(TANK, duration="5 s")
    assert (proof.stand_ins[0].status, proof.passed) == ("unknown", False)
    assert "changed no output in any run" in proof.stand_ins[0].detail


def test_what_the_stand_in_does_not_give_is_named():
    extra = """
plant: [{name: OTHER, type: tank, inputs: {fill: SITELD0/GGIO1.Ind1.stVal}}]
expect:
  - {name: Below, always: plant/OTHER.litres < 9}
  - {name: Above, reachable: plant/OTHER.litres > 4}
"""
    _, below, above = proof_of(TANK, extra).expectations
    assert (below.verdict, above.verdict) == ("unknown", "holds")
    assert below.detail == "it depends on plant/OTHER, which is continuous and has no stand-in"


@pytest.mark.parametrize(
    ("key", "value", "words"),
    [
        ("replaces", ["plant/TANC"], "Did you mean 'plant/TANK'"),
        ("type", "tank", "unknown key 'rise'"),
        ("ied", "DESC", "Did you mean 'DESK'"),
        ("inputs", {}, "needs its input 'fill' connected"),
        ("inputs", {"fill": "plant/TANK.litres"}, "takes BOOLEAN"),
        ("outputs", {"liters": "plant/TANK.litres"}, "Did you mean 'litres'"),
        ("outputs", {"litres": "plant/GAUGE.full"}, "set by no machine that the stand-in replaces"),
        ("real", {"tank": "plant/TANC"}, "Did you mean 'plant/TANK'"),
        ("ied", "DESK", "DESK takes no stream with SITELD0/GGIO1.Ind1.stVal"),
    ],
)
def test_a_faulty_entry_is_refused(key, value, words):
    with pytest.raises(InputError, match=words):
        proof_of(TANK, **{STAND_IN + key: value})


def test_the_terminal_says_what_is_only_tested():
    write(
        "import tests.support.stand_ins as s\n"
        + "".join(
            f"class {name}(s.{name}): pass\n"
            for name in ("Operator", "Tank", "TankStandIn", "Gauge")
        ),
        "mine.py",
    )
    shown = " ".join(cli("verify", write(TANK), "--nodes", "mine.py").stdout.split())
    assert "tested The stand-in tank: it followed" in shown
    assert "rests on tank, only tested on 6 runs" in shown
    assert "1 expectation proved, 1 of them with stand-ins that are only tested" in shown

"""The pages under docs/systems show more: each scheme set wrong, and its other proofs."""

import pytest

import goosesim
from tests.support import extend, run
from tests.support.proofs import verdicts


def test_the_timeline_of_interlocking_is_proved():
    assert set(verdicts("substation/interlocking")) == {"holds"}


def test_the_relays_of_inverse_time_are_within_a_millisecond_of_their_formulas():
    assert run("substation/inverse_time", set={"margin": 1})[0].passed
    assert not run("substation/inverse_time", set={"tms": 0.29})[0].passed


def test_the_scl_file_of_reverse_blocking_is_sound():
    assert goosesim.load("substation/reverse_blocking").check().passed


@pytest.mark.parametrize(
    "name", ["reverse_blocking", "auto_reclose", "bus_transfer", "interlocking"]
)
def test_the_timeline_provokes_every_expectation(name):
    result, _ = run(f"substation/{name}")
    assert [v.name for v in result.expectations if not (v.passed and v.exercised)] == []


def test_a_curve_and_a_network_go_on_while_a_bay_is_in_test():
    in_test = "timeline: [{at: 0.5 s, set: {INCOMERLD0/LLN0.Mod.stVal: test}}]"
    plain, tested = run("substation/auto_reclose"), run(extend("substation/auto_reclose", in_test))
    assert plain[0].expectations == tested[0].expectations

"""The bay under test moves nothing, unless it is set wrong."""

import pytest

import goosesim
from tests.support import run
from tests.support.proofs import verdicts, verify

SCENARIO, NO_MOVE = "substation/maintenance", "No breaker moves during the work"


def test_workers_of_a_sweep_agree():
    assert goosesim.load(SCENARIO).sweep(runs=4, jobs=2).passed


def test_no_breaker_can_move():
    assert verdicts(SCENARIO) == ["holds"] * 4


@pytest.mark.parametrize(
    "wrong", [{"mode": "test"}, {"incomer_quality": "ignore"}, {"injection_ends": "4.5 s"}]
)
def test_set_wrong_it_opens_one(wrong):
    assert NO_MOVE in [v.name for v in run(SCENARIO, set=wrong)[0].expectations if not v.passed]
    assert verify(SCENARIO, set=wrong)[NO_MOVE].verdict == "violated"

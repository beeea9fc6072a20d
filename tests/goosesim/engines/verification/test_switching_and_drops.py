"""Streams that the timeline switches, and the scenario's own `drop` faults."""

import pytest

from goosesim import InputError
from tests.support import TRIP, TRIP_STREAM, extend
from tests.support.proofs import verdicts, verify

HEARD = "BAYLD0/LGOS1.St.stVal"
FOLLOWED = "BAYLD0/GGIO1.Ind1.stVal"
ENABLED = "ieds.PROT.ldevices.0.gse_controls.0.enabled"


def switched(expect="", **times):
    entries = ", ".join(f"{{at: {at}, {kind}: {TRIP_STREAM}}}" for kind, at in times.items())
    return extend(TRIP, f"timeline: [{entries}]" + (f"\nexpect: [{expect}]" if expect else ""))


@pytest.mark.parametrize(
    ("at", "losses", "verdict"),
    [
        ("2 s", 0, "violated"),
        ("2501 ms", 0, "holds"),
        ("2501 ms", 1, "violated"),
        ("2502 ms", 1, "violated"),
        ("2503 ms", 1, "holds"),
    ],
)
def test_only_frames_sent_before_a_disable_arrive(at, losses, verdict):
    scenario = switched(disable=at)
    assert verdicts(scenario, losses) == [verdict]


@pytest.mark.parametrize(("within", "verdict"), [("4 s", "holds"), ("3 s", "violated")])
def test_a_stream_is_lost_and_comes_back(within, verdict):
    back = f"{{name: back, when: not {HEARD}, then: {HEARD}, within: {within}}}"
    judgements = verify(switched(back, disable="3 s", enable="7 s"))
    assert judgements["back"].verdict == verdict


@pytest.mark.parametrize(("at", "verdict"), [("2504 ms", "holds"), ("2505 ms", "violated")])
def test_a_stream_enabled_late_brings_the_present_values(at, verdict):
    assert verdicts(switched(enable=at), 1, set={ENABLED: False}) == [verdict]


def test_a_state_lost_before_a_disable_is_never_transferred():
    scenario = switched("{name: t, transfer: 1 s}", disable="2501 ms")
    assert [verify(scenario, losses)["t"].verdict for losses in (0, 1)] == ["holds", "violated"]


def test_a_pause_that_a_subscriber_may_not_notice_is_refused():
    with pytest.raises(InputError, match=r"within 2\.052 s of `disable`"):
        verify(switched(disable="3 s", enable="4 s"))


def test_a_transfer_is_not_promised_across_such_a_pause():
    pause = f"{{at: 30 s, disable: {TRIP_STREAM}}}, {{at: 30.1 s, enable: {TRIP_STREAM}}}"
    only_transfer = {"expect": [{"name": "t", "transfer": "10 ms"}]}
    judgement = verify(extend(TRIP, f"timeline: [{pause}]"), set=only_transfer)["t"]
    assert (judgement.verdict, judgement.detail[:7]) == ("violated", "stNum 1")


@pytest.mark.parametrize(
    ("drops", "verdict"),
    [
        ("{kind: drop, at: 2.5 s, count: 2}", "holds"),
        ("{kind: drop, at: 2.5 s, count: 3}", "violated"),
        ("{kind: drop, at: 2.5 s, count: 2}, {kind: drop, at: 2503 ms, count: 2}", "violated"),
        ("{kind: drop, at: 1 s}", "violated"),
        ("{kind: loss, probability: 1}", "holds"),
    ],
)
def test_what_the_scenarios_own_drops_break_does_not_hold(drops, verdict):
    assert verdicts(extend(TRIP, f"faults: [{drops}]"), 2) == [verdict]


def test_what_only_the_scenarios_own_drops_reach_is_not_called_out_of_reach():
    lost = f"{FOLLOWED} and not {HEARD}"
    scenario = extend(
        TRIP,
        f"""
        faults: [{{kind: drop, at: 3 s}}]
        expect:
          - {{name: a, reachable: {lost}}}
          - {{name: b, when: {lost}, then: {FOLLOWED}, within: 1 s}}
        """,
    )
    assert verdicts(scenario) == ["holds", "holds", "unknown"]

"""Verdicts with no grace, restarts, simulation mode and late frames. Violations are replayed."""

import pytest

from goosesim import InputError
from plant import Input, Machine, Port, Step
from tests.support import MS, TRIP, TRIP_STREAM, extend
from tests.support.proofs import CASES, verdicts, verify

HEARD = "BAYLD0/LGOS1.St.stVal"
FOLLOWED = "BAYLD0/GGIO1.Ind1.stVal"
TRIPPED = "PROTLD0/PTRC1.Tr.general"
SIMULATED = {"ieds.PROT.ldevices.0.gse_controls.0.simulation": True}
UNREAD_CHANGE = "{at: 2 s, set: {PROTLD0/MMXU1.Hz.mag.f: 49}}"
BELIEVING = {"ieds.BAY.accept_restart": True}


class Falls(Machine[None]):
    inputs = {"in": Port("BOOLEAN")}
    outputs = {"Fell": Port("BOOLEAN")}

    def react(self, state, event):
        return Step(None, {"Fell": True}) if isinstance(event, Input) and not event.value else None


def with_timeline(*entries, expect=""):
    more = f"\nexpect: [{expect}]" if expect else ""
    return extend(TRIP, f"timeline: [{', '.join(entries)}]{more}")


def test_breaker_failure_holds_with_no_grace():
    scenario, no_grace = CASES / "breaker_failure.yaml", {"n": 3, "grace": "0 s"}
    (judgement,) = verify(scenario, 1, set=no_grace).values()
    assert (judgement.verdict, judgement.bound_ns) == ("holds", 181 * MS)
    assert verdicts(scenario, 1, set=no_grace | {"expect.0.within": "180 ms"}) == ["violated"]


@pytest.mark.parametrize(("within", "verdict"), [("512 ms", "holds"), ("511 ms", "violated")])
def test_the_longest_outage_is_real(within, verdict):
    back = f"{{name: back, when: not {HEARD}, then: {HEARD}, within: {within}}}"
    assert verify(with_timeline(expect=back), 1)["back"].verdict == verdict


@pytest.mark.parametrize(
    ("since", "until", "verdict"),
    [(1023, 1537, "holds"), (1023, 1539, "violated"), (2051, 2499, "holds")],
)
def test_supervision_trips_only_where_the_curve_lets_it(since, until, verdict):
    # The windows are from 770 to 1026 ms and from 1538 to 2050 ms.
    scenario = extend(
        TRIP,
        f"""
        plant: [{{name: W, data: {{watch: BOOLEAN}}}}]
        timeline:
          - {{at: {since + 4} ms, set: {{plant/W.watch: true}}}}
          - {{at: {until} ms, set: {{plant/W.watch: false}}}}
        expect: [{{name: up, always: plant/W.watch implies {HEARD}}}]
        """,
    )
    assert verify(scenario, 1)["up"].verdict == verdict


@pytest.mark.parametrize(
    ("entries", "settings", "losses", "verdict"),
    [
        (["{at: 1 s, restart: PROT}"], {}, 2, "holds"),  # stNum 2 follows the 1 that is held
        (["{at: 1 s, restart: PROT}"], {}, 3, "violated"),
        ([UNREAD_CHANGE, "{at: 2.4 s, restart: PROT}"], {}, 0, "violated"),
        ([UNREAD_CHANGE, "{at: 2.4 s, restart: PROT}"], BELIEVING, 0, "holds"),
        (["{at: 2501 ms, restart: PROT}"], {}, 0, "holds"),
        (["{at: 2501 ms, restart: PROT}"], {}, 1, "violated"),
        (["{at: 2 s, restart: BAY}"], {}, 2, "holds"),
        (["{at: 2503 ms, restart: BAY}"], {}, 2, "holds"),
        (["{at: 100 ms, every: 700 ms, restart: BAY}"], {}, 1, "holds"),
    ],
)
def test_a_trip_after_a_restart(entries, settings, losses, verdict):
    assert verdicts(with_timeline(*entries), losses, set=settings) == [verdict]


@pytest.mark.parametrize(("settings", "verdict"), [({}, "violated"), (BELIEVING, "holds")])
def test_a_restarted_publisher_is_lost_unless_it_is_believed(settings, verdict):
    stays = f"{{name: up, always: {FOLLOWED} implies {HEARD}}}"
    scenario = with_timeline("{at: 3 s, restart: PROT}", expect=stays)
    assert verify(scenario, set=settings)["up"].verdict == verdict


@pytest.mark.parametrize(("within", "verdict"), [("1024 ms", "holds"), ("900 ms", "violated")])
def test_a_restarted_subscriber_waits_for_the_next_frame(within, verdict):
    back = f"{{name: b, when: {TRIPPED} and not {FOLLOWED}, then: {FOLLOWED}, within: {within}}}"
    scenario = with_timeline("{at: 3530 ms, restart: BAY}", expect=back)
    assert verify(scenario)["b"].verdict == verdict


def test_a_state_that_passes_for_a_repetition_is_not_promised():
    back = f"{{name: back, when: {FOLLOWED}, then: not {FOLLOWED}, within: 10 s}}"
    scenario = with_timeline(
        "{at: 2.5 s, restart: PROT}", f"{{at: 2.5 s, toggle: {TRIPPED}}}", expect=back
    )
    assert verify(scenario)["back"].verdict == "violated"


def test_a_restart_stops_an_ieds_timers():
    late = {"timeline": [{"at": "1 s", "set": {"plant/W.fault": True}}]}
    late["timeline"].append({"at": "1100 ms", "restart": "B1"})
    scenario = CASES / "breaker_failure.yaml"
    assert verdicts(scenario, set=late) == ["violated"]
    (judgement,) = verify(scenario, set=late | {"expect.0.within": "5 s"}).values()
    assert judgement.bound_ns == (100 + 120 + 4 + 45 + 4) * MS


@pytest.mark.parametrize(
    ("modes", "verdict"),
    [
        ({"2 s": True}, "holds"),
        ({"2503 ms": True}, "holds"),
        ({"2511 ms": True}, "violated"),
        ({"1 s": True, "2503 ms": False}, "violated"),
        ({"1 s": True, "2505 ms": False}, "holds"),
    ],
)
def test_a_simulated_stream_is_taken_only_in_simulation_mode(modes, verdict):
    entries = (f"{{at: {at}, simulation_mode: {{BAY: {on}}}}}" for at, on in modes.items())
    assert verdicts(with_timeline(*entries), set=SIMULATED) == [verdict]


def test_simulation_mode_changes_nothing_for_a_real_stream():
    assert verdicts(with_timeline("{at: 1 s, simulation_mode: {BAY: true}}"), 2) == ["holds"]


@pytest.mark.parametrize(
    ("fault", "losses", "bound"),
    [
        ("kind: delay, delay: 4 ms", 1, 10),
        ("kind: delay, delay: 5 ms", 1, None),
        ("kind: jitter, delay: 6 ms", 0, 10),
        ("kind: jitter, delay: 6001 us", 0, None),
        ("kind: jitter, delay: 4001 us", 1, None),
        ("kind: jitter, delay: 1 s, ied: PROT", 0, 4),
        ("kind: delay, delay: 7 ms, probability: 0.01", 0, None),
        ("kind: delay, delay: 50 ms, at: 1 s, until: 2.5 s", 0, 4),
        ("kind: delay, delay: 50 ms, at: 2501 ms", 0, 4),
        ("kind: delay, delay: 50 ms, at: 2501 ms", 1, None),
        ("kind: jitter, delay: 50 ms, at: 2.5 s, count: 3", 0, None),
    ],
)
def test_late_frames(fault, losses, bound):
    (judgement,) = verify(extend(TRIP, f"faults: [{{{fault}}}]"), losses).values()
    assert judgement.verdict == ("holds" if bound else "violated")
    assert judgement.bound_ns == (bound and bound * MS)


def test_a_delay_that_a_later_frame_makes_up_for_is_no_violation():
    scenario = extend(TRIP, "faults: [{kind: delay, delay: 50 ms, at: 2.5 s, count: 1}]")
    assert verdicts(scenario) == ["unknown"]


@pytest.mark.parametrize(("settings", "verdict"), [({}, "holds"), (BELIEVING, "violated")])
def test_a_late_frame_can_pass_for_a_restart(settings, verdict):
    scenario = extend(
        TRIP,
        f"""
        faults: [{{kind: jitter, delay: 3 ms}}]
        ieds:
          - name: LOG
            ldevices:
              - inst: LD0
                nodes:
                  - {{name: GGIO1, type: follower, inputs: {{in: {TRIPPED}}}}}
                  - {{name: GGIO2, type: falls, inputs: {{in: GGIO1.Ind1.stVal}}}}
        timeline: [{{at: 2499 ms, set: {{PROTLD0/MMXU1.Hz.mag.f: 49}}}}]
        expect: [{{name: once, never: LOGLD0/GGIO2.Fell}}]
        """,
    )
    believing = {"ieds.LOG.accept_restart": bool(settings)}
    assert verify(scenario, nodes=[Falls], set=believing)["once"].verdict == verdict


@pytest.mark.parametrize(
    ("more", "settings", "cause"),
    [
        ("faults: [{kind: jitter, delay: 1 ms}]", {}, "can overtake each other"),
        (f"timeline: [{{at: 2 s, disable: {TRIP_STREAM}}}]", {}, "also enables or disables"),
        ("timeline: [{at: 2 s, simulation_mode: {BAY: true}}]", SIMULATED, "also changes its"),
    ],
)
def test_a_restart_that_meets_another_upset_is_refused(more, settings, cause):
    restart = "{at: 1 s, restart: PROT}"
    text = more.replace("timeline: [", f"timeline: [{restart}, ")
    text += "" if restart in text else f"\ntimeline: [{restart}]"
    with pytest.raises(InputError, match=cause):
        verify(extend(TRIP, text), set=settings)

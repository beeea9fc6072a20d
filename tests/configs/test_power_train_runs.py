import pytest

from plant import Rig
from plant.valve import ProportionalValve
from tests.support import extend, history, of_kind, run

COMMANDS = "GMPLD0/LLN0$GO$gcbCommands"


def safety(result):
    """Properties 2 to 5."""
    return [verdict.passed for verdict in result.expectations if verdict.name[0] in "2345"]


def test_pull_to_push_follows_the_papers_chart():
    _, events = run("aeromovel/pull_to_push")
    steps = [["V0"], ["V4"], ["V2", "V3", "V6", "V7", "VP0", "VP1"], ["V1"], ["V5"]]
    for number, valves in enumerate(steps):
        # The request and the first command take a hop each. A step is a stroke and two hops.
        begins = 5008 + number * 2008
        for valve in valves:
            before, *moves = history(events, f"{valve}LD0/KVLV1.Pos.stVal")
            after = "on" if before[1] == "off" else "off"
            assert moves == [(begins, "intermediate"), (begins + 2000, after)], valve


def test_requests_come_in_mid_change_and_reach_both_modes():
    result, events = run("aeromovel/power_train")
    assert result.passed
    assert all(verdict.exercised for verdict in result.expectations)
    phases = history(events, "GMPLD0/GAPC1.Phase.stVal")
    requests = [time for time, _ in history(events, "ATSLD0/GAPC1.Mode.stVal")[1:]]
    found = {[phase for since, phase in phases if since <= time][-1] for time in requests}
    assert "idle" in found
    assert len(found) > 2


def test_the_naive_controller_fails_property_5_alone():
    result, _ = run("aeromovel/power_train_naive")
    assert [verdict.name[0] for verdict in result.expectations if not verdict.passed] == ["5"]


def test_commands_really_travel_as_frames():
    dropped = f"faults: [{{kind: drop, stream: {COMMANDS}, ied: V0, at: 5 s, count: 3}}]"
    _, events = run(extend("aeromovel/pull_to_push", dropped))
    assert history(events, "plant/V0.position")[1] == (5008 + 2 + 4 + 8, "opening")


@pytest.mark.parametrize("cut_at", ["0 s", "4 s", "6 s", "10 s", "14 s"])
def test_any_lost_stream_stops_the_fan_and_keeps_the_properties(cut_at):
    subscriptions = run("aeromovel/pull_to_push", duration="1 ms")[0].subscriptions
    assert len(subscriptions) == 23
    for subscription in subscriptions:
        fault = {
            "kind": "drop",
            "stream": subscription.stream,
            "ied": subscription.ied,
            "at": cut_at,
        }
        result, _ = run("aeromovel/pull_to_push", set={"faults": [fault]}, duration="25 s")
        assert safety(result) == [True] * 4, fault
        assert result.values["plant/MOTOR.state"] == "stopped", fault


def test_the_group_goes_offline_without_requests_and_resumes_with_them():
    outage = "faults: [{kind: drop, stream: ATSLD0/LLN0$GO$gcbRequest, at: 16 s, until: 30 s}]"
    result, events = run(extend("aeromovel/pull_to_push", outage), duration="45 s")
    modes = [mode for _, mode in history(events, "GMPLD0/GAPC1.Mode.stVal")]
    assert modes == ["OFFLINE", "PULL", "OFFLINE", "PUSH", "OFFLINE", "PUSH"]
    assert len(of_kind(events, "lost")) == 1
    assert result.values["plant/MOTOR.state"] == "running"


@pytest.mark.parametrize("seed", range(4))
def test_heavy_loss_breaks_no_safety_property(seed):
    faults = [{"kind": "loss", "probability": 0.4}]
    result, events = run("aeromovel/power_train", set={"faults": faults}, seed=seed)
    assert of_kind(events, "lost")
    assert safety(result) == [True] * 4


@pytest.mark.parametrize("ied", ["GMP", "V0", "V1", "V4", "V5", "VP0", "MOTOR"])
@pytest.mark.parametrize("at", ["4 s", "6 s", "8 s", "10 s", "12 s", "14 s"])
def test_a_restart_at_any_step_is_survived(ied, at):
    scenario = extend("aeromovel/pull_to_push", f"timeline: [{{at: {at}, restart: {ied}}}]")
    result, _ = run(scenario, duration="50 s")
    assert safety(result) == [True] * 4
    assert result.values["GMPLD0/GAPC1.Mode.stVal"] == "PUSH"


def test_a_proportional_valves_time_is_proportional_to_its_travel():
    rig = Rig(ProportionalValve(stroke="2 s", initially=20), setpoint=20)
    rig.set(setpoint=45)
    rig.wait("499 ms")
    assert rig.outputs == {"opening": 20, "moving": True}
    rig.wait("1 ms")
    assert rig.outputs == {"opening": 45, "moving": False}

"""The screen doors, against the times in the paper of Fang et al."""

import pytest

import goosesim
from plant import Rig
from plant.door import Door
from tests.support import extend, run
from tests.support.rail import failed, times

HOP = 0.004
STOP = (16 - (16**2 - 2 * 0.128 * 999.5) ** 0.5) / 0.128
GAP = "5. The gap between the closings is at least 5 s"
TRAPPED = "No passenger is trapped by doors that close together"


def gap(events):
    closed = times(events, "plant/TD.position", "closed")[0]
    return times(events, "plant/PSD.position", "closing")[0] - closed


@pytest.mark.parametrize("delay", [0, HOP])
def test_a_run_gives_the_papers_times_plus_network_delay(delay):
    source = extend("doors/station", f"network: {{vlans: [{{id: 1, delay: {delay} s}}]}}")
    result, events = run(source)
    assert result.passed
    assert round(STOP, 1) == 122.2
    for ref, value, after_stop, hops in [
        ("plant/TRAIN.phase", "stopped", 0, 0),
        ("plant/PSD.position", "opening", 5, 2),
        ("plant/TD.position", "opening", 10, 2),
        ("CTRLLD0/GAPC1.Bell.stVal", True, 16, 1),
        ("CTRLLD0/GAPC1.Bell.stVal", False, 19, 1),
        ("plant/TD.position", "closing", 24, 2),
        ("plant/PSD.position", "closing", 31, 4),
        ("plant/TRAIN.phase", "leaving", 38, 6),
    ]:
        expected = STOP + after_stop + hops * delay
        assert times(events, ref, value) == [pytest.approx(expected, abs=1e-6)], ref
    assert result.values["plant/TRAIN.distance"] == pytest.approx(2000)


def test_the_original_leaves_three_seconds():
    result, events = run("doors/station_original")
    assert failed(result) == [GAP]
    assert gap(events) == pytest.approx(3)


@pytest.mark.parametrize(
    ("scenario", "seconds", "failures"),
    [("doors/station", 5 + 2 * HOP, []), ("doors/station_original", 2 * HOP, [GAP, TRAPPED])],
)
def test_an_obstruction_takes_the_gap_from_the_original_only(scenario, seconds, failures):
    script = "[{after: 1.4 s, hold: 1 s}]"
    result, events = run(scenario, set={"plant.TD_CROWD.settings.script": script})
    assert len(times(events, "plant/TD.position", "closing")) == 2
    assert gap(events) == pytest.approx(seconds)
    assert failed(result) == failures


def test_the_timeline_can_hold_the_doors():
    timeline = """
        timeline:
          - {at: 154 s, set: {plant/PSD.blocked: true}}
          - {at: 170 s, set: {plant/PSD.blocked: false}}
    """
    result, events = run(extend("doors/station", timeline))
    assert result.passed
    assert times(events, "plant/TRAIN.phase", "leaving") == [pytest.approx(177 + 2 * HOP)]


def test_random_obstructions_delay_trains_and_break_nothing():
    departures = set()
    for seed in range(8):
        result, events = run("doors/station", set={"obstruction": 0.6}, seed=seed, duration="250 s")
        assert result.passed
        departures.add(times(events, "plant/TRAIN.phase", "leaving")[0])
    assert len(departures) > 4


@pytest.mark.parametrize("ied", ["TD", "PSD", "TRAIN", "CTRL"])
def test_the_train_waits_while_any_ied_is_cut_off(ied):
    fault = f"faults: [{{kind: drop, ied: {ied}, at: 140 s, until: 200 s}}]"
    result, events = run(extend("doors/station", fault))
    assert result.passed
    assert times(events, "plant/TRAIN.phase", "leaving")[0] > 200


def test_doors_reopen_for_as_long_as_they_had_closed():
    rig = Rig(Door(), open=False, bag=False)
    rig.set(open=True)
    rig.wait("2 s")
    rig.set(open=False)
    rig.wait("1.4 s")
    rig.set(bag=True)
    rig.set(bag=False)
    seen = []
    for wait in ("0.1 s", "1.499 s", "1 ms", "1.999 s", "1 ms"):
        rig.wait(wait)
        seen.append(rig.outputs["position"])
    assert seen == ["opening", "opening", "closing", "closing", "closed"]


def test_closed_doors_ignore_an_obstruction():
    rig = Rig(Door(), open=False, bag=False)
    rig.set(bag=True)
    assert (rig.outputs["position"], rig.timers) == ("closed", {})


def test_a_train_that_would_stop_short_is_refused():
    with pytest.raises(goosesim.InputError, match="does not end at the platform"):
        goosesim.load("doors/station", set={"plant.TRAIN.settings.speed": 10})

"""The line of Fang et al., against the paper and against arithmetic."""

from collections import Counter

import pytest

import goosesim
from logical_nodes.line.protection import TrainProtection
from logical_nodes.line.zone import ZoneController
from plant import Rig
from tests.support import extend, history, of_kind, run, write
from tests.support.rail import failed, times, value_at

MARKS = [0, 2284, 3292, 9097]
BRAKING = 20**2 / (2 * 1.5)
ENTRY = "No train enters at an occupied platform"
TURN_BACK = "No train turns back onto an occupied platform"
STRAY = "Doors open only where a train stands at a platform"
GAP = "A moving train stays 166.6 m behind the next"


def line(extra="", **params):
    given = ", ".join(f"{name}: {value}" for name, value in params.items())
    return extend(f"[{{file: line/parts/line, params: {{{given}}}}}]", extra)


@pytest.fixture(scope="module")
def paper():
    return run("line/four_trains")


def test_the_papers_run_passes_and_puts_every_expectation_to_the_test(paper):
    result, _ = paper
    assert result.duration_ns == 2000 * 10**9
    assert all(verdict.passed and verdict.exercised for verdict in result.expectations)


def test_train_0_serves_all_eight_platforms_on_their_marks(paper):
    _, events = paper
    stops = [ms / 1000 for ms, stopped in history(events, "T0LD0/ATO1.Stopped.stVal") if stopped]
    places = [value_at(events, "plant/T0.distance", t) for t in stops]
    assert places[:9] == pytest.approx([*MARKS, *MARKS[::-1], 0], abs=1e-6)
    assert "".join(value_at(events, "plant/T0.side", t) for t in stops[:9]) == "AAAABBBBA"
    platforms = ["S1A", "S2A", "S3A", "S4A", "S4B", "S3B", "S2B", "S1B"]
    for platform, stop in zip(platforms, stops, strict=False):
        opened = times(events, f"plant/{platform}.position", "opening")[0]
        assert opened == pytest.approx(stop + 5.008)


def test_a_run_between_stations_takes_the_time_that_arithmetic_gives(paper):
    _, events = paper
    left = times(events, "plant/T0.station", 0)[0]
    arrived = times(events, "plant/T0.station", 2)[0]
    assert arrived - left == pytest.approx(40 + (2284 - 400 - 500) / 20 + 50)
    assert max(speed for _, speed in history(events, "plant/T0.speed")) == pytest.approx(20)


def test_the_followers_first_brake_behind_the_second_station(paper):
    _, events = paper
    assert times(events, "T0LD0/ATP1.Urgent.stVal", True) == []
    for n in (1, 2, 3):
        first = times(events, f"T{n}LD0/ATP1.Urgent.stVal", True)[0]
        assert 2284 - 300 * n - 1e-6 <= value_at(events, f"plant/T{n}.distance", first) < 2284


def test_the_least_gap_is_the_braking_arithmetic(paper):
    result, events = paper
    brakes = times(events, "T2LD0/ATP1.Urgent.stVal", True)[0]
    alone = times(events, "T1LD0/ATP1.Urgent.stVal", False)[0] - brakes
    closing = 20 - 1.5 * alone
    expected = 300 - (20 + closing) / 2 * alone - closing**2 / (2 * (1.5 + 0.5))
    assert result.values["plant/TRACK.least_gap"] == pytest.approx(expected, abs=1e-3)
    assert 300 - BRAKING < expected < 175


def test_the_interlocks_do_not_touch_the_papers_run(paper):
    _, unchecked = run(line(check_entry="false", check_turn_back="false"), duration="1200 s")
    for ref in (f"plant/T{n}.side" for n in range(4)):
        assert history(unchecked, ref) == [h for h in history(paper[1], ref) if h[0] < 1_200_000]


def test_behind_a_standing_train_the_gap_is_300_m_less_the_braking_distance():
    cut = "faults: [{kind: drop, ied: T0, at: 100 s}]"
    result, _ = run(line(cut, trains=2), duration="200 s")
    assert result.passed
    assert result.values["plant/TRACK.least_gap"] == pytest.approx(300 - BRAKING, abs=1e-3)


def test_a_weak_brake_fails_the_gap():
    weak = "faults: [{kind: drop, ied: T0, at: 100 s}]\n"
    weak += "plant: [{name: T1, settings: {emergency_brake: 1.4}}]"
    assert failed(run(line(weak, trains=2), duration="200 s")[0]) == [GAP]


@pytest.mark.parametrize("receiver", ["T0", "ZC"])
def test_a_train_brakes_when_either_stream_is_lost_and_goes_on_when_it_is_back(receiver):
    cut = f"faults: [{{kind: drop, ied: {receiver}, at: 100 s, until: 130 s}}]"
    result, events = run(line(cut, trains=1), duration="280 s")
    lost = of_kind(events, "lost", ied=receiver)
    stopped = times(events, "plant/T0.speed", 0)[0]
    assert 100 < lost[0]["t_ns"] / 1e9 < stopped - 20 / 1.5 + 1e-6 < 103.7
    assert value_at(events, "plant/T0.speed", 130) == 0
    assert times(events, "plant/T0.station", 2)
    assert result.passed


def test_nothing_moves_until_every_train_has_been_heard():
    cut = "faults: [{kind: drop, stream: T1LD0/LLN0$GO$gcbReport, until: 60 s}]"
    _, events = run(line(cut, trains=2), duration="70 s")
    assert times(events, "plant/T0.side", "A")[0] > 60


@pytest.mark.parametrize("ied", ["ZC", "T1"])
def test_the_line_is_safe_and_goes_on_after_a_restart(ied):
    restart = f"timeline: [{{at: 130 s, restart: {ied}}}]"
    result, events = run(line(restart, trains=2), duration="400 s")
    assert result.passed
    assert times(events, "plant/T1.station", 2)


@pytest.mark.parametrize(
    ("scenario", "flaw", "interlock"),
    [("entry_flaw", ENTRY, "check_entry"), ("turnback_flaw", TURN_BACK, "check_turn_back")],
)
def test_each_flaw_fails_alone_and_its_interlock_cures_it(scenario, flaw, interlock):
    assert failed(goosesim.load(f"line/{scenario}").run()) == [flaw]
    assert goosesim.load(f"line/{scenario}", set={interlock: True}).run().passed


@pytest.mark.parametrize("seed", [2, 3])
def test_the_interlocked_line_survives_disturbances_and_loss(seed):
    assert goosesim.load("line/interlocked").run(seed=seed).passed


def test_the_original_dwell_controller_fails_on_the_line_too():
    path = "ieds.T0.ldevices.LD0.nodes.DWELL1.type"
    result, _ = run(line(trains=1), set={path: "original_dwell_controller"}, duration="40 s")
    assert failed(result) == ["Screen doors close at least 5 s after the train doors"]


def test_screen_doors_that_open_with_no_train_are_seen():
    forced = """
        plant: [{name: S3B, inputs: {open: plant/S3B.blocked}}]
        timeline: [{at: 5 s, set: {plant/S3B.blocked: true}}]
    """
    assert failed(run(line(forced, trains=1), duration="6 s")[0]) == [STRAY]


def test_a_train_that_leaves_with_open_doors_is_seen():
    early = {"ieds.T0.ldevices.LD0.nodes.ATO1.inputs.depart": "DWELL1.Bell.stVal"}
    assert STRAY in failed(run(line(trains=1), set=early, duration="20 s")[0])


def test_every_stream_has_one_receiver_on_a_line_of_forty():
    result = goosesim.load("line/four_trains", set={"trains": 40, "stations": 40}).run(
        duration="5 s"
    )
    assert Counter(s.stream for s in result.subscriptions) == {
        s.gocb_ref: 1 for s in result.streams
    }
    assert len(result.streams) == 40 * 4 + 80 * 2


def test_a_crowded_short_line_stays_safe():
    result, events = run(line(trains=8, stations=2, headway=5), duration="700 s")
    assert result.passed
    assert times(events, "plant/T2.side", "B")


@pytest.mark.parametrize("setting", [{"stations": 1}, {"trains": 0}])
def test_a_line_that_is_too_small_is_refused(setting):
    with pytest.raises(goosesim.InputError, match=r"two stations or more|at least 1"):
        goosesim.load("line/four_trains", set=setting)


def test_a_gap_is_measured_between_samples():
    """The follower closes at 10 m/s from 100 m and falls back again, with no event in between."""
    write("""
        plant:
          - {name: L, data: {distance: {type: FLOAT64, value: 100}, velocity: FLOAT64,
                             acceleration: {type: FLOAT64, value: 1}}}
          - {name: F, data: {distance: FLOAT64, velocity: {type: FLOAT64, value: 10},
                             acceleration: FLOAT64}}
          - {name: S, data: {side: {type: Enum, enum: [depot, A], value: depot}}}
          - name: TRACK
            type: track
            settings: {trains: 2}
            inputs:
              T0_side: plant/S.side
              T1_side: plant/S.side
              for_each: {port: [distance, velocity, acceleration]}
              entries: {T0_$(port): plant/L.$(port), T1_$(port): plant/F.$(port)}
        timeline:
          - {at: 1 s, set: {plant/S.side: A}}
          - {at: 21 s, set: {plant/F.distance: 200}}
    """)
    result, _ = run("scenario.yaml", duration="22 s")
    assert result.values["plant/TRACK.least_gap"] == pytest.approx(50)


@pytest.mark.parametrize(("side", "station"), [("A", 8), ("depot", 1), ("none", 2)])
def test_a_report_from_no_platform_opens_no_doors(side, station):
    zone = ZoneController(trains=1, stations=2)
    rig = Rig(zone, T0_side="B", T0_position=0.0, T0_station=0, T0_open=False)
    rig.set(T0_side=side, T0_station=station, T0_open=True)
    assert rig.outputs["T0_Authority.stVal"] == ("A" if side == "A" else "none")
    assert not any(value for name, value in rig.outputs.items() if name.endswith("Open.stVal"))


@pytest.mark.parametrize("ahead", ["nan", "inf", "-inf"])
def test_a_position_that_is_no_number_stops_the_train(ahead):
    running = {"distance": 0.0, "velocity": 20.0, "acceleration": 0.0, "side": "A"}
    rig = Rig(TrainProtection(), **running, authority="A", following=True, ahead=900.0)
    assert not rig.outputs["Brake.stVal"]
    rig.set(ahead=float(ahead))
    assert rig.outputs["Brake.stVal"]

"""The standard block with its controllers."""

import pytest

from tests.support import extend, history, run
from tests.support.rail import failed, times, value_at

PHASE, CAUSE = "ATOLD0/GAPC1.Phase.stVal", "ATPLD0/GAPC1.Cause.stVal"
ATO = "ieds.ATO.ldevices.LD0.nodes.GAPC1.settings"


def block(extra="", plan="push_pull", **params):
    given = "".join(f", {name}: {value}" for name, value in params.items())
    return extend(f"[{{file: aeromovel/parts/block, params: {{plan: [{plan}]{given}}}}}]", extra)


def trips(events):
    """When each run began and ended."""
    stops = times(events, "plant/VEHICLE.speed", 0)
    return list(zip(times(events, PHASE, "driving"), stops, strict=False))


@pytest.fixture(scope="module")
def shuttle():
    return run("aeromovel/standard_block")


def test_six_trips_end_on_the_marks(shuttle):
    result, events = shuttle
    assert all(verdict.passed and verdict.exercised for verdict in result.expectations)
    stops = [value_at(events, "plant/VEHICLE.distance", end) for _, end in trips(events)]
    assert stops == pytest.approx([1000, 0] * 3, abs=0.3)


def test_push_pull_is_the_fastest(shuttle):
    _, events = shuttle
    speeds = history(events, "plant/VEHICLE.speed")
    tops = [max(v for ms, v in speeds if a < ms / 1000 < b) for a, b in trips(events)]
    assert min(tops[2], tops[5]) > 1.2 * max(tops[0], tops[1], tops[3], tops[4])
    assert tops[:3] == pytest.approx(tops[3:], rel=2e-3)  # the way back is the mirror image
    assert max(tops) < 20  # the throttle holds the line speed


@pytest.mark.parametrize(
    ("trip", "west", "east"),
    [(2, ["V0", "V1", "V2"], ["V4", "V5", "V6"]), (5, ["V0", "V1", "V6"], ["V2", "V4", "V5"])],
)
def test_the_return_trip_mirrors_the_duct_side_valves(shuttle, trip, west, east):
    _, events = shuttle
    start = trips(events)[trip][0]
    for group, expected in (("W", west), ("E", east)):
        valves = ("V0", "V1", "V2", "V4", "V5", "V6")
        seen = [
            v for v in valves if value_at(events, f"plant/{group}{v}.position", start) == "open"
        ]
        assert seen == expected


@pytest.mark.parametrize("plan", ["push", "pull", "push_pull"])
def test_halving_the_step_changes_the_trip_time_by_under_half_a_per_cent(plan):
    durations = []
    for step in ("100 ms", "50 ms"):
        ((start, end),) = trips(run(block(plan=plan, step=step), duration="122 s")[1])
        durations.append(end - start)
    assert durations[0] != durations[1]
    assert durations[0] == pytest.approx(durations[1], rel=0.005)


@pytest.mark.parametrize(("length", "mass"), [(5, 12_000), (150, 9000), (600, 20_000)])
def test_it_stops_on_the_mark_of_other_blocks_with_other_loads(length, mass):
    source = block(f"plant: [{{name: VEHICLE, settings: {{mass: {mass}}}}}]", length=length)
    _, events = run(source, duration="100 s")
    stop = trips(events)[0][1]
    assert value_at(events, "plant/VEHICLE.distance", stop) == pytest.approx(length, abs=0.3)


def test_atp_stops_the_vehicle_when_the_network_fails():
    result, events = run("aeromovel/link_failure")
    assert all(verdict.passed and verdict.exercised for verdict in result.expectations)
    (tripped,) = times(events, CAUSE, "lost_stream")
    assert 58 < tripped < 58 + 2.048 + 1.6
    assert result.values["plant/VEHICLE.distance"] < 700


def test_without_brakes_the_same_failure_overruns_the_block():
    weak = {f"plant.VEHICLE.settings.{brake}_brake": 0 for brake in ("service", "emergency")}
    result, _ = run("aeromovel/link_failure", set={**weak, "at": "70 s"}, duration="130 s")
    assert "The vehicle stays within the block" in failed(result)


def test_the_trip_is_finished_when_the_network_is_back():
    result, events = run(block("faults: [{kind: drop, at: 40 s, until: 60 s}]"), duration="170 s")
    assert result.passed
    assert times(events, CAUSE, "lost_stream")
    assert times(events, "ATOLD0/GAPC1.At.stVal", "east")


@pytest.mark.parametrize(
    ("setting", "cause"),
    [
        ({f"{ATO}.line_speed": 40, "plant.DUCT.settings.wall_friction": 0.005}, "overspeed"),
        ({f"{ATO}.length": 1500}, "overrun"),
        ({"faults": "[{kind: drop, ied: EV4, at: 40 s}]"}, "group_alarm"),
    ],
)
def test_atp_keeps_a_faulty_vehicle_in_the_block(setting, cause):
    result, events = run(block(), set=setting, duration="110 s")
    assert result.passed
    assert [value for _, value in history(events, CAUSE)][:2] == ["none", cause]


@pytest.mark.parametrize(("ied", "station"), [("ATO", "east"), ("ATS", "west"), ("WGMP", "east")])
def test_the_vehicle_gets_to_a_station_after_a_restart(ied, station):
    result, events = run(block(f"timeline: [{{at: 40 s, restart: {ied}}}]"), duration="170 s")
    assert result.passed
    assert max(times(events, "ATOLD0/GAPC1.At.stVal", station)) > 40

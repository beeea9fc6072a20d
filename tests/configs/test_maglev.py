"""The maglev handover, against the properties in the paper of Gegerile et al."""

import pytest

import goosesim
from tests.support import cli, cli_json, extend, history, run, write
from tests.support.proofs import verify
from tests.support.rail import failed, times, value_at

SPEED = 500 / 3.6
ZONE_ENTRY, BOUNDARY = 1500 / SPEED, 10_000 / SPEED
BRAKING_DISTANCE = SPEED**2 / (2 * 1.5)
HOP = 0.004
T_MAX = "Boundary 1: success comes within T_max"
MAY_CROSS = "Boundary 1: the vehicle may cross in time"
RESPONSIBLE = "Some district is responsible for a vehicle under traction"


def district(number, attribute):
    return f"DCS{number}LD0/GAPC1.{attribute}.stVal"


def values(events, ref):
    return [value for _, value in history(events, ref)]


def verdicts(*arguments, status=0):
    proof = cli_json("verify", *arguments, status=status)
    return {each["name"]: each["verdict"] for each in proof["expectations"]}


def test_the_districts_take_turns_through_the_four_stages():
    result, events = run("maglev/handover")
    assert result.passed
    sent = history(events, district(1, "NextMsg"))[1:] + history(events, district(2, "PrevMsg"))[1:]
    assert " ".join(message for _, message in sorted(sent)) == (
        "request accepted vehicle route route noted step stepped log_in ready hand_over success"
    )
    assert values(events, district(1, "NextNum")) == list(range(7))
    assert values(events, district(1, "StopPoint")) == [0, 10_000, 30_000, 0]


def test_the_first_district_lets_go_last_and_deletes_its_data():
    result, events = run("maglev/handover", set={"ieds.VCS.ldevices.0.nodes.0.settings.vehicle": 7})
    assert times(events, district(2, "Responsible"), True) == [pytest.approx(BOUNDARY + 2 * HOP)]
    assert times(events, district(1, "Responsible"), False) == [pytest.approx(BOUNDARY + 3 * HOP)]
    assert values(events, district(1, "Vehicle")) == [0, 7, 0]
    assert result.values[district(2, "Vehicle")] == 7
    assert result.values[district(1, "NeighbourStop")] == 0
    # Traction is never interrupted, from the first report to the end of the line.
    assert values(events, "plant/MAGLEV.under_traction") == [False, True, False]


def test_one_vehicle_crosses_many_districts():
    result, events = run("maglev/handover", set={"districts": 6})
    assert result.passed
    homes = history(events, "VCSLD0/GAPC1.Home.stVal")
    assert [home for _, home in homes] == [1, 2, 3, 4, 5, 6]
    assert [ms / 1000 for ms, _ in homes[1:]] == pytest.approx(
        [n * BOUNDARY + 4 * HOP for n in range(1, 6)]
    )


def test_a_message_is_taken_once_however_its_frames_arrive():
    source = extend("maglev/handover", "faults: [{kind: loss, probability: 0.3, until: 11.6 s}]")
    for seed in range(5):
        result, events = run(source, seed=seed, set={"ieds.*.grace": "10 s"})
        assert result.passed
        assert values(events, district(2, "PrevNum")) == list(range(7))


@pytest.mark.parametrize("cause", ["refused", "step_failed", "link_lost"])
def test_a_failure_brakes_the_vehicle_short_of_the_boundary(cause):
    result, events = run(f"maglev/{cause}")
    assert result.passed
    assert result.values[district(2, "Cause")] == cause
    assert result.values[district(1, "Stage")] == "failed"
    (began,) = times(events, "plant/MAGLEV.phase", "braking")
    assert began == pytest.approx(ZONE_ENTRY + 4)
    assert result.values["plant/MAGLEV.distance"] == pytest.approx(began * SPEED + BRAKING_DISTANCE)
    assert result.values["plant/MAGLEV.speed"] == 0


def test_a_refusal_further_on_stops_the_vehicle_in_the_district_before():
    settings = {"districts": 3, "plant.GUIDEWAY3.settings.refusal": 1}
    result, _ = run("maglev/handover", set=settings)
    assert result.values["plant/MAGLEV.phase"] == "stopped"
    assert result.values["plant/MAGLEV.district"] == 2
    responsible = [result.values[district(n, "Responsible")] for n in (1, 2, 3)]
    assert responsible == [False, True, False]


def test_the_vehicle_brakes_by_itself_if_the_step_comes_too_late():
    result, _ = run("maglev/handover", set={"plant.GUIDEWAY2.settings.step_time": "1 min"})
    assert T_MAX in failed(result)
    assert result.values[district(1, "Cause")] == "vehicle_braking"
    assert result.values["plant/MAGLEV.phase"] == "stopped"
    assert result.values["plant/MAGLEV.distance"] < 10_000


@pytest.mark.parametrize("ied", ["DCS1", "DCS2", "VCS"])
def test_a_restart_in_mid_handover_fails_safe(ied):
    result, events = run(extend("maglev/handover", f"timeline: [{{at: 30 s, restart: {ied}}}]"))
    assert RESPONSIBLE not in failed(result)
    assert value_at(events, "plant/MAGLEV.phase", 40) == "braking"


def test_every_property_is_proved_with_two_frames_lost():
    proved = verdicts("maglev/handover", "--losses", 2)
    assert set(proved.values()) == {"holds"}
    assert len(proved) == 10
    assert "No deadlock" in proved


def test_a_chain_is_proved():
    proved = verdicts("maglev/handover", "--losses", 2, "--set", "districts=3")
    assert set(proved.values()) == {"holds"}


def test_any_one_stream_may_fail_for_good():
    assert set(verdicts("maglev/link_lost", "--losses", 2).values()) == {"holds"}


def test_a_t_max_set_too_tight_is_violated():
    # The request follows the zone entry by at least 4 ms. Three hops of 10 ms follow the boundary.
    longest = BOUNDARY - ZONE_ENTRY + 3 * 0.010 - HOP
    arguments = "maglev/handover", "--losses", 2, "--counterexample", "late.yaml", "--set"
    assert verdicts(*arguments, f"t_max={longest + 0.001:.3f}s")[T_MAX] == "holds"
    proof = verdicts(*arguments, f"t_max={longest - 0.001:.3f}s", status=1)
    assert {name: v for name, v in proof.items() if v != "holds"} == {T_MAX: "violated"}
    assert f"FAIL {T_MAX}" in cli("run", "late.yaml", status=1).stdout


@pytest.mark.parametrize(("route", "losses", "hop"), [(500, 0, 4), (3000, 2, 10), (7600, 2, 10)])
def test_the_protocol_takes_twelve_frames_a_route_and_a_step(route, losses, hop):
    proof = goosesim.load("maglev/handover", set={"route_time": f"{route} ms"}).verify(
        losses=losses
    )
    (crossing,) = (each for each in proof.expectations if each.name == MAY_CROSS)
    assert proof.passed
    assert crossing.bound_ns == (12 * hop + route + 300) * 1_000_000


def test_a_millisecond_more_is_too_late():
    """The vehicle brakes 8 s into the zone, unless ten frames have brought its new stop point."""
    late = {"route_time": f"{8000 - 10 * 10 - 300 + 1} ms", "t_cross": "1 min"}
    judgement = verify("maglev/handover", 2, set=late)[MAY_CROSS]
    assert judgement.verdict == "violated"
    assert judgement.counterexample.verdict.values["VCSLD0/GAPC1.Brake.stVal"]


def test_a_district_that_lets_go_early_is_caught():
    hasty = """
        from logical_nodes.maglev.district import DistrictController
        from plant import Step

        class Hasty(DistrictController):
            def react(self, state, event):
                step = super().react(state, event)
                if step and step.state.stage == "handing_over":
                    return Step(step.state, {**step.outputs, "Responsible.stVal": False})
                return step
    """
    nodes = "--nodes", write(hasty, "hasty.py"), "--set", "ieds.DCS1.ldevices.0.nodes.0.type=hasty"
    assert verdicts("maglev/handover", *nodes, status=1)[RESPONSIBLE] == "violated"


def test_a_zone_longer_than_its_district_is_refused():
    with pytest.raises(goosesim.InputError, match="shorter than a district"):
        goosesim.load("maglev/handover", set={"plant.MAGLEV.settings.zone": 10_000})

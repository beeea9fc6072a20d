"""What `verify` proves of the screen doors, and the faults that it finds in them."""

import pytest

from tests.support import cli_json, extend, run
from tests.support.rail import failed, times

CONTROLLER = "ieds.CTRL.ldevices.LD0.nodes.GAPC1"
TRAPPED = "No passenger is trapped by doors that close together"


def not_proved(source, *options, status):
    proof = cli_json("verify", source, "--losses", 2, *options, status=status)
    assert len(proof["expectations"]) >= 6
    return {e["name"]: e["verdict"] for e in proof["expectations"] if e["verdict"] != "holds"}


def test_the_corrected_controller_is_proved_with_both_doors_obstructed():
    obstructed = """
        expect:
          - name: The train doors are held open
            reachable: plant/TD_CROWD.in_doorway and plant/TD.position == open
          - name: The screen doors are held open
            reachable: plant/PSD_CROWD.in_doorway and plant/PSD.position == open
    """
    assert not_proved(extend("doors/station", obstructed), status=0) == {}


def test_it_stays_safe_when_any_stream_fails_for_good():
    source = extend("doors/station", "verify: {may_fail: [{}], deadlock: false}")
    assert not_proved(source, status=0) == {}


def test_the_original_traps_a_passenger():
    assert not_proved("doors/station_original", status=1) == {
        "5. The gap between the closings is at least 5 s": "violated",
        TRAPPED: "violated",
    }


def test_the_trapped_passenger_is_an_obstruction_that_a_run_replays():
    only_the_trap = "plant: [{name: DOORWAY, settings: {gap: 0 s}}]"
    source = extend("doors/station_original", only_the_trap)
    assert not_proved(source, "--counterexample", "trap.yaml", status=1) == {TRAPPED: "violated"}
    result, events = run("trap.yaml")
    assert TRAPPED in failed(result)
    assert times(events, "plant/TD_CROWD.in_doorway", True)


@pytest.mark.parametrize(
    ("setting", "broken"),
    [
        (f"{CONTROLLER}.settings.gap=4.991 s", "5."),  # two hops of 4 ms make up all but 1 ms
        (f"{CONTROLLER}.inputs.screen_doors=TDLD0/GAPC1.Pos.stVal", "No deadlock"),
        ("ieds.TRAIN.ldevices.LD0.nodes.GAPC1.inputs.depart=CTRLLD0/GAPC1.OpnTrain.stVal", "4."),
    ],
)
def test_a_planted_fault_is_found(setting, broken):
    verdicts = not_proved("doors/station", "--set", setting, status=1)
    assert [v for name, v in verdicts.items() if name.startswith(broken)] == ["violated"]

import pytest

from logical_nodes.substation.control import SwitchController
from logical_nodes.substation.logic import Latch
from logical_nodes.substation.tripping import BreakerFailure, TripConditioning
from logical_nodes.substation.voltage import Overvoltage, Undervoltage
from plant import Rig
from plant.disconnector import Disconnector


def follow(rig, output, *steps):
    """The output after each step, which is a wait or some inputs."""
    seen = []
    for step in steps:
        rig.wait(step) if isinstance(step, str) else rig.set(**step)
        seen.append(rig.outputs.get(output, False))
    return "".join(str(int(value)) for value in seen)


def test_voltage_stages_have_a_delay_and_hysteresis():
    volts = [{"voltage": v} for v in (100, 99, 104, 105, 9, 103, 98, 97)]
    under = Rig(Undervoltage(pickup=100, delay="1 s", dead_below=10))
    assert (
        follow(under, "Op.general", *volts[:2], "999 ms", "1 ms", *volts[2:5], "2 s") == "00011000"
    )
    over = Rig(Overvoltage(pickup=100), voltage=0)
    assert follow(over, "Op.general", volts[0], *volts[5:]) == "0110"


def test_undervoltage_does_not_take_an_unheard_input_for_a_dead_bus():
    assert not Rig(Undervoltage(pickup=100)).outputs["Str.general"]


def test_a_trip_lasts_for_its_pulse_and_a_lockout_until_reset():
    rig = Rig(TripConditioning(lockout=("bus",)), line=False, bus=False, reset=False)
    assert follow(rig, "Tr.general", {"line": True}, {"line": False}, "99 ms", "1 ms") == "1110"
    too_soon = {"bus": True}, {"reset": True}, {"reset": False}, {"bus": False}, "1 h"
    assert follow(rig, "Tr.general", *too_soon, {"reset": True}) == "111110"


def test_breaker_failure_by_current_retrips_first():
    machine = BreakerFailure(current_above=50, retrip_delay="60 ms")
    rig = Rig(machine, start=True, current=900)
    assert follow(rig, "OpIn.general", "59 ms", "1 ms") == "01"
    assert follow(rig, "OpEx.general", "89 ms", "1 ms", {"current": 50}) == "010"


@pytest.mark.parametrize(("dominant", "held"), [("set", "11110"), ("reset", "11000")])
def test_a_latch(dominant, held):
    rig = Rig(Latch(dominant=dominant), set=False, reset=False)
    both, neither = ({"set": value, "reset": value} for value in (True, False))
    steps = {"set": True}, {"set": False}, both, neither, {"reset": True}
    assert follow(rig, "Ind1.stVal", *steps) == held


def test_a_controller_operates_only_if_the_release_lasts_and_gives_up_in_time():
    rig = Rig(SwitchController(select_time="20 ms"), close=False, open=False, position="off")
    refused = {"close": True}, "19 ms", {"enable_close": False}, {"enable_close": True}, "1 s"
    assert follow(rig, "OpCls.general", *refused) == "00000"
    given = {"close": False}, {"close": True}, "20 ms", {"open": True}, "29 s", "1 s"
    assert follow(rig, "OpCls.general", *given) == "001110"


def test_a_disconnector_needs_its_release_and_finishes_its_stroke():
    rig = Rig(Disconnector(), open=False, close=True, enable_close=False)
    seen = [rig.outputs["Pos.stVal"]]
    for inputs in ({"enable_close": True}, {"close": False, "open": True, "enable_open": False}):
        rig.set(**inputs)
        rig.wait("3 s")
        seen.append(rig.outputs["Pos.stVal"])
    assert seen == ["off", "intermediate", "on"]

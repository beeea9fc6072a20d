"""An observer of what a power train group does to the duct. Expectations read it."""

from goose.values import Dbpos
from plant import Event, Machine, Port, Step
from plant.motor import MotorState
from plant.valve import Position


class Draught(Machine[None]):
    """Sits in the group controller's IED. A valve that is not fully closed counts as open.

    It takes the fan's valves from their reports, as wires to them would multiply a proof's states.
    """

    inputs = {
        "run": Port("BOOLEAN", "The command to the motor"),
        "motor": Port(MotorState, "From the motor"),
        "segment": Port(Position, "From the valve between the duct and the fan"),
        "blowing": Port("Dbpos", "The report of a valve that the fan needs to blow: V2 or V3"),
        "sucking": Port("Dbpos", "The report of one that it needs to suck: V6 or V7"),
    }
    outputs = {
        "Blows.stVal": Port("BOOLEAN", "The fan is to run, and has a way to blow into the duct"),
        "Sucks.stVal": Port("BOOLEAN", "It is to run, and has a way to suck from the duct"),
        "Turns.stVal": Port("BOOLEAN", "The fan is not stopped"),
    }

    def react(self, state: None, event: Event) -> Step[None]:
        inputs = event.inputs
        drives = inputs["run"] and inputs["segment"] != Position.CLOSED
        outputs = {
            "Blows.stVal": drives and inputs["blowing"] != Dbpos.OFF,
            "Sucks.stVal": drives and inputs["sucking"] != Dbpos.OFF,
            "Turns.stVal": inputs["motor"] != MotorState.STOPPED,
        }
        return Step(None, outputs)

"""The nodes that join a set of doors, and a calling train, to the network."""

from goose.values import Dbpos
from plant import Event, Machine, Port, Step
from plant.calling_train import Call
from plant.valve import Position

_REPORTS = {Position.OPEN: Dbpos.ON, Position.CLOSED: Dbpos.OFF}


class DoorController(Machine[None]):
    """Drives a set of doors and reports their position. It keeps to the last command it heard."""

    inputs = {
        "open": Port("BOOLEAN", "The command", supervised=True),
        "position": Port(Position, "From the doors"),
    }
    outputs = {
        "Pos.stVal": Port("Dbpos", "`off` closed, `on` open, `intermediate` moving"),
        "Alm.stVal": Port("BOOLEAN", "The commands are lost"),
        "OpOpn.general": Port("BOOLEAN", "To the doors' drive"),
    }

    def react(self, state: None, event: Event) -> Step[None]:
        outputs = {
            "Pos.stVal": _REPORTS.get(event.inputs["position"], Dbpos.INTERMEDIATE),
            "Alm.stVal": bool(event.lost),
            "OpOpn.general": event.inputs["open"],
        }
        return Step(None, outputs)


class CallingTrainController(Machine[None]):
    """Reports that a calling train has stopped, and starts it when it may depart."""

    inputs = {
        "depart": Port("BOOLEAN", "From the dwell controller", supervised=True),
        "phase": Port(Call, "From the train"),
    }
    outputs = {
        "Stopped.stVal": Port("BOOLEAN", "The train stands at the platform"),
        "OpGo.general": Port("BOOLEAN", "To the train"),
    }

    def react(self, state: None, event: Event) -> Step[None]:
        stopped = event.inputs["phase"] == Call.STOPPED
        go = event.inputs["depart"] and not event.lost
        return Step(None, {"Stopped.stVal": stopped, "OpGo.general": go})

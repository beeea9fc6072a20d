"""Vehicle ATP. It is the plant of configs/cbtc/automata/vehicle.yaml: it finds dangers and asks for
commands, and has no rule that links the two. Those rules are its supervisor's.
"""

from collections.abc import Mapping
from enum import StrEnum
from typing import Any, NamedTuple

from goose.values import Dbpos
from logical_nodes.cbtc.dangers import Dangers, DangerSettings, DangerWatch
from logical_nodes.cbtc.events import Check, Stop, event_outputs, event_ports, grant_ports
from plant import Event, Machine, Port, Start, Step
from plant.machine import S

_HAPPENINGS = {
    "trainwait": "The train has come to rest at a platform",
    "trainpassstation": "It has left the platform",
    "lockdoor": "The doors report that they have closed",
    "allowtrainopendoor": "The region releases the doors",
    "allowtrainmove": "The region lets the train go",
    "checkspeed": "A check begins",
    "overspeed": "It finds the train over the speed limit",
    "calculatesafedistance": "It finds no room to spare before the limit of authority",
}
_COMMANDS = {
    "adjusttrainspeed": "Asks to leave the train to ATO",
    "brake": "Asks to brake, failing that",
    "controlPSDdoor": "Asks to have the screen doors opened",
    "opendoor": "Asks to open the train doors",
    "closedoor": "Asks to close them",
    "sendinfoRATP": "Asks to have the screen doors closed",
}
_INPUTS = {
    "station": Port("INT16U", "From the train"),
    "dwelling": Port("BOOLEAN", "From ATO: a stop is under way"),
    "open_screen": Port("BOOLEAN", "From the dwell controller"),
    "open_doors": Port("BOOLEAN", "From the dwell controller"),
    "door_button": Port("BOOLEAN", "Someone asks to open the doors", optional=True),
    "doors": Port("Dbpos", "The train doors' report", supervised=True),
    "doors_allowed": Port("BOOLEAN", "From the region"),
    **grant_ports(_COMMANDS),
}


class Doors(StrEnum):
    LOCKED = "locked"
    OPEN = "open"
    CLOSING = "closing"


class Situation(NamedTuple):
    too_fast: bool = False
    too_close: bool = False
    at_platform: bool = False
    dwelling: bool = False
    in_stop: bool = False


class Vehicle(NamedTuple):
    situation: Situation = Situation()
    check: Check[Situation] = Check()
    braking: bool = True
    doors: Doors = Doors.LOCKED
    stop: Stop = Stop.NONE
    seen: frozenset[str] = frozenset()  # those of _HAPPENINGS that were last in their automaton


class VehicleInterlock(Machine[Vehicle]):
    """The finite half of a `vehicle_atp`, which a proof can explore. It is told of dangers."""

    inputs = {
        "too_fast": Port("BOOLEAN", "From a `danger_watch`"),
        "too_close": Port("BOOLEAN", "From a `danger_watch`"),
        **_INPUTS,
    }
    outputs = {
        "Brake.stVal": Port("BOOLEAN", "To the train's emergency brake"),
        "OpnTrain.stVal": Port("BOOLEAN", "To the train doors"),
        "OpnScreen.stVal": Port("BOOLEAN", "To the region"),
        **event_ports(_HAPPENINGS | _COMMANDS),
    }

    def initial(self) -> Vehicle:
        return Vehicle()

    def react(self, state: Vehicle, event: Event) -> Step[Vehicle]:
        if isinstance(event, Start):
            return _started(state)
        return _decided(state, event, event.inputs["too_fast"], event.inputs["too_close"])


class VehicleAtp(DangerSettings, Machine[tuple[Dangers, Vehicle]]):
    """Holds a train's emergency brake and door command, and works them as its supervisor grants.

    Left to itself it does whatever ATO and the door button ask. Only two faults brake the train
    without a grant: the supervisor's alarm, and locked doors that do not report closed.
    """

    inputs = {**DangerWatch.inputs, **_INPUTS}
    outputs = VehicleInterlock.outputs
    continuous = True

    def initial(self) -> tuple[Dangers, Vehicle]:
        return Dangers(), Vehicle()

    def react(self, state: tuple[Dangers, Vehicle], event: Event) -> Step[tuple[Dangers, Vehicle]]:
        if isinstance(event, Start):
            return _started((Dangers(state[0].motion.reckoned(event)), state[1]))
        watch = self.watch(state[0], event)
        dangers = watch.state
        if not watch.outputs:
            return Step((dangers, state[1]))
        step = _decided(state[1], event, dangers.too_fast, dangers.too_close)
        return Step((dangers, step.state), step.outputs, start=watch.start, cancel=watch.cancel)


def _started(state: S) -> Step[S]:
    # Events are rising edges, so every output must first be seen false.
    return Step(state, {"Brake.stVal": True}, start={"review": 0})


def _decided(state: Vehicle, event: Event, too_fast: bool, too_close: bool) -> Step[Vehicle]:
    inputs = event.inputs
    state = _stop_advanced(_doors_advanced(state, inputs), inputs)
    at_platform = bool(inputs["station"])
    if at_platform != state.situation.at_platform:
        state = _saw(state, "trainwait" if at_platform else "trainpassstation")
    in_stop = state.stop != Stop.NONE
    # After a restart, the region may still be in a stop that the train has forgotten.
    dwelling = inputs["dwelling"] or (inputs["doors_allowed"] and not in_stop)
    situation = Situation(too_fast, too_close, at_platform, dwelling, in_stop)
    answered = inputs["adjusttrainspeed"] or inputs["brake"]
    if state.check.pending and answered:
        state = state._replace(braking=not inputs["adjusttrainspeed"])
    state = state._replace(situation=situation, check=state.check.advanced(situation, answered))
    return Step(state, _outputs(state, event))


_OPPOSITES = {"trainwait": "trainpassstation", "trainpassstation": "trainwait"}


def _saw(state: Vehicle, happening: str) -> Vehicle:
    return state._replace(seen=state.seen - {_OPPOSITES.get(happening)} | {happening})


def _doors_advanced(state: Vehicle, inputs: Mapping[str, Any]) -> Vehicle:
    match state.doors:
        case Doors.LOCKED if inputs["opendoor"]:
            return state._replace(doors=Doors.OPEN, seen=state.seen - {"lockdoor"})
        case Doors.OPEN if inputs["closedoor"]:
            return state._replace(doors=Doors.CLOSING)
        case Doors.CLOSING if inputs["doors"] == Dbpos.OFF:
            return _saw(state._replace(doors=Doors.LOCKED), "lockdoor")
    return state


def _stop_advanced(state: Vehicle, inputs: Mapping[str, Any]) -> Vehicle:
    match state.stop:
        case Stop.NONE if inputs["controlPSDdoor"]:
            return state._replace(stop=Stop.ASKED, seen=state.seen - {"allowtrainmove"})
        case Stop.ASKED if inputs["doors_allowed"]:
            return state._replace(stop=Stop.ALLOWED)
        case Stop.ALLOWED if inputs["sendinfoRATP"]:
            return state._replace(stop=Stop.FINISHED)
        case Stop.FINISHED if not inputs["doors_allowed"]:
            return _saw(state._replace(stop=Stop.NONE), "allowtrainmove")
    return state


def _outputs(state: Vehicle, event: Event) -> dict[str, Any]:
    inputs, checking = event.inputs, state.check.pending
    wants_open = inputs["open_doors"] or inputs["door_button"]
    report = None if "doors" in event.lost else inputs["doors"]
    # A stop begins only once the last is over, and ends only one that the region knows of.
    may_begin = state.stop == Stop.NONE and not inputs["doors_allowed"]
    may_end = state.stop == Stop.ALLOWED and inputs["doors_allowed"]
    faulty = inputs["alarm"] or (state.doors == Doors.LOCKED and report != Dbpos.OFF)
    events = {
        **{happening: happening in state.seen for happening in _HAPPENINGS},
        "allowtrainopendoor": state.stop == Stop.ALLOWED,
        "checkspeed": checking,
        "overspeed": checking and checking.too_fast,
        "calculatesafedistance": checking and checking.too_close,
        "adjusttrainspeed": checking and not checking.dwelling,
        "brake": checking,
        "controlPSDdoor": may_begin and inputs["open_screen"],
        "opendoor": state.doors == Doors.LOCKED and wants_open,
        # It waits for `on`, so that an old `off` cannot pass for the end of this closing.
        "closedoor": state.doors == Doors.OPEN and not wants_open and report == Dbpos.ON,
        "sendinfoRATP": may_end and not inputs["open_screen"],
    }
    return {
        "Brake.stVal": state.braking or faulty,
        "OpnTrain.stVal": state.doors == Doors.OPEN,
        "OpnScreen.stVal": state.stop in (Stop.ASKED, Stop.ALLOWED),
        **event_outputs(events),
    }

"""Vehicle ATP. It is the plant of configs/cbtc/automata/vehicle.yaml: it finds dangers and asks for
commands, and has no rule that links the two. Those rules are its supervisor's.
"""

from collections.abc import Mapping
from enum import StrEnum
from typing import Any, NamedTuple

from pydantic import Field

from goose.values import Dbpos
from logical_nodes.cbtc.events import Check, Stop, event_outputs, event_ports, grant_ports
from plant import Event, Input, Machine, Port, Start, Step
from plant.motion import ODOMETER, ROUNDING, Motion, nanoseconds
from plant.train import Side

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
    motion: Motion = Motion()
    situation: Situation = Situation()
    check: Check[Situation] = Check()
    braking: bool = True
    doors: Doors = Doors.LOCKED
    stop: Stop = Stop.NONE
    seen: frozenset[str] = frozenset()  # those of _HAPPENINGS that were last in their automaton


class VehicleAtp(Machine[Vehicle]):
    """Holds a train's emergency brake and door command, and works them as its supervisor grants.

    Left to itself it does whatever ATO and the door button ask. Only two faults brake the train
    without a grant: the supervisor's alarm, and locked doors that do not report closed.
    """

    brake_rate: float = Field(1.5, gt=0, description="m/s² that it counts on")
    reserve: float = Field(5, ge=0, description="Metres before the limit at which it aims to stop")
    restart_room: float = Field(20, gt=0, description="Metres to spare for a train to start again")
    release_below: float = Field(2, gt=0, description="m/s under the limit that end an overspeed")

    inputs = {
        **ODOMETER,
        "side": Port(Side, "From the train"),
        "station": Port("INT16U", "From the train"),
        "dwelling": Port("BOOLEAN", "From ATO: a stop is under way"),
        "open_screen": Port("BOOLEAN", "From the dwell controller"),
        "open_doors": Port("BOOLEAN", "From the dwell controller"),
        "door_button": Port("BOOLEAN", "Someone asks to open the doors", optional=True),
        "doors": Port("Dbpos", "The train doors' report", supervised=True),
        "speed_limit": Port("FLOAT32", "From ATS, in m/s"),
        "authority": Port(Side, "From the region: the track to move on", supervised=True),
        "limit": Port("FLOAT32", "From the region: the movement authority limit, in metres"),
        "doors_allowed": Port("BOOLEAN", "From the region"),
        **grant_ports(_COMMANDS),
    }
    outputs = {
        "Brake.stVal": Port("BOOLEAN", "To the train's emergency brake"),
        "OpnTrain.stVal": Port("BOOLEAN", "To the train doors"),
        "OpnScreen.stVal": Port("BOOLEAN", "To the region"),
        **event_ports(_HAPPENINGS | _COMMANDS),
    }
    continuous = True

    def initial(self) -> Vehicle:
        return Vehicle()

    def react(self, state: Vehicle, event: Event) -> Step[Vehicle]:
        state = state._replace(motion=state.motion.reckoned(event))
        if isinstance(event, Start):
            # Events are rising edges, so every output must first be seen false.
            return Step(state, {"Brake.stVal": True}, start={"review": 0})
        if isinstance(event, Input) and event.name in ("distance", "velocity"):
            return Step(state)  # the timer stands until the acceleration changes
        inputs = event.inputs
        state = _stop_advanced(_doors_advanced(state, inputs), inputs)
        motion = state.motion.seen_along(Side.sign(inputs["side"]))
        too_fast, until_fast = self._overspeed(state.situation.too_fast, motion, inputs)
        too_close, until_close = self._closeness(state.situation.too_close, motion, event)
        at_platform = bool(inputs["station"])
        if at_platform != state.situation.at_platform:
            state = _saw(state, "trainwait" if at_platform else "trainpassstation")
        in_stop = state.stop != Stop.NONE
        situation = Situation(too_fast, too_close, at_platform, inputs["dwelling"], in_stop)
        answered = inputs["adjusttrainspeed"] or inputs["brake"]
        if state.check.pending and answered:
            state = state._replace(braking=not inputs["adjusttrainspeed"])
        check = state.check.advanced(situation, answered)
        state = state._replace(situation=situation, check=check)
        wait = min(filter(None, (until_fast, until_close)), default=None)
        timers = {"review": wait} if wait else {}
        return Step(state, _outputs(state, event), start=timers, cancel=["review"])

    def _overspeed(
        self, was: bool, motion: Motion, inputs: Mapping[str, Any]
    ) -> tuple[bool, int | None]:
        """Whether the train is too fast, and the nanoseconds until that changes."""
        limit, speed, acceleration = inputs["speed_limit"], motion.velocity, motion.acceleration
        release = max(limit - self.release_below, 0)
        if speed > limit + ROUNDING / 2 or (was and speed > release + ROUNDING) or limit <= 0:
            slows = acceleration < 0 and limit > 0
            return True, nanoseconds((release - speed) / acceleration) if slows else None
        rise = limit + ROUNDING - speed
        return False, nanoseconds(rise / acceleration) if acceleration > 0 else None

    def _closeness(self, was: bool, motion: Motion, event: Event) -> tuple[bool, int | None]:
        """Whether the train must brake for its limit of authority, or else when it must."""
        inputs = event.inputs
        if inputs["authority"] != inputs["side"] or "authority" in event.lost:
            return True, None
        room = Side.sign(inputs["side"]) * inputs["limit"] - self.reserve - motion.distance
        if was and (motion.velocity or room < self.restart_room):
            return True, None
        spare = room - motion.velocity**2 / (2 * self.brake_rate)
        if spare < ROUNDING:
            return True, None
        # Each metre that it covers also changes its braking distance.
        rate = 1 + motion.acceleration / self.brake_rate
        return False, motion.time_to_cover(spare / rate) if rate > 0 else None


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
    faulty = inputs["alarm"] or (state.doors == Doors.LOCKED and report != Dbpos.OFF)
    events = {
        **{happening: happening in state.seen for happening in _HAPPENINGS},
        "allowtrainopendoor": state.stop == Stop.ALLOWED,
        "checkspeed": checking,
        "overspeed": checking and checking.too_fast,
        "calculatesafedistance": checking and checking.too_close,
        "adjusttrainspeed": checking and not checking.dwelling,
        "brake": checking,
        "controlPSDdoor": state.stop == Stop.NONE and inputs["open_screen"],
        "opendoor": state.doors == Doors.LOCKED and wants_open,
        # It waits for `on`, so that an old `off` cannot pass for the end of this closing.
        "closedoor": state.doors == Doors.OPEN and not wants_open and report == Dbpos.ON,
        "sendinfoRATP": state.stop == Stop.ALLOWED and not inputs["open_screen"],
    }
    return {
        "Brake.stVal": state.braking or faulty,
        "OpnTrain.stVal": state.doors == Doors.OPEN,
        "OpnScreen.stVal": state.stop in (Stop.ASKED, Stop.ALLOWED),
        **event_outputs(events),
    }

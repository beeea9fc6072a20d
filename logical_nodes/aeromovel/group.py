"""The controller of a power train group.

Every change of mode passes through OFFLINE, one step at a time:

    VENTING -> ISOLATING -> UPDATING -> CONNECTING -> SEALING -> IDLE

A step ends only when the valves have reported it done, and is never abandoned, even after a
fault. So a valve has at most one unanswered command, and a stale report cannot pass for an answer.
"""

from collections.abc import Mapping
from enum import StrEnum
from typing import Any, NamedTuple

from pydantic import Field

from goose.values import Dbpos
from logical_nodes.aeromovel.modes import (
    FAN_VALVES,
    PATTERNS,
    SEGMENT_VALVES,
    VALVES,
    VENTS,
    Command,
    Mode,
)
from logical_nodes.delay import Delayed, delay
from plant import Event, Machine, Port, Span, Step, Timeout
from plant.motor import MotorState

_ALARMS = tuple(f"{device}_alarm" for device in (*VALVES, "motor"))
_REPORTS = {Command.OPEN: Dbpos.ON, Command.CLOSE: Dbpos.OFF}


class Phase(StrEnum):
    STARTING = "starting"  # waits for the motor, and to hear from every valve
    IDLE = "idle"
    VENTING = "venting"
    ISOLATING = "isolating"
    UPDATING = "updating"
    CONNECTING = "connecting"
    SEALING = "sealing"


class Group(NamedTuple):
    phase: Phase = Phase.STARTING
    mode: Mode = Mode.OFFLINE  # the mode that it is in, or is changing to
    dwelling: bool = False
    fault: Delayed = Delayed()


class GroupController(Machine[Group]):
    """Takes a power train group from mode to mode (GMP).

    On a lost stream or a device's alarm it stops the fan, and goes OFFLINE as far as the valves
    that it can still reach allow. It resumes when the fault has gone.
    """

    dwell: Span = Field(Span.of("500 ms"), description="Least time in a mode between two changes")
    hold_off: Span = Field(Span.of("100 ms"), description="How long a lost stream is tolerated")

    inputs = {
        "request": Port(Mode, "The mode asked for", supervised=True),
        "motor": Port(MotorState, "The motor's report", supervised=True),
        **dict.fromkeys(VALVES, Port("Dbpos", "The valve's report", supervised=True)),
        **dict.fromkeys(_ALARMS, Port("BOOLEAN", "The device has lost its commands")),
    }
    outputs = {
        "Mode.stVal": Port(Mode, "The mode reached. OFFLINE during a change"),
        "Phase.stVal": Port(Phase, "The step under way"),
        "Alm.stVal": Port("BOOLEAN", "A stream is lost, here or at a device"),
        "Run.stVal": Port("BOOLEAN", "Command to the motor"),
        **{f"Cmd{valve}.stVal": Port(Command, "Command to the valve") for valve in VALVES},
    }

    def initial(self) -> Group:
        return Group()

    def waits(self, state: Group) -> bool:
        return state.phase != Phase.IDLE and not state.fault.condition

    def react(self, state: Group, event: Event) -> Step[Group]:
        inputs = event.inputs
        troubled = bool(event.lost) or any(inputs[alarm] for alarm in _ALARMS)
        watch = delay(state.fault, event, troubled, self.hold_off, timer="hold_off")
        dwelt = isinstance(event, Timeout) and event.name == "dwell"
        state = state._replace(fault=watch.state, dwelling=state.dwelling and not dwelt)

        commands: dict[str, Command] = {}
        timers = dict(watch.start)
        while (following := self._following(state, inputs)) is not None:
            state = following
            commands |= self._commands(state)
            if state.dwelling:
                timers["dwell"] = self.dwell
        outputs = {
            "Mode.stVal": state.mode if state.phase == Phase.IDLE else Mode.OFFLINE,
            "Phase.stVal": state.phase,
            "Alm.stVal": state.fault.output,
            "Run.stVal": not state.fault.output,
            **{f"Cmd{valve}.stVal": command for valve, command in commands.items()},
        }
        return Step(state, outputs, start=timers, cancel=watch.cancel)

    def _following(self, state: Group, inputs: Mapping[str, Any]) -> Group | None:
        """The state at the start of the next step, if the present one is over."""
        if not _reported(self._commands(state), inputs) and state.phase != Phase.IDLE:
            return None
        if state.phase == Phase.STARTING:
            return self._take_over(state, inputs)
        wanted = Mode.OFFLINE if state.fault.output else inputs["request"]
        match state.phase:
            case Phase.IDLE if wanted == state.mode or state.dwelling:
                return None
            case Phase.IDLE:
                return self._begin_change(state._replace(mode=wanted))
            case Phase.VENTING:
                return state._replace(phase=Phase.ISOLATING)
            case Phase.ISOLATING if Mode.OFFLINE in (state.mode, wanted):
                return state._replace(phase=Phase.IDLE, mode=Mode.OFFLINE, dwelling=True)
            case Phase.ISOLATING:
                # The last moment at which another request can be taken up at no cost.
                return state._replace(phase=Phase.UPDATING, mode=wanted)
            case Phase.UPDATING | Phase.CONNECTING if wanted == Mode.OFFLINE:
                return state._replace(phase=Phase.VENTING, mode=Mode.OFFLINE)
            case Phase.UPDATING:
                return state._replace(phase=Phase.CONNECTING)
            case Phase.CONNECTING:
                return state._replace(phase=Phase.SEALING)
            case Phase.SEALING:
                return state._replace(phase=Phase.IDLE, dwelling=True)

    def _begin_change(self, state: Group) -> Group:
        return state._replace(phase=Phase.VENTING)

    def _take_over(self, state: Group, inputs: Mapping[str, Any]) -> Group | None:
        """Adopts the mode in which the valves already stand, or else makes for OFFLINE."""
        if inputs["motor"] != MotorState.RUNNING and not state.fault.output:
            return None
        if any(inputs[valve] not in (Dbpos.ON, Dbpos.OFF) for valve in VALVES):
            return None
        for mode, pattern in PATTERNS.items():
            if _reported(pattern, inputs):
                return state._replace(phase=Phase.IDLE, mode=mode, dwelling=True)
        return state._replace(phase=Phase.VENTING)

    def _commands(self, state: Group) -> dict[str, Command]:
        """What the step asks of the valves, and waits for."""
        pattern = PATTERNS[state.mode]
        match state.phase:
            case Phase.STARTING:
                return {}
            case Phase.IDLE:
                return pattern
            case Phase.VENTING:
                return dict.fromkeys(VENTS, Command.OPEN)
            case Phase.ISOLATING:
                return dict.fromkeys(SEGMENT_VALVES, Command.CLOSE)
            case Phase.UPDATING:
                return {valve: pattern[valve] for valve in FAN_VALVES}
            case Phase.CONNECTING:
                return {valve: pattern[valve] for valve in SEGMENT_VALVES}
            case Phase.SEALING:
                return {valve: pattern[valve] for valve in VENTS}


class NaiveGroupController(GroupController):
    """Moves all the valves at once. It is unsafe, and is here to show why OFFLINE exists."""

    def _begin_change(self, state: Group) -> Group:
        return state._replace(phase=Phase.UPDATING)

    def _following(self, state: Group, inputs: Mapping[str, Any]) -> Group | None:
        if state.phase != Phase.UPDATING:
            return super()._following(state, inputs)
        done = _reported(self._commands(state), inputs)
        return state._replace(phase=Phase.IDLE, dwelling=True) if done else None

    def _commands(self, state: Group) -> dict[str, Command]:
        return PATTERNS[state.mode] if state.phase == Phase.UPDATING else super()._commands(state)


def _reported(commands: Mapping[str, Command], inputs: Mapping[str, Any]) -> bool:
    return all(inputs[valve] == _REPORTS[command] for valve, command in commands.items())

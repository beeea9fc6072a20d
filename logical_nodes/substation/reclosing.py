"""Automatic reclosing."""

from enum import StrEnum
from typing import NamedTuple

from pydantic import Field

from goose.values import Dbpos
from plant import Event, Input, Machine, Port, Span, Step, Timeout


class Status(StrEnum):
    READY = "Ready"
    IN_PROGRESS = "InProgress"
    SUCCESSFUL = "Successful"
    UNSUCCESSFUL = "Unsuccessful"
    NOT_READY = "NotReady"


class Phase(StrEnum):
    STARTING = "starting"  # the breaker's position is not yet known
    READY = "ready"
    OPENING = "opening"
    DEAD = "dead"
    CLOSING = "closing"
    RECLAIM = "reclaim"
    LOCKED_OUT = "locked_out"
    IDLE = "idle"  # the breaker is open, or reclosing is blocked
    INHIBITED = "inhibited"  # just closed by hand: a fault now was there before


class Cycle(NamedTuple):
    phase: Phase = Phase.STARTING
    shots: int = 0  # close commands so far


_UNDER_WAY = (Phase.OPENING, Phase.DEAD, Phase.CLOSING)
_STATUS = {
    Phase.READY: Status.READY,
    **dict.fromkeys(_UNDER_WAY, Status.IN_PROGRESS),
    Phase.RECLAIM: Status.SUCCESSFUL,
    Phase.LOCKED_OUT: Status.UNSUCCESSFUL,
}


class AutoReclose(Machine[Cycle]):
    """Three-pole reclosing (RREC), with one shot for each dead time.

    See [Protection and control](protection.md#reclosing) for its cycle.
    """

    dead_times: tuple[Span, ...] = Field(
        (Span.of("300 ms"),), min_length=1, description="For each shot, from open to close command"
    )
    reclaim_time: Span = Field(
        Span.of("10 s"), description="How long after closing a trip counts as the same fault"
    )
    breaker_time: Span = Field(
        Span.of("500 ms"), description="How long the breaker has to open, or to close"
    )

    inputs = {
        "start": Port("BOOLEAN", "A trip after which to reclose"),
        "position": Port("Dbpos", "The breaker's position", supervised=True),
        "block": Port(
            "BOOLEAN", "Forbids reclosing, as its lost stream does", optional=True, supervised=True
        ),
        "reset": Port("BOOLEAN", "Ends a lockout, as closing by hand does", optional=True),
    }
    outputs = {
        "OpCls.general": Port("BOOLEAN", "Close command"),
        "AutoRecSt.stVal": Port(Status, "Where the cycle stands", numbers=(1, 2, 3, 10, 12)),
        "RecCyc.stVal": Port("INT32", "Shots made in this cycle"),
    }

    def initial(self) -> Cycle:
        return Cycle()

    def react(self, state: Cycle, event: Event) -> Step[Cycle]:
        timers: dict[str, Span] = {}
        before, expired = state, isinstance(event, Timeout)
        blocked = event.inputs["block"] or bool(event.lost)
        # One frame can bring news for several phases, such as a trip and the open breaker.
        while (phase := self._next(state, event, blocked, expired)) is not state.phase:
            shots = state.shots + (phase is Phase.CLOSING)
            state = Cycle(phase, 0 if phase in (Phase.READY, Phase.IDLE) else shots)
            wait, expired = self._time_in(state), False
            timers = {phase.value: wait} if wait else {}
        outputs = {
            "OpCls.general": state.phase is Phase.CLOSING,
            "AutoRecSt.stVal": _STATUS.get(state.phase, Status.NOT_READY),
            "RecCyc.stVal": state.shots,
        }
        return Step(state, outputs, start=timers, cancel=[before.phase.value] * (state != before))

    def _next(self, state: Cycle, event: Event, blocked: bool, expired: bool) -> Phase:
        inputs, phase, tripped = event.inputs, state.phase, event.inputs["start"]
        closed, opened = inputs["position"] == Dbpos.ON, inputs["position"] == Dbpos.OFF
        match phase:
            case Phase.STARTING if closed and not tripped:
                return Phase.READY
            case Phase.STARTING if opened:
                return Phase.IDLE
            case Phase.LOCKED_OUT:
                by_hand = closed and isinstance(event, Input) and event.name == "position"
                return Phase.IDLE if (by_hand or inputs["reset"]) and not tripped else phase
            case Phase.IDLE:
                return Phase.INHIBITED if closed and not blocked else phase
            case Phase.READY | Phase.RECLAIM | Phase.INHIBITED if blocked and not tripped:
                return Phase.IDLE
            case _ if blocked and phase is not Phase.STARTING:
                return Phase.LOCKED_OUT
            case Phase.INHIBITED if tripped:
                return Phase.LOCKED_OUT
            case Phase.READY | Phase.CLOSING | Phase.RECLAIM if tripped:
                return Phase.OPENING if state.shots < len(self.dead_times) else Phase.LOCKED_OUT
            case Phase.READY | Phase.RECLAIM | Phase.INHIBITED if opened:  # by hand
                return Phase.IDLE
            case Phase.RECLAIM | Phase.INHIBITED if expired:
                return Phase.READY
            case Phase.OPENING if opened:
                return Phase.DEAD
            case Phase.DEAD if closed:  # by hand
                return Phase.IDLE
            case Phase.DEAD if expired and opened and not tripped:
                return Phase.CLOSING
            case Phase.CLOSING if closed:
                return Phase.RECLAIM
            case Phase.OPENING | Phase.DEAD | Phase.CLOSING if expired:
                return Phase.LOCKED_OUT
        return phase

    def _time_in(self, state: Cycle) -> Span | None:
        match state.phase:
            case Phase.OPENING | Phase.CLOSING:
                return self.breaker_time
            case Phase.DEAD:
                return self.dead_times[state.shots]
            case Phase.RECLAIM | Phase.INHIBITED:
                return self.reclaim_time
        return None

"""Butterfly valves, turned by pneumatic pistons."""

from enum import StrEnum
from typing import Literal, NamedTuple

from pydantic import Field

from plant.machine import Event, Input, Machine, Port, Start, Step, Timeout
from plant.units import Span


class Position(StrEnum):
    CLOSED = "closed"
    OPENING = "opening"
    OPEN = "open"
    CLOSING = "closing"


class Valve(Machine[Position]):
    """An on-off valve. A stroke that is reversed midway takes a whole stroke again."""

    stroke: Span = Field(Span.of("2 s"), description="Time to open or to close")
    initially: Literal["open", "closed"] = Field("closed", description="Position at instant 0")

    inputs = {"open": Port("BOOLEAN", "Drives the piston open, or else closed")}
    outputs = {"position": Port(Position, "Where the valve is")}

    def initial(self) -> Position:
        return Position(self.initially)

    def react(self, state: Position, event: Event) -> Step[Position] | None:
        match state, event:
            case _, Start():
                return Step(state, {"position": state})
            case ((Position.CLOSED | Position.CLOSING), Input("open", True)):
                return self._move(Position.OPENING)
            case ((Position.OPEN | Position.OPENING), Input("open", False)):
                return self._move(Position.CLOSING)
            case Position.OPENING, Timeout():
                return Step(Position.OPEN, {"position": Position.OPEN})
            case Position.CLOSING, Timeout():
                return Step(Position.CLOSED, {"position": Position.CLOSED})
        return None

    def _move(self, position: Position) -> Step[Position]:
        return Step(position, {"position": position}, start={"stroke": self.stroke})


class Travel(NamedTuple):
    """The valve has reached `at`, and is on its way to `to`. Both are per cent open."""

    at: int
    to: int


class ProportionalValve(Machine[Travel]):
    """A valve that stops anywhere. Its time is proportional to its travel.

    It moves in legs of at most `leg`, and looks at its setpoint again after each.
    """

    stroke: Span = Field(Span.of("2 s"), description="Time from closed to fully open")
    initially: int = Field(0, ge=0, le=100, description="Per cent open at instant 0")
    leg: int = Field(100, ge=1, le=100, description="Longest move, in per cent, between reports")

    inputs = {"setpoint": Port("INT8U", "Per cent open to go to", unit="%")}
    outputs = {
        "opening": Port("INT8U", "Per cent open, at the end of the last leg", unit="%"),
        "moving": Port("BOOLEAN", "A leg is under way"),
    }

    def initial(self) -> Travel:
        return Travel(self.initially, self.initially)

    def react(self, state: Travel, event: Event) -> Step[Travel] | None:
        match event:
            case Start():
                return Step(state, {"opening": state.at})
            case Timeout():
                return self._next_leg(state.to, event.inputs["setpoint"])
            case Input() if state.at == state.to:
                return self._next_leg(state.at, event.inputs["setpoint"])
        return None

    def _next_leg(self, at: int, setpoint: int) -> Step[Travel]:
        to = max(at - self.leg, min(at + self.leg, setpoint, 100))
        timers = {"stroke": self.stroke.scaled(abs(to - at) / 100)} if to != at else {}
        return Step(Travel(at, to), {"opening": at, "moving": to != at}, start=timers)

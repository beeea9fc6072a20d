"""Sliding doors, the passengers who get in their way, and the space between two sets of them."""

from enum import StrEnum
from typing import NamedTuple

from pydantic import BaseModel, ConfigDict, Field

from plant.machine import Choice, Event, Input, Machine, Port, Step, Timeout
from plant.units import Span
from plant.valve import Position


class Leaves(NamedTuple):
    """The doors have reached `at`, and are on their way to `to`. Both count legs from closed."""

    at: int = 0
    to: int = 0
    touched: bool = False


class Door(Machine[Leaves]):
    """A set of train doors or screen doors. Every input with a name of your own is an obstruction.

    Obstructed doors finish their leg, reopen fully, and close again once the doorway is clear.
    """

    stroke: Span = Field(Span.of("2 s"), description="Time to open or to close")
    legs: int = Field(8, ge=1, le=1000, description="Points in a closing at which it can reverse")

    inputs = {"open": Port("BOOLEAN", "Drives the doors open, or else closed")}
    other_inputs = Port("BOOLEAN", "Something is in the doorway")
    outputs = {"position": Port(Position, "Where the doors are")}

    def initial(self) -> Leaves:
        return Leaves()

    def react(self, state: Leaves, event: Event) -> Step[Leaves] | None:
        obstructed = any(value for name, value in event.inputs.items() if name != "open")
        if state.at != state.to and not isinstance(event, Timeout):
            return (
                Step(state._replace(touched=True)) if obstructed and state.to < state.at else None
            )
        at = state.to
        if event.inputs["open"] or state.touched or (obstructed and at > 0):
            to, position = self.legs, Position.OPEN if at == self.legs else Position.OPENING
        else:
            to, position = max(at - 1, 0), Position.CLOSING if at else Position.CLOSED
        timers = {"travel": self.stroke.scaled(abs(to - at) / self.legs)} if to != at else {}
        return Step(Leaves(at, to), {"position": position}, start=timers)


class Obstruction(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    after: Span = Field(Span.of("1 s"), description="From the start of the closing")
    hold: Span = Field(Span.of("1 s"), description="How long the doorway is blocked")


class Whereabouts(StrEnum):
    AWAY = "away"
    COMING = "coming"
    IN_DOORWAY = "in_doorway"


class Crowd(NamedTuple):
    passenger: Whereabouts = Whereabouts.AWAY
    played: int = 0  # entries of the script that are over


class Passengers(Machine[Crowd]):
    """Obstructs closing doors: by a script, and then at random.

    The verifier tries every closing both with and without an obstruction, whatever `probability`.
    """

    script: tuple[Obstruction, ...] = Field(
        (), description="`{after, hold}` for each of the first closings"
    )
    probability: float = Field(0, ge=0, le=1, description="That a later closing is obstructed")
    after: Span = Field(Span.of("0 s .. 2 s"), description="From the start of such a closing")
    hold: Span = Field(Span.of("0 s .. 10 s"), description="How long the doorway is then blocked")

    inputs = {"doors": Port(Position, "The doors that they use")}
    outputs = {"in_doorway": Port("BOOLEAN", "A passenger is between the leaves")}

    def initial(self) -> Crowd:
        return Crowd()

    def react(self, state: Crowd, event: Event) -> Step[Crowd] | Choice[Crowd] | None:
        scripted = state.played < len(self.script)
        plan = self.script[state.played] if scripted else self
        match state.passenger, event:
            case Whereabouts.AWAY, Input("doors", Position.CLOSING):
                comes = Step(Crowd(Whereabouts.COMING, state.played), start={"move": plan.after})
                odds = [1 - self.probability, self.probability]
                return comes if scripted else Choice([Step(state), comes], odds)
            case Whereabouts.COMING, Timeout():
                state = Crowd(Whereabouts.IN_DOORWAY, state.played)
                return Step(state, {"in_doorway": True}, start={"move": plan.hold})
            case (Whereabouts.COMING, Input()) | (Whereabouts.IN_DOORWAY, Timeout()):
                state = Crowd(Whereabouts.AWAY, state.played + scripted)
                return Step(state, {"in_doorway": False}, cancel=["move"])
        return None


class Doorway(Machine[bool]):
    """Watches the space between train doors and screen doors. It acts on nothing."""

    gap: Span = Field(Span.of("5 s"), description="Time that a passenger needs to step back")

    inputs = {
        "train_doors": Port(Position, "From the train doors"),
        "screen_doors": Port(Position, "From the screen doors"),
    }
    outputs = {
        "trapped": Port(
            "BOOLEAN",
            "The screen doors are closing before the train doors have been shut for `gap`",
        )
    }

    def initial(self) -> bool:
        return True

    def react(self, state: bool, event: Event) -> Step[bool]:
        """The state is whether the space has had time to empty."""
        timers, cancel = {}, []
        match event:
            case Input("train_doors", Position.CLOSED):
                timers = {"gap": self.gap}
            case Input("train_doors"):
                state, cancel = False, ["gap"]
            case Timeout():
                state = True
        trapped = event.inputs["screen_doors"] == Position.CLOSING and not state
        return Step(state, {"trapped": trapped}, start=timers, cancel=cancel)

"""Automatic train supervision for a standard block."""

from enum import StrEnum

from pydantic import Field

from plant import Event, Input, Machine, Port, Span, Start, Step, Timeout


class Stop(StrEnum):
    NONE = "none"
    WEST = "west"
    EAST = "east"


class Propulsion(StrEnum):
    PUSH = "push"
    PULL = "pull"
    PUSH_PULL = "push_pull"


class ShuttleDispatcher(Machine[int]):
    """Sends the vehicle to the other station after each stop (ATS).

    If it starts with the vehicle between the stations, it calls the vehicle to the west one.
    """

    plan: tuple[Propulsion, ...] = Field(
        tuple(Propulsion), min_length=1, description="The propulsion of each trip. It repeats"
    )
    dwell: Span = Field(Span.of("10 s"), description="From an arrival to the next order")

    inputs = {"at": Port(Stop, "The station at which the vehicle stands")}
    outputs = {
        "Dest.stVal": Port(Stop, "Where the vehicle is to go"),
        "Prop.stVal": Port(Propulsion, "How it is to be driven"),
    }

    def initial(self) -> int:
        return 0

    def react(self, state: int, event: Event) -> Step[int] | None:
        """The state is the place in the plan."""
        match event:
            case Input("at", Stop.NONE):
                return Step(state, cancel=["dwell"])
            case Input() | Start():
                return Step(state, start={"dwell": self.dwell})
            case Timeout():
                other = Stop.EAST if event.inputs["at"] == Stop.WEST else Stop.WEST
                outputs = {"Dest.stVal": other, "Prop.stVal": self.plan[state]}
                return Step((state + 1) % len(self.plan), outputs)
        return None

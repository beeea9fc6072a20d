"""What a proof knows of a set of doors and its passengers."""

from pydantic import Field

from plant.door import Door
from plant.machine import Choice, Event, Input, Machine, Start, Step, Timeout
from plant.units import LONGEST, Span
from plant.valve import Position


class DoorStandIn(Machine[Position]):
    """Stands in for a `door` and its `passengers`, in a proof.

    Any closing may turn back at any point, and the doors may then be held open for any time.
    """

    door: Door = Field(description="The real doors")

    inputs = Door.inputs
    outputs = Door.outputs

    def initial(self) -> Position:
        return Position.CLOSED

    def react(self, state: Position, event: Event) -> Step[Position] | Choice[Position] | None:
        leg = self.door.stroke.scaled(1 / self.door.legs)
        midway = Span(leg.low, max(self.door.stroke.high, leg.high * self.door.legs))
        opening, closing = _at(Position.OPENING, midway), _at(Position.CLOSING, midway)
        held = _at(Position.OPEN, Span(0, LONGEST))
        match state, event, event.inputs["open"]:
            case Position.CLOSED, Start() | Input(), True:
                return _at(Position.OPENING, self.door.stroke)
            case (Position.OPENING, Timeout(), True) | (Position.OPEN, Input(), True):
                return _at(Position.OPEN)
            case (Position.OPENING, Timeout(), False) | (Position.OPEN, Input(), False):
                return Choice([closing, held])
            case Position.OPEN, Timeout(), _:
                return closing
            case Position.CLOSING, Timeout(), is_called:
                return opening if is_called else Choice([_at(Position.CLOSED), opening])
        return None


def _at(position: Position, wait: Span | None = None) -> Step[Position]:
    timers = {"move": wait} if wait else {}
    return Step(position, {"position": position}, start=timers, cancel=["move"])

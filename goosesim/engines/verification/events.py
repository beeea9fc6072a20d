"""What can happen in a state of the explorer."""

from collections.abc import Hashable
from enum import Enum, auto
from typing import Any, NamedTuple

from plant import Span

Clocks = dict[int, int | Span]
"""For each pending event: the number that its clock had before a move, or the span it starts."""


class LimitReached(Exception):
    """Exploring must stop. The text says which limit it met."""


class Kind(Enum):
    TIMER = auto()  # of an island
    TIMELINE = auto()
    DELIVERY = auto()  # of the state at a position in a channel's queue
    TRIP = auto()  # of a channel's supervision
    RECOVERY = auto()
    FAILURE = auto()  # of a channel, for good
    DRAINED = auto()  # no more frames of a disabled stream can be on their way
    DETECTION = auto()
    WINDOW = auto()  # on a stream's curve, in which supervision could have tripped
    FRAME_LOST = auto()  # in the place of a delivery, which waits for the next frame
    NO_RECOVERY = auto()  # in the place of a recovery, whose frame was not sent or not taken
    REFUSAL = auto()  # in the place of a delivery, by a subscriber that is out of step
    ECHO = auto()  # a subscriber takes a state out of turn
    REJOIN = auto()  # it is in step again, and holds the newest state
    PERIOD = auto()  # the window of a `delay` or `jitter` fault opens or closes, for all channels
    DISTURBANCE = auto()  # of an island, by an unconstrained IED
    DEADLINE = auto()  # of a goal
    CATCH_UP = auto()  # of all the bays that lag


NEWS = frozenset({Kind.DELIVERY, Kind.RECOVERY, Kind.ECHO, Kind.REJOIN})
LOSSES = frozenset({Kind.TRIP, Kind.DETECTION})


class Event(NamedTuple):
    kind: Kind
    subject: int = 0
    detail: Any = None


class Numbering:
    def __init__(self) -> None:
        self.items: list[Any] = []
        self._numbers: dict[Hashable, int] = {}

    def __call__(self, item: Hashable) -> int:
        number = self._numbers.setdefault(item, len(self.items))
        if number == len(self.items):
            self.items.append(item)
        return number

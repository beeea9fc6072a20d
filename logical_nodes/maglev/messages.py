"""What the districts tell each other, and the vehicle.

GOOSE carries state, so a message is a state with a number, and is taken when the number changes.
The two districts take turns, so none but ABORT can replace a message that has not been taken.
"""

from enum import StrEnum
from typing import NamedTuple


class Message(StrEnum):
    NONE = "none"
    # From the handing district
    REQUEST = "request"
    VEHICLE = "vehicle"  # carries the vehicle's number
    STEP = "step"
    LOG_IN = "log_in"
    HAND_OVER = "hand_over"
    # From the accepting district
    ACCEPTED = "accepted"
    REFUSED = "refused"
    NOTED = "noted"
    STEPPED = "stepped"
    STEP_FAILED = "step_failed"
    READY = "ready"
    SUCCESS = "success"
    # From either
    ROUTE = "route"  # carries the sender's stop point
    ABORT = "abort"


class Letter(NamedTuple):
    """The last message sent to one neighbour."""

    message: Message = Message.NONE
    value: int = 0
    number: int = 0

    def followed_by(self, message: Message, value: int = 0) -> "Letter":
        return Letter(message, value, self.number + 1)


class Order(StrEnum):
    """From a district to the vehicle."""

    NONE = "none"
    LOG_IN = "log_in"
    PROCEED = "proceed"
    RELEASED = "released"
    BRAKE = "brake"

"""Faults that act on frames on their way to one receiver."""

import random
from collections.abc import Callable
from dataclasses import dataclass

from goose.message import Message

Loses = Callable[[], bool]


@dataclass(frozen=True, kw_only=True)
class Fault:
    """Touches the frames sent from `at` up to, not including, `until`. None matches all."""

    kind: str
    stream: str | None = None
    ied: str | None = None
    at: int = 0
    until: int | None = None

    def covers(self, ied: str, stream: str) -> bool:
        return self.ied in (None, ied) and self.stream in (None, stream)

    def is_active(self, message: Message) -> bool:
        return self.at <= message.sent_at and (self.until is None or message.sent_at < self.until)

    def begin(self, generator: random.Random) -> Loses:
        """Starts the fault for one stream at one receiver. The result is asked once a frame."""
        raise NotImplementedError


@dataclass(frozen=True, kw_only=True)
class Drop(Fault):
    """Loses the first `count` frames of the window, or all of them."""

    count: int | None = None

    def begin(self, generator: random.Random) -> Loses:
        if self.count is None:
            return lambda: True
        remaining = iter(range(self.count))
        return lambda: next(remaining, None) is not None


@dataclass(frozen=True, kw_only=True)
class Loss(Fault):
    """Loses each frame independently."""

    probability: float

    def begin(self, generator: random.Random) -> Loses:
        return lambda: generator.random() < self.probability

"""Faults that act on frames on their way to one receiver. Each only decides a frame's fate."""

import math
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import repeat, starmap
from operator import lt
from random import Random
from typing import NamedTuple

from bus.packet import Packet
from goose.frame import read_tags


@dataclass(slots=True)
class Fate:
    """What the faults, one after another, have decided for one frame."""

    packet: Packet
    can_hold: bool  # false if the frame before is waiting for this one
    lost_to: str | None = None
    delay: int = 0
    held: bool = False
    copies: tuple[int, ...] = ()  # how long after the frame each comes
    corrupted: bytes | None = None


class Effect(NamedTuple):
    """A fault at work on one stream at one receiver."""

    picks: Iterator[bool]  # one for each frame in the fault's window
    strike: Callable[[Fate], bool]  # given each frame that it picks; true if it touched it


@dataclass(frozen=True, kw_only=True)
class Fault:
    """Touches the frames sent from `at` up to, not including, `until`. None matches all.

    It touches each with `probability`, until it has touched `count`.
    """

    kind: str
    stream: str | None = None
    ied: str | None = None
    lan: str | None = None
    at: int = 0
    until: int | None = None
    probability: float = 1
    count: int | None = None
    delay: int = 0

    def covers(self, ied: str, stream: str) -> bool:
        return self.ied in (None, ied) and self.stream in (None, stream)

    def overlaps(self, first: int, last: int) -> bool:
        return self.at <= last and (self.until is None or first < self.until)

    def begin(self, generator: Random) -> Effect:
        remaining = math.inf if self.count is None else self.count
        # No Python code runs for a draw, and there is one for each frame at each receiver.
        draws = map(lt, starmap(generator.random, repeat(())), repeat(float(self.probability)))

        def while_any_remain() -> Iterator[bool]:
            while True:
                yield remaining != 0 and next(draws)

        def strike(fate: Fate) -> bool:
            nonlocal remaining
            touched = self.strike(fate, generator)
            remaining -= touched
            return touched

        return Effect(draws if self.count is None else while_any_remain(), strike)

    def strike(self, fate: Fate, generator: Random) -> bool:
        raise NotImplementedError


class Loss(Fault):
    def strike(self, fate: Fate, generator: Random) -> bool:
        fate.lost_to = fate.lost_to or self.kind
        return True


@dataclass(frozen=True, kw_only=True)
class RandomLoss(Loss):
    in_a_row: int | None = None

    def begin(self, generator: Random) -> Effect:
        effect, most = super().begin(generator), self.in_a_row
        if most is None:
            return effect

        def picks() -> Iterator[bool]:
            streak = 0
            for picked in effect.picks:
                streak = streak + 1 if picked and streak < most else 0
                yield streak > 0

        return effect._replace(picks=picks())


@dataclass(frozen=True, kw_only=True)
class LinkDown(Loss):
    """An IED's cable is out: it hears nothing, and nobody hears the streams that it `sends`."""

    sends: Collection[str] = ()

    def covers(self, ied: str, stream: str) -> bool:
        return self.stream in (None, stream) and (self.ied in (None, ied) or stream in self.sends)


@dataclass(frozen=True, kw_only=True)
class BurstLoss(Loss):
    """The Gilbert-Elliott channel: a good state and a bad one, and one step for each frame."""

    enter: float
    leave: float
    good_loss: float = 0
    bad_loss: float = 1

    def begin(self, generator: Random) -> Effect:
        def picks() -> Iterator[bool]:
            # From the stationary distribution, so that the first frames are like any others.
            bad = generator.random() * (self.enter + self.leave) < self.enter
            while True:
                yield generator.random() < (self.bad_loss if bad else self.good_loss)
                bad ^= generator.random() < (self.leave if bad else self.enter)

        return Effect(picks(), partial(self.strike, generator=generator))


class Delay(Fault):
    def strike(self, fate: Fate, generator: Random) -> bool:
        fate.delay += self.delay
        return True


class Jitter(Fault):
    def strike(self, fate: Fate, generator: Random) -> bool:
        fate.delay += generator.randint(0, self.delay)
        return True


class Duplicate(Fault):
    def strike(self, fate: Fate, generator: Random) -> bool:
        fate.copies += (self.delay,)
        return True


class Reorder(Fault):
    def strike(self, fate: Fate, generator: Random) -> bool:
        fate.held = fate.can_hold
        return fate.held


@dataclass(frozen=True, kw_only=True)
class Corrupt(Fault):
    """Flips bits after the EtherType, in a way that the frame check sequence does not catch."""

    bits: int = 1

    def strike(self, fate: Fate, generator: Random) -> bool:
        raw = bytearray(fate.corrupted or fate.packet.body())
        places = range(8 * read_tags(bytes(raw))[3], 8 * len(raw))
        for place in generator.sample(places, min(self.bits, len(places))):
            raw[place // 8] ^= 0x80 >> place % 8
        fate.corrupted = bytes(raw)
        return True


KINDS: dict[str, type[Fault]] = {
    "drop": Loss,
    "loss": RandomLoss,
    "burst_loss": BurstLoss,
    "delay": Delay,
    "jitter": Jitter,
    "duplicate": Duplicate,
    "reorder": Reorder,
    "corrupt": Corrupt,
}

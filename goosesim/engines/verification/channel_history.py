"""What a path of the explorer does to one channel. States are known by the steps that sent them."""

from bisect import bisect_right
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from goosesim.engines.verification.channels import Channel
from goosesim.engines.verification.events import LOSSES, Kind
from goosesim.engines.verification.relay_moments import Moments
from goosesim.model.model import Action

FOR_EVER = 1 << 62
_MAX_HEARTBEATS = 600  # how far into a state a loss of supervision is looked for


class Frame(NamedTuple):
    state: int  # the step that published it
    number: int  # counted from 0 within the state


class Tie(NamedTuple):
    """A step that hears from a stream, and the states whose frames could be its cause."""

    step: int
    kind: Kind
    states: list[int]
    unheard_since: int | None = None  # the step since which the subscriber has taken no frame

    @property
    def is_loss(self) -> bool:
        return self.kind in LOSSES


@dataclass
class Refusing:
    """The subscriber refuses frames by itself, so they need not be lost."""

    since: int  # a step: the first state that is refused, or else the moment of turning deaf
    is_deaf: bool
    until: int | None = None


@dataclass
class History:
    channel: Channel
    enabled: bool
    published: list[int] = field(default_factory=list)
    stops: list[int] = field(default_factory=list)  # the steps that replace or disable a state
    noticed: list[int] = field(default_factory=list)  # those that the subscriber will see change
    taken: int = 0  # how many of `noticed` have been delivered, refused or skipped
    ties: list[Tie] = field(default_factory=list)
    listens: list[int] = field(default_factory=list)  # the steps after which any frame is news
    rejoined: list[Tie] = field(default_factory=list)  # with nothing to show for it
    refusing: list[Refusing] = field(default_factory=list)
    failed: bool = False
    _held: int = 0  # what `taken` was when the subscriber last took a state
    _unheard_since: int | None = 0

    def __post_init__(self) -> None:
        if self.channel.deaf:
            self.refusing.append(Refusing(0, is_deaf=True))

    def publish(self, step: int) -> None:
        self.published.append(step)
        self.stops.append(step)

    def act(self, step: int, action: Action) -> None:
        subscription = self.channel.subscription
        if action.target == subscription.stream:
            self._switch(step, action.kind == "enable")
        elif action.kind == "restart" and action.target == subscription.ied:
            self._unheard_since = step
            self._listen(step)
        elif subscription.ied in action.values and self.channel.is_simulated:
            is_on, is_deaf = action.values[subscription.ied], self._open() is not None
            if is_on and is_deaf:
                self._listen(step)
            elif not (is_on or is_deaf):
                self.refusing.append(Refusing(step, is_deaf=True))

    def refuse(self, count: int) -> None:
        if not self._open():
            self.refusing.append(Refusing(self.noticed[self.taken], is_deaf=False))
        self.taken += count

    def hear(self, step: int, kind: Kind, count: int = 0, is_seen: bool = True) -> None:
        """`count` states leave the queue."""
        self.taken += count
        if kind in (Kind.DELIVERY, Kind.REJOIN):
            self._held = self.taken
        first, following = [0, *self.noticed, FOR_EVER][self._held : self._held + 2]
        states = [state for state in self.published if first <= state < following]
        tie = Tie(step, kind, states, self._unheard_since)
        if not self.channel.ignored:
            (self.ties if is_seen else self.rejoined).append(tie)
        self._unheard_since = None
        if (refusing := self._open()) and not refusing.is_deaf:
            refusing.until = step

    def lifetime(self, state: int, moments: Moments) -> tuple[int, int | None]:
        """The moments at which a state's frames begin, and stop."""
        ends = self.stops[bisect_right(self.stops, state) :][:1]
        begins, *end = (moments.leaves(self.channel, step) for step in (state, *ends))
        return begins, end[0] if end else None

    def network_delay(self, step: int, measured: Mapping[int, int]) -> int:
        """What the last measured frame took, as of the step. Without one, the least possible."""
        earlier = (tie.step for tie in reversed(self.ties) if tie.step <= step)
        known = (measured[other] for other in earlier if other in measured)
        return next(known, self.channel.delays.network.low)

    def candidates(self, tie: Tie, state: int, before: Frame | None) -> Iterator[tuple[int, int]]:
        """The frames of a state that could cause a tie, each with its time after the first."""
        guarantee = self.channel.guarantee
        first = before.number + (not tie.is_loss) if before and before.state == state else 0
        count = len(guarantee.frames) + _MAX_HEARTBEATS
        is_orderly = not (self.channel.drifts or guarantee.overtakes)
        if is_orderly and not tie.is_loss:
            count = guarantee.losses + 1
        goes_on = is_orderly and not self.failed and len(self.stops) == len(self.published)
        offset = guarantee.offset(first)
        for number in range(first, first + count):
            if tie.kind is Kind.DELIVERY and offset > guarantee.latest:
                return
            if not (goes_on and tie.is_loss and guarantee.outage(number) <= 0):
                yield number, offset
            elif number >= len(guarantee.frames):
                return
            offset += guarantee.curve.gap(number)

    def _switch(self, step: int, on: bool) -> None:
        if on and not self.enabled:
            self.taken = self._held = len(self.noticed)
            self.publish(step)
            self.noticed.append(step)
        elif self.enabled and not on:
            self.stops.append(step)
        self.enabled = on

    def _listen(self, step: int) -> None:
        self.listens.append(step)
        if refusing := self._open():
            refusing.until = step

    def _open(self) -> Refusing | None:
        return next((refusing for refusing in self.refusing if refusing.until is None), None)

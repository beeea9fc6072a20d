"""What a path of the explorer does to one channel. States are known by the steps that sent them."""

from bisect import bisect_right
from dataclasses import dataclass, field
from typing import NamedTuple

from goosesim.engines.verification.channels import Channel
from goosesim.engines.verification.events import LOSSES, Kind
from goosesim.model.model import Action

FOR_EVER = 1 << 62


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

    def end_of(self, state: int) -> int | None:
        """The step at which the state's frames stop."""
        place = bisect_right(self.stops, state)
        return self.stops[place] if place < len(self.stops) else None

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

"""Bays: what is left of a world once its hubs are taken out, and what each can do by itself.

A hub is an island that many others talk to. Between two bays there is no wire and no stream.
"""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from operator import itemgetter
from typing import Any, NamedTuple

from goosesim.engines.verification.channels import View
from goosesim.engines.verification.events import LimitReached
from goosesim.engines.verification.world import Move, State
from plant import Span

_MOST_NEIGHBOURS = 2  # of an island in a bay, within the bay
_MOST_STEPS = 24  # that a bay may take before it comes to rest
_MOST_NEW_STATES = 400  # that one question about a bay's future may cost


class Future(NamedTuple):
    """All that a bay can come to, if it is told nothing new. It comes to rest within `horizon`."""

    locals: frozenset[tuple[int, int]]  # an island, and a state of it
    news: frozenset[tuple[int, View]]  # a channel to a hub, and what it can deliver
    horizon: int


@dataclass(eq=False)
class Bay:
    bit: int
    islands: list[int]
    channels: list[int] = field(default_factory=list)  # to it, from it and within it

    def __post_init__(self) -> None:
        self.locals_of = itemgetter(*self.islands)


def find_bays(islands: int, links: Sequence[tuple[int, int]]) -> list[Bay]:
    """`links` are the two ends of each channel."""
    neighbours: dict[int, set[int]] = {island: set() for island in range(islands)}
    for one, other in links:
        if one != other:
            neighbours[one].add(other)
            neighbours[other].add(one)
    while neighbours:
        hub = max(neighbours, key=lambda island: len(neighbours[island]))
        if len(neighbours[hub]) <= _MOST_NEIGHBOURS:
            break
        for other in neighbours.pop(hub):
            neighbours[other].remove(hub)
    bays: list[Bay] = []
    while neighbours:
        members = [min(neighbours)]
        for member in members:
            members += sorted(neighbours.pop(member) - set(members))
        channels = [index for index, ends in enumerate(links) if set(ends) & set(members)]
        bays.append(Bay(1 << len(bays), members, channels))
    return bays


AloneStep = tuple[Move, list[tuple[int, View]]]  # and what it delivers to hubs


class Spans:
    """For each event, the longest time that its clock has been started with."""

    def __init__(self) -> None:
        self.longest: dict[int, int] = {}

    def note(self, move: Move) -> None:
        for event, origin in zip(move.target.clocks, move.layout, strict=True):
            if isinstance(origin, Span) and origin.high > self.longest.get(event, 0):
                self.longest[event] = origin.high


class Futures:
    """`steps` gives a bay's moves, with only its own clocks, or None if it has more than those."""

    def __init__(self, steps: Callable[[Bay, State], list[AloneStep] | None], spans: Spans) -> None:
        self._steps, self._spans = steps, spans
        self._known: dict[Hashable, Future | None] = {}
        self._same: dict[Future, Future] = {}
        self._allowed = 0

    def of(self, bay: Bay, state: State, clocks: tuple[int, ...]) -> Future | None:
        """None unless the bay is sure to come to rest, in whatever order its events come."""
        self._allowed = _MOST_NEW_STATES
        return self._future(bay, state, clocks, _MOST_STEPS)

    def _future(self, bay: Bay, state: State, clocks: tuple[int, ...], depth: int) -> Future | None:
        channels = state.channels
        key: Any = bay, bay.locals_of(state.locals), clocks, *[channels[c] for c in bay.channels]
        if key not in self._known:
            self._known[key] = None  # so that a way back to it counts as never coming to rest
            self._allowed -= 1
            if depth and self._allowed > 0:
                self._known[key] = self._explore(bay, state._replace(clocks=clocks), depth)
        return self._known[key]

    def _explore(self, bay: Bay, state: State, depth: int) -> Future | None:
        try:
            steps = self._steps(bay, state)
        except LimitReached:
            return None
        if steps is None:
            return None
        locals_ = {(island, state.locals[island]) for island in bay.islands}
        news: set[tuple[int, View]] = set()
        rest = 0
        for move, delivered in steps:
            self._spans.note(move)
            future = self._future(bay, move.target, move.target.clocks, depth - 1)
            if future is None:
                return None
            locals_ |= future.locals
            news.update(future.news, delivered)
            rest = max(rest, future.horizon)
        longest = self._spans.longest
        horizon = rest + max((longest.get(clock, 0) for clock in state.clocks), default=0)
        found = Future(frozenset(locals_), frozenset(news), horizon)
        return self._same.setdefault(found, found)

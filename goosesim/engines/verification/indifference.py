"""Whether anything can tell how far some bays have come. Each answer is a bay to blame, or 0."""

from collections.abc import Callable, Hashable, Mapping, Sequence, Set
from typing import Any

from goose.values import Value
from goosesim.engines.verification.bays import Future
from goosesim.engines.verification.channels import View
from goosesim.engines.verification.islands import InputName, Outcome, TimerName
from goosesim.engines.verification.state_identity import values_identity
from goosesim.engines.verification.watched_conditions import Probe
from goosesim.engines.verification.world import World

Futures = Mapping[int, Future]  # by bay
Step = tuple[Callable[..., list[Outcome]], tuple[Any, ...]]  # of an island, and its arguments


class _Doubt:
    """What a hub's inputs may hold while bays lag."""

    def __init__(self) -> None:
        self.domains: dict[str, dict[str, list[Value]]] = {}  # by node and input
        self.bays: dict[InputName, int] = {}
        self.blamed = 0  # a bay whose news is more than new values of inputs
        self.answers: dict[Hashable, Any] = {}


class Indifference:
    """`subscribers` has the island that each of the world's channels leads to."""

    def __init__(
        self, world: World, probes: Sequence[Probe | None], subscribers: Sequence[int]
    ) -> None:
        self._world, self._subscribers = world, subscribers
        self._probes = [probe for probe in probes if probe]
        self._watched = {ref for probe in self._probes for ref in probe.refs}
        self._shown: dict[Future, dict[str, list[Value]]] = {}
        self._news: dict[Future, dict[int, frozenset[tuple[int, View]]]] = {}
        self._doubts: dict[Hashable, _Doubt] = {}

    def noticed(self, locals_: tuple[int, ...], timers: Set[TimerName], futures: Futures) -> int:
        """Whose steps could change a condition, or set a hub going. `timers` are running."""
        for hub in {hub for future in futures.values() for hub in self._news_of(future)}:
            doubt = self._doubt(hub, locals_[hub], futures)
            if doubt.blamed:
                return doubt.blamed
            if None not in doubt.answers:
                doubt.answers[None] = self._world.islands[hub].stirred(locals_[hub], doubt.domains)
            stirring, cancelled = doubt.answers[None]
            if stirring:
                return doubt.bays[stirring]
            if not timers.isdisjoint(cancelled):
                return min(doubt.bays.values())
        unsure: dict[str, list[Value]] = {}
        for future in futures.values():
            unsure |= self._shown_in(future)
        for probe in self._probes if unsure else ():
            if ref := probe.swayed_by(locals_, unsure):
                return next(bay for bay, future in futures.items() if ref in self._shown[future])
        return 0

    def sways(
        self, hub: int, local: int, step: Step, outcomes: list[Outcome], futures: Futures
    ) -> int:
        """Whose news could give a step of a hub other outcomes than these."""
        doubt = self._doubt(hub, local, futures)
        if doubt.blamed or not doubt.domains:
            return doubt.blamed
        if step not in doubt.answers:
            island, (take, arguments) = self._world.islands[hub], step
            swaying = island.swayed(
                lambda: take(island, local, *arguments), doubt.domains, outcomes
            )
            doubt.answers[step] = doubt.bays[swaying] if swaying else 0
        blamed: int = doubt.answers[step]
        return blamed

    def _doubt(self, hub: int, local: int, futures: Futures) -> _Doubt:
        news = [(bay, n) for bay, f in futures.items() if (n := self._news_of(f).get(hub))]
        key = hub, local, *news
        if key not in self._doubts:
            doubt = self._doubts[key] = _Doubt()
            island = self._world.islands[hub]
            for bay, views in news:
                for index, view in sorted(views, key=repr):
                    channel = self._world.channels[index]
                    leaves = dict(zip(channel.refs, view, strict=True))
                    changes = island.changes(local, channel.subscription, leaves)
                    if changes is None:
                        doubt.blamed = doubt.blamed or bay
                    for (node, name), (old, new) in (changes or {}).items():
                        _add(doubt.domains.setdefault(node, {}).setdefault(name, [old]), new)
                        doubt.bays[node, name] = bay
        return self._doubts[key]

    def _news_of(self, future: Future) -> dict[int, frozenset[tuple[int, View]]]:
        """By hub."""
        if future not in self._news:
            hubs = {self._subscribers[channel] for channel, _ in future.news}
            self._news[future] = {
                hub: frozenset(news for news in future.news if self._subscribers[news[0]] == hub)
                for hub in hubs
            }
        return self._news[future]

    def _shown_in(self, future: Future) -> dict[str, list[Value]]:
        """The attributes that conditions read and that can change, each with its values."""
        if future not in self._shown:
            values: dict[str, list[Value]] = {}
            for island, local in sorted(future.locals):
                for ref, value in self._world.islands[island].values[local].items():
                    if ref in self._watched:
                        _add(values.setdefault(ref, []), value)
            self._shown[future] = {ref: some for ref, some in values.items() if len(some) > 1}
        return self._shown[future]


def _add(values: list[Value], value: Value) -> None:
    if all(values_identity([value]) != values_identity([known]) for known in values):
        values.append(value)

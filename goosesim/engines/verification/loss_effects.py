"""What the loss of a stream can change on one island, whatever its frames bring and whenever.

Two copies of the island are stepped side by side, and only one of them is told of losses.
"""

from collections.abc import Callable, Collection, Iterator, Mapping
from functools import partial
from itertools import product
from math import prod
from typing import NamedTuple

from goose.values import Value
from goosesim.engines.verification.channels import View, restarts
from goosesim.engines.verification.islands import Island, Outcome, TimerName, owner
from goosesim.engines.verification.purity import Purity
from goosesim.engines.verification.state_identity import values_identity
from goosesim.engines.verification.unconstrained import input_domain
from goosesim.model.model import Subscription, System, toggled

_MOST_VIEWS = 32
_MOST_PAIRS = 1_000

_Step = Callable[[int], list[Outcome]]
_Domains = Mapping[Subscription, Mapping[str, Collection[Value]]]


class _Pair(NamedTuple):
    calm: int
    troubled: int
    timers: frozenset[TimerName]  # that run in the troubled copy
    held: tuple[View | None, ...]  # by subscription


class _Parted(Exception):
    """The copies' timers or choices differ, or there is too much to try."""


def loss_effects(system: System, owners: Collection[str], purity: Purity) -> set[str] | None:
    """The attributes that can differ. All others keep their values and their times.

    None if that cannot be shown of any.
    """
    refs = {ref for ref in system.attributes if owner(system, ref) in owners}
    island = Island(system, owners, refs, lambda node, connection: None, purity)
    try:
        if any(restarts(system, name) for name in owners):
            raise _Parted
        copies = _Copies(system, island, _domains(system, island))
        while (differing := copies.compare()) is None:
            pass
    except _Parted:
        return None
    return differing


def _domains(system: System, island: Island) -> _Domains:
    """Every value that each leaf can give the inputs that read it."""
    found: dict[tuple[str | None, str], dict[str, dict[Value, None]]] = {}
    for node in island.nodes:
        for connection in node.inputs:
            if connection.stream and (source := connection.source):
                values = input_domain(system, connection)
                if not values or system.attributes[source].type != connection.type:
                    raise _Parted
                leaves = found.setdefault((node.ied, connection.stream), {})
                leaves.setdefault(source, {}).update(dict.fromkeys(values))
    if sum(prod(map(len, leaves.values())) for leaves in found.values()) > _MOST_VIEWS:
        raise _Parted
    own = (s for s in system.subscriptions if s.ied in island.owners)
    return {s: found.get((s.ied, s.stream), {}) for s in own}


class _Copies:
    def __init__(self, system: System, island: Island, domains: _Domains) -> None:
        self._island, self._domains = island, domains
        self._writes = [a for a in system.timeline if a.kind in ("set", "toggle")]
        self._shared: set[TimerName] = set()  # the calm copy starts them, so both must alike
        self._known: dict[tuple[int, object], list[Outcome]] = {}

    def compare(self) -> set[str] | None:
        """None if more timers have turned out to be shared, so that it must be done again."""
        island, shared = self._island, len(self._shared)
        nothing = _Pair(0, 0, frozenset(), (None,) * len(self._domains))
        starts = island.start()
        pairs = list(self._after(nothing, starts, starts))
        seen = set(pairs)
        for pair in pairs:
            for following in self._successors(pair):
                if following not in seen:
                    seen.add(following)
                    pairs.append(following)
            if len(self._shared) > shared:
                return None
            if len(pairs) > _MOST_PAIRS:
                raise _Parted
        return {
            ref
            for calm, troubled in {pair[:2] for pair in pairs}
            for ref, value in island.values[calm].items()
            if values_identity([value]) != values_identity([island.values[troubled][ref]])
        }

    def _successors(self, pair: _Pair) -> Iterator[_Pair]:
        island = self._island
        for place, (subscription, leaves) in enumerate(self._domains.items()):
            lose = partial(self._hear, subscription, pair.held[place], True)
            yield from self._take(pair, ("lose", place, pair.held[place]), lose, in_both=False)
            for view in product(*leaves.values()):
                heard = pair._replace(held=(*pair.held[:place], view, *pair.held[place + 1 :]))
                hear = partial(self._hear, subscription, view, False)
                yield from self._take(heard, ("hear", place, view), hear, in_both=True)
        for timer in sorted(pair.timers):
            rest, expire = pair.timers - {timer}, partial(island.expire, timer=timer)
            yield from self._take(pair._replace(timers=rest), timer, expire, timer in self._shared)
        for index, action in enumerate(self._writes):
            if any(ref in island.values[pair.calm] for ref in (action.target, *action.values)):
                yield from self._take(pair, index, partial(self._write, index), in_both=True)

    def _hear(
        self, subscription: Subscription, view: View | None, lost: bool, local: int
    ) -> list[Outcome]:
        leaves = None if view is None else dict(zip(self._domains[subscription], view, strict=True))
        return self._island.hear(local, subscription, leaves, lost)

    def _write(self, index: int, local: int) -> list[Outcome]:
        action, held = self._writes[index], self._island.values[local]
        values = action.values or {action.target: toggled(held[action.target])}
        refs = [ref for ref in values if ref in held]
        return self._island.write(local, refs, [values[ref] for ref in refs])

    def _take(self, pair: _Pair, name: object, step: _Step, in_both: bool) -> Iterator[_Pair]:
        def outcomes(local: int) -> list[Outcome]:
            if (local, name) not in self._known:
                self._known[local, name] = step(local)
            return self._known[local, name]

        calm = outcomes(pair.calm) if in_both else [Outcome(pair.calm, (), ())]
        return self._after(pair, calm, outcomes(pair.troubled))

    def _after(self, pair: _Pair, calm: list[Outcome], troubled: list[Outcome]) -> Iterator[_Pair]:
        if len(calm) != len(troubled):
            raise _Parted
        for one, other in zip(calm, troubled, strict=True):
            self._shared.update(timer for timer, span in one.timers if span)
            if not self._island.failures.keys().isdisjoint((one.local, other.local)):
                raise _Parted
            if self._bearing(one, pair) != self._bearing(other, pair):
                raise _Parted
            # One that takes no time could keep a deadline from coming.
            if any(span and not span.high and t not in self._shared for t, span in other.timers):
                raise _Parted
            running = dict.fromkeys(pair.timers, True) | dict(other.timers)
            timers = frozenset(timer for timer, runs in running.items() if runs)
            yield _Pair(one.local, other.local, timers, pair.held)

    def _bearing(self, outcome: Outcome, pair: _Pair) -> object:
        """What a step does to the shared timers. To cancel one that does not run is nothing."""
        return {
            timer: span
            for timer, span in outcome.timers
            if timer in self._shared and (span or timer in pair.timers)
        }

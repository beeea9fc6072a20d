"""Lagging, a partial order reduction: a bay is not followed while nothing can tell how far it is.

A bay may lag if it is sure to come to rest, and if no value that it can show on the way changes a
condition, or makes a hub do more than note the value. Its clocks then run overdue. Before a step
that could tell, or that sends it something, the step is held and the bay catches up. So n bays that
a hub waits for are taken one after another, and not in every order.

What a hub's machine can tell is found by trying it, so bays need not be alike.
"""

import copy
from collections import defaultdict
from collections.abc import Callable, Mapping
from typing import Any

from goosesim.engines.verification.bays import AloneStep, Bay, Future, Futures, Spans, find_bays
from goosesim.engines.verification.channels import Health, View
from goosesim.engines.verification.events import Clocks, Event, Kind
from goosesim.engines.verification.indifference import Indifference
from goosesim.engines.verification.islands import Outcome, owner
from goosesim.engines.verification.world import NO_EVENT, Effect, Move, State, World
from plant import Span

_NOW = Span(0, 0)
_OF_AN_ISLAND = frozenset({Kind.TIMER, Kind.DISTURBANCE})
_OF_NO_BAY = frozenset({Kind.TIMELINE, Kind.DEADLINE, Kind.CATCH_UP, Kind.PERIOD})
_ALL = -1
_TRIAL = 300  # decisions among several busy bays, after which lagging must have been of some use


class LaggingWorld(World):
    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        ends = [(c.publisher, c.subscription.ied) for c in self.channels]
        links = [(self._island_of[one], self._island_of[other]) for one, other in ends]
        bays = find_bays(len(self.islands), links)
        self._bays = {bay.bit: bay for bay in bays} if len(bays) > 1 else {}
        self._of_island = {island: bay.bit for bay in bays for island in bay.islands}
        self._of_channel = {channel: bay.bit for bay in bays for channel in bay.channels}
        self._of_event: dict[int, int] = {}
        self._catch_up = self._event(Event(Kind.CATCH_UP))
        self._spans = Spans()
        self._fallible = [index for index, c in enumerate(self.channels) if c.may_fail]
        # By how many channels have failed, which decides whether a bay's own still can.
        self._futures: dict[int, Futures] = defaultdict(lambda: Futures(self._alone, self._spans))
        self._indifference = Indifference(self, self._probes, [hub for _, hub in links])
        self._decisions: dict[State, tuple[int, list[int], int]] = {}
        self._tried = self._used = 0
        self._heard: list[tuple[int, View]] | None = None  # while a bay is taken by itself
        self._behind: Mapping[int, Future] = {}  # while a step is taken with bays that lag
        self._blamed = 0

    def in_step(self) -> World:
        """The same world, with the same numbers for things, in which nothing lags."""
        plain = copy.copy(self)
        plain._bays = {}
        return plain

    def starts(self) -> list[Move]:
        moves = super().starts()
        return [self._with_lag(move, 0) for move in moves] if self._bays else moves

    def events(self, state: State) -> list[tuple[int, int]]:
        events = super().events(state)
        if not state.lagging:
            return events
        bay_of = self._of_event
        if state.held == NO_EVENT:
            return [pair for pair in events if not bay_of.get(pair[1], 0) & state.lagging]
        return [
            (clock, event)
            for clock, event in events
            if clock and (event == state.held or bay_of.get(event) == state.waking)
        ]

    def moves(self, state: State, number: int) -> list[Move]:
        if not self._bays:
            return super().moves(state, number)
        if state.held not in (NO_EVENT, number):
            moves = super().moves(state, number)
            return [m._replace(target=State(*m.target[:3], *state[3:])) for m in moves]
        lagging = state.lagging & ~state.waking
        needed = lagging & self._reaches(number)
        if not needed:
            self._behind = self._futures_in(state, lagging)
            # One whose future is not known can be told apart by anything.
            self._blamed = lagging & ~sum(self._behind)
            moves = super().moves(state, number)
            self._behind = {}
            needed = self._blamed or next(filter(None, (self._needs(m, lagging) for m in moves)), 0)
        if not needed:
            return [self._with_lag(move, lagging) for move in moves]
        clocks: Clocks = {clock: place for place, clock in enumerate(state.clocks, 1)}
        clocks[number] = _NOW
        return [self._arranged(State(*state[:3], lagging, number, needed & -needed), clocks, ())]

    def _bay_of(self, number: int) -> int:
        """0 for an event of the hubs, or of the whole system."""
        if number not in self._of_event:
            kind, subject, _ = self.event(number)
            bays = self._of_island if kind in _OF_AN_ISLAND else self._of_channel
            self._of_event[number] = 0 if kind in _OF_NO_BAY else bays.get(subject, 0)
        return self._of_event[number]

    def _reaches(self, number: int) -> int:
        """The bays that an event acts on, other than through a hub."""
        kind, subject, _ = self.event(number)
        if kind is not Kind.TIMELINE:
            return _ALL if kind in (Kind.CATCH_UP, Kind.PERIOD) else self._bay_of(number)
        action = self.system.timeline[subject]
        if action.kind not in ("set", "toggle"):
            return _ALL
        islands = {
            self._island_of.get(owner(self.system, r)) for r in action.values or [action.target]
        }
        return sum({self._of_island.get(island, 0) for island in islands if island is not None})

    def _needs(self, move: Move, lagging: int) -> int:
        """The bays that must catch up before a move."""
        if not lagging:
            return 0
        told = {self._of_channel.get(c, 0) for effect in move.effects for c, _ in effect.views}
        if needed := sum(told) & lagging:
            return needed
        may_lag, followed, _ = self._decide(move.target)
        return next((bay for bay in followed if bay & lagging), lagging & ~may_lag)

    def _with_lag(self, move: Move, lagged: int) -> Move:
        self._spans.note(move)
        lagging, _, horizon = self._decide(move.target)
        if not lagging and self._catch_up not in move.target.clocks:
            return move
        clocks: Clocks = dict(zip(move.target.clocks, move.layout, strict=True))
        if not lagging:
            del clocks[self._catch_up]
        elif not lagged:
            # A bay that nothing ever asks about would fall behind without end.
            clocks[self._catch_up] = Span.of(2 * horizon + 1)
        return self._arranged(move.target._replace(lagging=lagging), clocks, move.effects)

    def _arranged(self, state: State, clocks: Clocks, effects: tuple[Effect, ...]) -> Move:
        order = tuple(sorted(clocks))
        return Move(state._replace(clocks=order), tuple([clocks[c] for c in order]), effects)

    def _decide(self, state: State) -> tuple[int, list[int], int]:
        """The bays that may lag, those that were found not to, and when the first are at rest."""
        if state in self._decisions:
            return self._decisions[state]
        followed: list[int] = []
        futures: dict[int, Future] = {}
        busy = {self._bay_of(event) for _, event in World.events(self, state)} - {0}
        if len(busy) > 1 and (self._used or self._tried < _TRIAL):
            futures = dict(self._futures_in(state, sum(busy)))
            self._tried += 1
        while futures and (bay := self._noticed(state, futures)):
            followed.append(bay)
            del futures[bay]
        self._used += bool(futures)
        horizon = max((future.horizon for future in futures.values()), default=0)
        return self._decisions.setdefault(state, (sum(futures), followed, horizon))

    def _noticed(self, state: State, futures: Mapping[int, Future]) -> int:
        """A bay whose progress could be told, if all of these lagged."""
        running = (self.event(clock) for clock in state.clocks)
        timers = {event.detail for event in running if event.kind is Kind.TIMER}
        if bay := self._indifference.noticed(state.locals, timers, futures):
            return bay
        if self._deadlock:
            # They may all have come to rest, so something else must show that it is no deadlock.
            others = (c for c in state.clocks if self._of_event[c] not in futures)
            if all(clock == self._catch_up or self.is_passive(clock) for clock in others):
                return min(futures)
        return 0

    def _futures_in(self, state: State, bays: int) -> Mapping[int, Future]:
        """Of those that have clocks, and come to rest."""
        if not bays:
            return {}
        clocks: dict[int, list[int]] = {}
        for clock in state.clocks:
            if (bit := self._bay_of(clock)) & bays:
                clocks.setdefault(bit, []).append(clock)
        healths = (self._transit.state(state.channels[index]).health for index in self._fallible)
        futures, alone = self._futures[sum(h is Health.FAILED for h in healths)], State(*state[:3])
        found = {b: futures.of(self._bays[b], alone, tuple(clocks[b])) for b in sorted(clocks)}
        return {bit: future for bit, future in found.items() if future}

    def _alone(self, bay: Bay, state: State) -> list[AloneStep] | None:
        events = [e for _, e in World.events(self, state) if self._bay_of(e) & bay.bit]
        kinds = {self.event(event).kind for event in events}
        if self.failure(state) or not kinds <= {Kind.TIMER, Kind.DELIVERY}:
            return None
        steps: list[AloneStep] = []
        try:
            for event in events:
                heard: list[tuple[int, View]] = []
                self._heard = heard
                for move in World.moves(self, state, event):
                    pairs = zip(move.target.clocks, move.layout, strict=True)
                    own: Clocks = {c: origin for c, origin in pairs if self._bay_of(c) & bay.bit}
                    steps.append((self._arranged(move.target, own, ()), heard))
        finally:
            self._heard = None
        return steps

    def _step(
        self, state: State, index: int, take: Callable[..., list[Outcome]], *arguments: Any
    ) -> list[Effect]:
        is_hub = index not in self._of_island
        if is_hub and self._heard is not None:
            channel, view, lost = arguments
            assert take == self._hear and not lost, "only deliveries lead from a bay to a hub"
            self._heard.append((channel, view))
            return [Effect(index, Outcome(state.locals[index], (), ()), (), (), ())]
        effects = super()._step(state, index, take, *arguments)
        if is_hub and self._behind and not self._blamed:
            outcomes = [effect.outcome for effect in effects]
            step = take, arguments
            local = state.locals[index]
            self._blamed = self._indifference.sways(index, local, step, outcomes, self._behind)
        return effects

"""The discrete side of the semantics: which events a state has, and where each leads.

Time is left to the zones. A move only says which clocks run on, and which start.
"""

from collections.abc import Callable, Collection, Hashable, Iterable, Sequence
from dataclasses import replace
from itertools import product
from math import prod
from typing import NamedTuple

from goose.values import Value
from goosesim.engines.verification.channels import UPSETS, Shelter, View, make_channels
from goosesim.engines.verification.events import (
    LOSSES,
    NEWS,
    Clocks,
    Event,
    Kind,
    LimitReached,
    Numbering,
)
from goosesim.engines.verification.frame_times import arrival_times, with_each_time
from goosesim.engines.verification.frames_in_flight import Transit
from goosesim.engines.verification.goals import Goal
from goosesim.engines.verification.islands import Island, Outcome, TooOpen, owner, partition
from goosesim.engines.verification.purity import Purity
from goosesim.engines.verification.state_identity import exact
from goosesim.engines.verification.timeline import Timeline
from goosesim.engines.verification.unconstrained import input_domain
from goosesim.engines.verification.watched_conditions import Probe
from goosesim.engines.verification.zones import AT_ANY_TIME, Layout
from goosesim.errors import InputError
from goosesim.model.model import Action, Connection, Node, System, toggled
from goosesim.model.stamps import state_causes
from plant import Span

NO_EVENT = -1
_MOST_WAYS = 100_000  # of one step. They are all made before any limit is looked at
_MOST_OPEN_STARTS = 2_000

Pairs = list[tuple[int, int]]  # events, each after a clock


class State(NamedTuple):
    locals: tuple[int, ...]  # of each island
    channels: tuple[int, ...]
    clocks: tuple[int, ...]  # the events that are pending
    lagging: int = 0  # a bit for each bay that is not being followed
    held: int = NO_EVENT  # an event that has come, and waits for a bay to catch up
    waking: int = 0  # that bay's bit


class Effect(NamedTuple):
    """An island's outcome, with what it means for the rest of the system."""

    island: int
    outcome: Outcome
    clocks: tuple[tuple[int, Span | None], ...]
    streams: tuple[str, ...]  # that get a new state
    views: tuple[tuple[int, View], ...]  # by channel, where the subscriber will see a change


class Move(NamedTuple):
    target: State
    layout: Layout
    effects: tuple[Effect, ...]


class World:
    """A system under given assumptions. The islands of `unconstrained` IEDs are left out.

    With `on_frames`, a state arrives only when one of its frames can, wherever that is known. With
    `on_curve`, supervision trips only where a stream's curve lets it, likewise. The timers of the
    nodes that are `asleep` never run out, so such a world proves nothing.
    """

    def __init__(
        self,
        system: System,
        goals: Sequence[Goal],
        losses: int,
        failures: int = 0,
        unconstrained: Collection[str] = (),
        trips: bool = True,
        purity: Purity | None = None,
        on_frames: bool = False,
        asleep: Collection[str] = (),
        on_curve: bool = False,
        shelter: Shelter = Shelter(),  # noqa: B008
    ) -> None:
        self.system, self.goals, self._asleep, self._shelter = system, goals, asleep, shelter
        purity = purity or Purity(system.nodes)
        conditions = [goal.condition for goal in goals]
        for goal in goals:
            conditions += [goal.overdue.when, goal.overdue.then] if goal.overdue else []
        read = {ref for condition in conditions if condition for ref in condition.refs}
        read |= {c.source for node in system.nodes for c in node.inputs if c.source}
        channels = make_channels(system, losses, read, on_curve)
        present = {owner(system, ref) for ref in read} | {c.publisher for c in channels}
        present |= {node.ied or node.ref for node in system.nodes}
        groups = [
            group
            for group in partition(system)
            if not present.isdisjoint(group) and set(group).isdisjoint(unconstrained)
        ]
        self._island_of = {name: index for index, group in enumerate(groups) for name in group}
        self.channels = [
            replace(c, supervised=False) if c.subscription in shelter.calm | shelter.rough else c
            for c in channels
            if {c.publisher, c.subscription.ied} <= self._island_of.keys()
        ]
        self._arrivals = [arrival_times(system, c) for c in self.channels] if on_frames else []
        self._streams = {c.subscription.stream: c.publisher for c in self.channels}
        self._state_causes = state_causes(system)
        read.update(*(self._state_causes[stream] for stream in self._streams))
        self.islands = [Island(system, set(g), read, self._open_values, purity) for g in groups]
        self._probes = [
            Probe(c, system, self.islands, shelter.swayed) if c else None for c in conditions
        ]
        self._responses = [index for index, goal in enumerate(goals) if goal.overdue]
        self._deadlock = sum(1 << index for index, goal in enumerate(goals) if goal.is_deadlock)
        self._crash = sum(1 << index for index, goal in enumerate(goals) if goal.is_crash)
        self._failing: set[int] = set()  # the islands in which a machine has been seen to fail
        self._timeline = Timeline(system.timeline, read | {*self._streams, *self._island_of})
        self._event = Numbering()
        self._effects: dict[Hashable, list[Effect]] = {}
        self._truths: dict[tuple[int, ...], int] = {}
        self._others: dict[tuple[int, ...], tuple[Pairs, Pairs]] = {}
        self._deadlines = [self.deadline(index) for index in self._responses]
        self._transit = Transit(self.channels, self._event, failures, trips)

    def event(self, number: int) -> Event:
        event: Event = self._event.items[number]
        return event

    def deadline(self, goal: int) -> int:
        return self._event(Event(Kind.DEADLINE, goal))

    def values(self, state: State) -> dict[str, Value]:
        parts = (island.values[n] for island, n in zip(self.islands, state.locals, strict=True))
        return {ref: value for part in parts for ref, value in part.items()}

    def failure(self, state: State) -> InputError | None:
        """What a machine raised on the way into the state, which then has no events."""
        for index in self._failing:
            if failure := self.islands[index].failures.get(state.locals[index]):
                return failure
        return None

    def reached(self, state: State) -> int:
        """A bit for each goal that the state meets."""
        if self.failure(state):
            return self._crash
        bits = self._truth(state.locals) & ~(-1 << len(self.goals))
        if self._deadlock and all(map(self.is_passive, state.clocks)) and self.is_waiting(state):
            bits |= self._deadlock
        return bits

    def is_waiting(self, state: State) -> bool:
        return any(island.waiting[n] for island, n in zip(self.islands, state.locals, strict=True))

    def waiters(self, state: State) -> list[Node]:
        pairs = zip(self.islands, state.locals, strict=True)
        return [node for island, local in pairs for node in island.waiting[local]]

    def starts(self) -> list[Move]:
        clocks: Clocks = {}
        self._schedule(clocks, self._timeline.first())
        channels = self._transit.start(clocks)
        options = [
            [self._effect(index, None, outcome) for outcome in island.start()]
            for index, island in enumerate(self.islands)
        ]
        ways = prod(map(len, options))
        if ways > _MOST_OPEN_STARTS and any(island.is_open for island in self.islands):
            raise TooOpen("unconstrained IEDs can start the others in too many ways")
        return self._moves(None, channels, clocks, options)

    def events(self, state: State) -> list[tuple[int, int]]:
        """Each event that the state has, after the number of its clock in the state's zone."""
        if self.failure(state):
            return []
        if state.channels not in self._others:
            self._others[state.channels] = self._other_events(state)
        (untimed, instead), clocks = self._others[state.channels], state.clocks
        events = [*enumerate(clocks, 1), *untimed]
        if instead:
            events += [(clocks.index(c) + 1, event) for c, event in instead if c in clocks]
        return events

    def moves(self, state: State, number: int) -> list[Move]:
        kind, subject, detail = self._event.items[number]
        clocks: Clocks = {clock: i for i, clock in enumerate(state.clocks, 1)}
        clocks.pop(number, None)
        channels = list(state.channels)
        options: list[list[Effect]] = []
        if kind is Kind.TIMER:
            options = [self._step(state, subject, Island.expire, detail)]
        elif kind is Kind.DISTURBANCE:
            options = [self._step(state, subject, Island.disturb)]
        elif kind is Kind.TIMELINE:
            self._schedule(clocks, self._timeline.after((subject, detail)))
            action = self._timeline.actions[subject]
            if action.kind in ("enable", "disable"):
                self._switch(state, channels, clocks, action)
            elif action.kind in UPSETS:
                self._transit.upset(channels, clocks, action)
                options = [self._restart(state, clocks, action.target)] if action.target else []
            else:
                options = self._perform(state, action)
        elif kind not in (Kind.DEADLINE, Kind.CATCH_UP):
            after = self._transit.advance(channels, clocks, self._event.items[number])
            if after is None:
                return []
            if kind in NEWS or kind in LOSSES:
                island = self._island_of[self.channels[subject].subscription.ied]
                lost = kind in LOSSES
                options = [self._step(state, island, self._hear, subject, after.held, lost)]
        return self._moves(state, channels, clocks, options)

    def _open_values(self, node: Node, connection: Connection) -> Sequence[Value] | None:
        """What an input may hold if it is open. Empty if only its events are, and None if not."""
        stream, shelter = connection.stream, self._shelter
        if stream is None:
            return None
        if self.system.streams[stream].ied not in self._island_of:
            return input_domain(self.system, connection)
        if not any((s.ied, s.stream) == (node.ied, stream) for s in shelter.rough):
            return None
        return input_domain(self.system, connection) if connection.source in shelter.swayed else ()

    def is_passive(self, clock: int) -> bool:
        """Whether the event is no way out of a deadlock."""
        kind, subject, detail = self._event.items[clock]
        if kind is Kind.TIMER:
            nodes = self.islands[subject].nodes
            return any(node.ref == detail[0] and node.machine.environment for node in nodes)
        if kind is Kind.TIMELINE:
            return self._timeline.actions[subject].every is not None
        return kind in (Kind.DEADLINE, Kind.WINDOW, Kind.PERIOD)

    def _other_events(self, state: State) -> tuple[Pairs, Pairs]:
        """Those that need no clock, and those that can take the place of another event."""
        others = list(self._transit.other_events(state.channels))
        opened = (index for index, island in enumerate(self.islands) if island.is_open)
        others += [(None, Event(Kind.DISTURBANCE, index)) for index in opened]
        untimed = [(AT_ANY_TIME, self._event(event)) for own, event in others if own is None]
        return untimed, [(own, self._event(event)) for own, event in others if own is not None]

    def _hear(
        self, island: Island, local: int, index: int, view: View | None, lost: bool
    ) -> list[Outcome]:
        channel = self.channels[index]
        leaves = None if view is None else dict(zip(channel.refs, view, strict=True))
        return island.hear(local, channel.subscription, leaves, lost)

    def _schedule(self, clocks: Clocks, turns: list[tuple[tuple[int, int], int]]) -> None:
        for turn, wait in turns:
            clocks[self._event(Event(Kind.TIMELINE, *turn))] = Span(wait, wait)

    def _switch(self, state: State, channels: list[int], clocks: Clocks, action: Action) -> None:
        values = self.values(state)
        for index, channel in enumerate(self.channels):
            if channel.subscription.stream != action.target:
                continue
            if action.kind == "disable":
                self._transit.disable(channels, clocks, index)
            else:
                view = exact(values[ref] for ref in channel.refs)
                self._transit.enable(channels, clocks, index, view)

    def _restart(self, state: State, clocks: Clocks, ied: str) -> list[Effect]:
        index = self._island_of[ied]
        nodes = {node.ref for node in self.islands[index].nodes if node.ied == ied}
        for clock, event in zip(state.clocks, map(self.event, state.clocks), strict=True):
            if event.kind is Kind.TIMER and event.detail[0] in nodes:
                del clocks[clock]
        local = state.locals[index]
        outcomes = self.islands[index].restart(local, ied)
        return [self._effect(index, local, outcome, restarted=ied) for outcome in outcomes]

    def _perform(self, state: State, action: Action) -> list[list[Effect]]:
        writes: dict[int, dict[str, Value]] = {}
        for ref in action.values or [action.target] * (action.kind == "toggle"):
            island = self._island_of.get(owner(self.system, ref))
            if island is not None:
                values = self.islands[island].values[state.locals[island]]
                if ref in values:
                    value = action.values[ref] if action.values else toggled(values[ref])
                    writes.setdefault(island, {})[ref] = value
        return [
            self._step(state, island, Island.write, tuple(values), exact(values.values()))
            for island, values in writes.items()
        ]

    def _step(
        self, state: State, index: int, take: Callable[..., list[Outcome]], *arguments: Hashable
    ) -> list[Effect]:
        local = state.locals[index]
        key = index, local, take, arguments
        effects = self._effects.get(key)
        if effects is None:
            outcomes = take(self.islands[index], local, *arguments)
            effects = self._effects[key] = [self._effect(index, local, o) for o in outcomes]
        return effects

    def _effect(
        self, index: int, local: int | None, outcome: Outcome, restarted: str | None = None
    ) -> Effect:
        island = self.islands[index]
        if outcome.local in island.failures:
            self._failing.add(index)
            return Effect(index, outcome, (), (), ())
        old, new = {} if local is None else island.values[local], island.values[outcome.local]

        def changed(publisher: str, refs: Iterable[str]) -> bool:
            is_anew = local is None or publisher == restarted
            return is_anew or any(old[r] is not new[r] and old[r] != new[r] for r in refs)

        streams = tuple(
            stream
            for stream, publisher in self._streams.items()
            if self._island_of[publisher] == index
            and changed(publisher, self._state_causes[stream])
        )
        views = []
        for number, channel in enumerate(self.channels):
            if channel.subscription.stream in streams and changed(channel.publisher, channel.refs):
                view = exact(new[ref] for ref in channel.refs)
                if local is not None or view != channel.unnoticed:
                    views.append((number, view))
        timers = [(timer, span) for timer, span in outcome.timers if timer[0] not in self._asleep]
        clocks = [(self._event(Event(Kind.TIMER, index, timer)), span) for timer, span in timers]
        return Effect(index, outcome, tuple(clocks), streams, tuple(views))

    def _moves(
        self, before: State | None, channels: list[int], clocks: Clocks, options: list[list[Effect]]
    ) -> list[Move]:
        if len(options) > 1 and (ways := prod(map(len, options))) > _MOST_WAYS:
            raise LimitReached(f"machines that choose at once can do so in {ways:,} ways")
        moves = [self._move(before, channels, clocks, effects) for effects in product(*options)]
        return [m for move in moves for m in self._on_frames(move)] if self._arrivals else moves

    def _on_frames(self, move: Move) -> list[Move]:
        times = {
            place: self._arrivals[event.subject]
            for place, event in enumerate(map(self.event, move.target.clocks))
            if event.kind is Kind.DELIVERY and self._arrivals[event.subject]
            if isinstance(move.layout[place], Span)
        }
        return [move._replace(layout=layout) for layout in with_each_time(move.layout, times)]

    def _move(
        self,
        before: State | None,
        channels: list[int],
        clocks: Clocks,
        effects: tuple[Effect, ...],
    ) -> Move:
        locals_ = list(before.locals) if before else [0] * len(self.islands)
        channels, clocks = channels.copy(), clocks.copy()
        for effect in effects:
            locals_[effect.island] = effect.outcome.local
            for clock, span in effect.clocks:
                if span is None:
                    clocks.pop(clock, None)
                else:
                    clocks[clock] = span
            for index, view in effect.views:
                self._transit.send(channels, clocks, index, view)
        after = tuple(locals_)
        if self._responses:
            self._oblige(clocks, self._truth(before.locals) if before else 0, self._truth(after))
        order = tuple(sorted(clocks))
        target = State(after, tuple(channels), order)
        return Move(target, tuple([clocks[clock] for clock in order]), effects)

    def _oblige(self, clocks: Clocks, before: int, after: int) -> None:
        """Opens and closes obligations. One is open while its deadline's clock runs."""
        when = 1 << len(self.goals)
        for index, deadline in zip(self._responses, self._deadlines, strict=True):
            if after & when << 1:
                clocks.pop(deadline, None)
            elif after & ~before & when and deadline not in clocks:
                response = self.goals[index].overdue
                assert response
                # `within` is inclusive, and every bound is whole nanoseconds.
                clocks[deadline] = Span.of(response.within + 1)
            when <<= 2

    def _truth(self, locals_: tuple[int, ...]) -> int:
        bits = self._truths.get(locals_)
        if bits is None:
            true = (1 << i for i, probe in enumerate(self._probes) if probe and probe(locals_))
            bits = self._truths[locals_] = sum(true)
        return bits

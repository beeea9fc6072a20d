"""Searching a world for its goals.

The first search keeps one convex hull of zones for each discrete state. It finds every reachable
state and perhaps more, so what it does not find is out of reach. The second keeps exact zones, and
is needed only for a goal that the first found by a path that turned out to be impossible.
"""

import heapq
import itertools
from collections import deque
from collections.abc import Callable, Iterator
from typing import NamedTuple

from goosesim.engines.verification.events import Kind
from goosesim.engines.verification.world import Effect, Move, State, World
from goosesim.engines.verification.zones import (
    AT_ANY_TIME,
    NO_CLOCKS,
    Firing,
    Layout,
    Zone,
    hull,
    includes,
    lets_time_pass,
)

START = -1


class Edge(NamedTuple):
    source: int  # or START
    clock: int
    event: int  # or START
    target: int
    layout: Layout
    effects: tuple[Effect, ...]
    goals: int  # a bit for each that taking it meets


class Explorer:
    """`tick` is called for each zone expanded, with the number of states or zones that are new."""

    def __init__(self, world: World, tick: Callable[[int], None]) -> None:
        self.world = world
        self.states: list[State] = []
        self.hulls: list[Zone] = []
        self.edge_count = 0
        self._tick = tick
        self._numbers: dict[State, int] = {}
        self._parents: list[Edge] = []
        self._reached: list[int] = []
        self._edges: list[dict[int, list[Edge]]] = []  # by state and event, made when first needed
        self._layouts: dict[Layout, Layout] = {}
        self._starts = [self.edge(START, AT_ANY_TIME, START, move) for move in world.starts()]

    def over_approximate(self) -> Iterator[Edge]:
        """Yields edges that meet a goal, as it comes to them. `path_to` leads to each."""
        hulls, parents = self.hulls, self._parents
        # States are swept in the order found, so that most zones have grown before they are used.
        sweep: list[int] = []
        next_sweep: set[int] = set()
        queued: set[int] = set()
        source, arrivals = START, self._first_zones()
        while True:
            known = len(hulls)
            for edge, zone in arrivals:
                target = edge.target
                if edge.goals:
                    yield edge
                if target == len(hulls):
                    hulls.append(zone)
                    parents.append(edge)
                elif includes(hulls[target], zone):
                    continue
                else:
                    hulls[target] = hull(hulls[target], zone)
                if target <= source:
                    next_sweep.add(target)
                elif target not in queued:
                    queued.add(target)
                    heapq.heappush(sweep, target)
            self._tick(len(hulls) - known)
            if not sweep:
                if not next_sweep:
                    return
                sweep, queued, next_sweep = sorted(next_sweep), next_sweep, set()
            source = heapq.heappop(sweep)
            queued.discard(source)
            arrivals = self._successors(source, hulls[source])

    def path_to(self, last: Edge) -> list[Edge]:
        """The way by which `over_approximate` first came to an edge. Time may not allow it."""
        edges = [last]
        while edges[-1].source != START:
            edges.append(self._parents[edges[-1].source])
        return edges[::-1]

    def path_into(self, state: int) -> list[Edge]:
        return self.path_to(self._parents[state])

    def edges_from(self, state: int) -> list[Edge]:
        """Those that a search has taken."""
        return list(itertools.chain.from_iterable(self._edges[state].values()))

    def exact(self, goal: int | None) -> Iterator[list[Edge]]:
        """Yields the paths to a goal that time allows, or with None, one to every zone.

        For a goal, `over_approximate` must have run to its end: its graph guides the search.
        """
        distances = None if goal is None else self._distances(1 << goal)
        zones: dict[int, list[Zone]] = {}
        frontier: list[tuple[int, int, Zone, _Trail]] = []
        order = itertools.count()
        trail: _Trail | None = None
        arrivals = self._first_zones()
        while True:
            new = 0
            for edge, zone in arrivals:
                step = _Trail(edge, trail, trail.length + 1 if trail else 1)
                if goal is not None and edge.goals >> goal & 1:
                    yield step.path()
                if distances is not None and edge.target not in distances:
                    continue
                seen = zones.setdefault(edge.target, [])
                if not any(includes(other, zone) for other in seen):
                    seen[:] = [other for other in seen if not includes(zone, other)] + [zone]
                    new += 1
                    # Weighted toward the goal: a path need not be the very shortest.
                    estimate = step.length + (2 * distances[edge.target] if distances else 0)
                    heapq.heappush(frontier, (estimate, next(order), zone, step))
                    if goal is None:
                        yield step.path()
            self._tick(new)
            if not frontier:
                return
            _, _, zone, trail = heapq.heappop(frontier)
            is_covered = not any(other is zone for other in zones[trail.edge.target])
            arrivals = iter(()) if is_covered else self._successors(trail.edge.target, zone)

    def worst_response(self, goal: int) -> int:
        """A bound on a response's time, once `over_approximate` has shown it is never overdue."""
        response, worst = self.world.goals[goal].overdue, 0
        assert response
        deadline = self.world.deadline(goal)
        for state, zone, edges in zip(self.states, self.hulls, self._edges, strict=True):
            if deadline in state.clocks:
                clock = state.clocks.index(deadline) + 1
                if any(clock not in edge.layout for made in edges.values() for edge in made):
                    left = Firing(zone, self._followed(state)).least_left(clock)
                    worst = max(worst, response.within + 1 - left)
        return min(worst, response.within)

    def can_stop_time(self) -> bool:
        """Whether `over_approximate` found a loop that takes no time and has no way out."""
        stuck = {
            number
            for number, (state, zone) in enumerate(zip(self.states, self.hulls, strict=True))
            if state.waking or not lets_time_pass(zone, self._followed(state))
        }
        sources: dict[int, list[int]] = {}
        for state in stuck:
            for edge in itertools.chain.from_iterable(self._edges[state].values()):
                sources.setdefault(edge.target, []).append(state)
        ways_out = [state for state in sources if state not in stuck]
        for state in ways_out:
            freed = stuck.intersection(sources.get(state, ()))
            stuck -= freed
            ways_out += freed
        return bool(stuck)

    def _followed(self, state: State) -> list[int]:
        return [clock for clock, _ in self.world.events(state) if clock != AT_ANY_TIME]

    def _first_zones(self) -> Iterator[tuple[Edge, Zone]]:
        return ((e, Firing(NO_CLOCKS).after(AT_ANY_TIME, e.layout)) for e in self._starts)

    def _successors(self, source: int, zone: Zone) -> Iterator[tuple[Edge, Zone]]:
        state, known = self.states[source], self._edges[source]
        events = self.world.events(state)
        firing = Firing(zone, [clock for clock, _ in events if clock] if state.lagging else None)
        for clock, event in events:
            if firing.can_fire(clock):
                edges = known.get(event)
                if edges is None:
                    moves = self.world.moves(state, event)
                    edges = known[event] = [self.edge(source, clock, event, m) for m in moves]
                for edge in edges:
                    yield edge, firing.after(clock, edge.layout)

    def edge(self, source: int, clock: int, event: int, move: Move) -> Edge:
        """Numbers the move's target, if it is new."""
        target = self._numbers.setdefault(move.target, len(self.states))
        if target == len(self.states):
            self.states.append(move.target)
            self._reached.append(self.world.reached(move.target))
            self._edges.append({})
        self.edge_count += 1
        goals = self._reached[target]
        if event != START and (cause := self.world.event(event)).kind is Kind.DEADLINE:
            goals |= 1 << cause.subject
        layout = self._layouts.setdefault(move.layout, move.layout)
        return Edge(source, clock, event, target, layout, move.effects, goals)

    def _distances(self, goal: int) -> dict[int, int]:
        """From each state that has a way to the goal, the fewest moves that it takes."""
        sources: dict[int, list[int]] = {}
        distances: dict[int, int] = {}
        for by_event in self._edges:
            for edge in itertools.chain.from_iterable(by_event.values()):
                sources.setdefault(edge.target, []).append(edge.source)
                if edge.goals & goal:
                    distances[edge.source] = 1
        queue = deque(distances)
        while queue:
            state = queue.popleft()
            for source in sources.get(state, ()):
                if source not in distances:
                    distances[source] = distances[state] + 1
                    queue.append(source)
        return distances


class _Trail(NamedTuple):
    edge: Edge
    before: "_Trail | None"
    length: int

    def path(self) -> list[Edge]:
        edges, trail = [self.edge], self.before
        while trail:
            edges.append(trail.edge)
            trail = trail.before
        return edges[::-1]

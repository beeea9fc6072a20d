"""Deadlock in a system that never comes to rest, as when a timer ticks for ever.

A wait can be endless only on a cycle of states that no pending event is bound to end. From such
states the system is explored again, with the outside world at a standstill. A machine is stuck if
nothing then leads to an answer. It is not, if no timing can keep its answer away for ever.
"""

import math
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from typing import NamedTuple

from goosesim.engines.verification.cycles import cyclic_components, reachable, reversed_graph
from goosesim.engines.verification.events import Kind, Numbering
from goosesim.engines.verification.explorer import Edge, Explorer
from goosesim.engines.verification.influence import Influence
from goosesim.engines.verification.world import State, World
from goosesim.engines.verification.zones import AT_ANY_TIME, Firing, Zone, hull, includes
from goosesim.model.model import Node
from plant import Span

_ANSWERED = -1  # in the place of a state


class Wait(NamedTuple):
    """A machine that is stuck, and the longest time that any timer then takes."""

    node: str
    longest_timer: int


class EndlessWaits(NamedTuple):
    stuck: dict[int, Wait]  # by the explorer's state
    unsure: list[str]  # the machines that may wait for ever, with unlucky timing


def restless_states(explorer: Explorer) -> list[int]:
    """Of a finished search: the states among which some machine may go on waiting for ever."""
    world, states = explorer.world, explorer.states
    edges = {n: explorer.edges_from(n) for n, state in enumerate(states) if world.is_waiting(state)}
    graph = {number: {edge.target for edge in found} for number, found in edges.items()}
    restless: list[int] = []
    for component in cyclic_components(graph):
        inside = (
            edge for number in component for edge in edges[number] if edge.target in component
        )
        if not _must_end(world, states, inside):
            restless += component
    return sorted(restless)


def endless_waits(
    explorer: Explorer, world: World, restless: Collection[int], tick: Callable[[int], None]
) -> EndlessWaits:
    """`world` is the explorer's, with no reduction."""
    found = EndlessWaits({}, [])
    waiters = {number: world.waiters(explorer.states[number]) for number in restless}
    for node in dict.fromkeys(node for nodes in waiters.values() for node in nodes):
        still = _Standstill(world, node)
        starts = {
            number: still.enter(explorer.states[number], explorer.hulls[number])
            for number in restless
            if node in waiters[number]
        }
        still.explore(tick)
        hopeful, wait = still.hopeful(), Wait(node.ref, still.longest_timer())
        found.stuck.update({n: wait for n, start in starts.items() if start not in hopeful})
        if len(hopeful) < len(still.states) or still.can_starve():
            found.unsure.append(node.ref)
    return found


def _must_end(world: World, states: Sequence[State], edges: Iterable[Edge]) -> bool:
    """Whether some clock runs on through all the edges, so that its time must come."""
    running: set[int] | None = None
    for edge in edges:
        before, after = states[edge.source].clocks, states[edge.target].clocks
        pairs = zip(after, edge.layout, strict=True)
        kept = {clock for clock, was in pairs if isinstance(was, int) and before[was - 1] == clock}
        running = (
            {c for c in kept if not world.is_passive(c)} if running is None else running & kept
        )
        if not running:
            return False
    return True


class _Standstill:
    """What can follow while a machine waits, if nothing more comes from the outside world."""

    def __init__(self, world: World, node: Node) -> None:
        self._world, self._node = world, node
        self._number = Numbering()
        self.states: list[State] = self._number.items
        self._hulls: dict[int, Zone] = {}
        self._pending: dict[int, None] = {}
        self._edges: dict[int, dict[int, list[Edge]]] = {}  # by state and event
        self._island = next(i for i, island in enumerate(world.islands) if node in island.nodes)
        heard = Influence(world.system).cone(c.source for c in node.inputs if c.source).refs
        self._questions = [a.ref for a in node.outputs.values() if a.ref in heard]

    def enter(self, state: State, zone: Zone) -> int:
        """Takes in a state, less the clocks that stand still."""
        places = [p for p, clock in enumerate(state.clocks, 1) if not self._world.is_passive(clock)]
        size = math.isqrt(len(zone))
        zone = [zone[row * size + column] for row in (0, *places) for column in (0, *places)]
        number = self._number(state._replace(clocks=tuple(state.clocks[p - 1] for p in places)))
        known = self._hulls.get(number)
        if known is None or not includes(known, zone):
            self._hulls[number] = zone if known is None else hull(known, zone)
            self._pending[number] = None
        return number

    def explore(self, tick: Callable[[int], None]) -> None:
        counted = 0
        while self._pending:
            source = next(iter(self._pending))
            del self._pending[source]
            firing, self._edges[source] = Firing(self._hulls[source]), {}
            for clock, event in self._world.events(self.states[source]):
                if clock != AT_ANY_TIME and firing.can_fire(clock):
                    self._edges[source][event] = self._follow(source, clock, event, firing)
            tick(len(self.states) - counted)
            counted = len(self.states)

    def hopeful(self) -> set[int]:
        """The states from which something leads to an answer."""
        graph = _graph(self._edges)
        return reachable(reversed_graph(graph), (n for n in graph if _ANSWERED in graph[n]))

    def can_starve(self) -> bool:
        """Whether some timing keeps the answer away for ever, whatever the machines choose."""
        system = self._world.system
        # These choose among what might happen, and not among what can.
        guesses = system.spec.verify.stand_ins or any(n.machine.integrates() for n in system.nodes)
        stays = any if guesses else all
        pending = [self._edges]
        while pending:
            edges = pending.pop()
            for component in cyclic_components(_graph(edges)):
                inside = {
                    number: {
                        event: [edge for edge in found if edge.target in component]
                        for event, found in edges[number].items()
                        if stays(edge.target in component for edge in found)
                    }
                    for number in component
                }
                if inside != {number: edges[number] for number in component}:
                    pending.append(inside)
                    continue
                every = (edge for by in inside.values() for found in by.values() for edge in found)
                if not _must_end(self._world, self.states, every):
                    return True
        return False

    def longest_timer(self) -> int:
        edges = (edge for by in self._edges.values() for found in by.values() for edge in found)
        return max(
            (o.high for edge in edges for o in edge.layout if isinstance(o, Span)), default=0
        )

    def _follow(self, source: int, clock: int, event: int, firing: Firing) -> list[Edge]:
        state, edges = self.states[source], []
        for target, layout, _ in self._world.moves(state, event):
            number = _ANSWERED
            if not self._is_answered(state, target, event):
                number = self.enter(target, firing.after(clock, layout))
                pairs = zip(target.clocks, layout, strict=True)
                layout = tuple(was for each, was in pairs if not self._world.is_passive(each))
            edges.append(Edge(source, clock, event, number, layout, (), 0))
        return edges

    def _is_answered(self, before: State, after: State, event: int) -> bool:
        """It stops waiting, or it hears something and asks anew in the same step."""
        world, node = self._world, self._node
        if world.failure(after) or node not in world.waiters(after):
            return True
        island = world.islands[self._island]
        old, new = before.locals[self._island], after.locals[self._island]
        kind, _, timer = world.event(event)
        return (
            not (kind is Kind.TIMER and timer[0] == node.ref)
            and island.inputs(node, old) != island.inputs(node, new)
            and any(island.values[old][ref] != island.values[new][ref] for ref in self._questions)
        )


def _graph(edges: Mapping[int, Mapping[int, list[Edge]]]) -> dict[int, set[int]]:
    return {n: {e.target for found in by.values() for e in found} for n, by in edges.items()}

"""A network's equipment, joined up: numbered nodes, and the branches between them."""

import cmath
import difflib
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from plant.grid.equipment import (
    Branch,
    Bus,
    Equipment,
    Fault,
    Line,
    Load,
    Source,
    Spot,
    Switch,
    Transformer,
    windings,
)

_ALONG_DIGITS = 4  # so that no section of a line is too short to solve
_MOST_RATING_ERROR = 0.25


class LayoutError(ValueError):
    def __init__(self, item: Equipment, key: str, cause: str) -> None:
        super().__init__(cause)
        self.item, self.key = item, key


class Edge(NamedTuple):
    """A switch, a transformer, or the `share` of a line between two places."""

    item: Switch | Transformer | Line
    start: int
    end: int
    share: float = 1


class Topology(NamedTuple):
    """All that a solution depends on."""

    closed: frozenset[str]  # switches, and earth switches
    faults: frozenset[str]
    sources: tuple[float | None, ...]  # per unit, or None if it is out of service
    loads: tuple[float, ...]  # the factor on each


class Layout:
    """Raises LayoutError if the equipment does not fit together."""

    def __init__(self, equipment: Sequence[Equipment]) -> None:
        self._named: dict[str, Equipment] = {}
        for item in equipment:
            if self._named.setdefault(item.name, item) is not item:
                raise LayoutError(item, "name", f"the name {item.name!r} is used twice")
        buses = [item for item in equipment if isinstance(item, Bus)]
        self.kv = [bus.kv for bus in buses]  # by node
        self.buses = {bus.name: node for node, bus in enumerate(buses)}
        self.edges: list[Edge] = []
        # The node at which a piece of equipment ends, by its name and that of the bus.
        self._terminals = {
            (item.name, bus): self._bus(item, key, bus)
            for item in equipment
            for key, bus in _buses_of(item)
        }
        for item in equipment:
            if isinstance(item, Switch):
                self._insert(item)
        self._cuts: dict[str, dict[float, int]] = {}
        self.spots = {s: self._spot(s) for s in equipment if isinstance(s, Spot)}
        self.sources = {s: self._end(s) for s in equipment if isinstance(s, Source)}
        self.loads = {s: self._end(s) for s in equipment if isinstance(s, Load)}
        for item in equipment:
            if isinstance(item, Line | Transformer):
                self._join(item)
        self.unloaded = self._unloaded_voltages()

    def islands(self, topology: Topology) -> Iterator[tuple[set[int], list[Edge]]]:
        """The parts that a source feeds."""
        edges = [
            e
            for e in self.edges
            if not isinstance(e.item, Switch) or e.item.name in topology.closed
        ]
        onward, seen = _by_node(edges), set[int]()
        for node, per_unit in zip(self.sources.values(), topology.sources, strict=True):
            if per_unit is not None and node not in seen:
                nodes = {node, *(far for _, _, far in _walk(node, onward))}
                seen |= nodes
                yield nodes, [edge for edge in edges if edge.start in nodes]

    def short_circuits(self, topology: Topology, nodes: set[int]) -> dict[Fault, int]:
        """The faults among `nodes`. A closed earth switch is one."""
        return {
            _as_fault(spot): node
            for spot, node in self.spots.items()
            if node in nodes and (spot.name in topology.faults or spot.name in topology.closed)
        }

    def rated_kv(self, transformer: Transformer) -> tuple[float, float]:
        first, second = (self.kv[self.buses[bus]] for bus in (transformer.start, transformer.end))
        return transformer.from_kv or first, transformer.to_kv or second

    def _bus(self, item: Equipment, key: str, name: str) -> int:
        if name not in self.buses:
            raise LayoutError(item, key, _unknown("bus", name, self.buses))
        return self.buses[name]

    def _new_node(self, beside: int) -> int:
        self.kv.append(self.kv[beside])
        return len(self.kv) - 1

    def _end(self, item: Equipment) -> int:
        return self._terminals[item.name, _buses_of(item)[-1][1]]

    def _insert(self, switch: Switch) -> None:
        start, end = switch.start, switch.end
        for key, name in (("from", start), ("to", end)):
            if name not in self._named:
                raise LayoutError(switch, key, _unknown("bus or equipment", name, self._named))
        if start in self.buses and end in self.buses:
            self._add(Edge(switch, self.buses[start], self.buses[end]))
            return
        terminal = (end, start) if start in self.buses else (start, end)
        if terminal not in self._terminals:
            cause = "a switch joins two buses, or a bus and equipment that is at that bus"
            raise LayoutError(switch, "to", f"{start} does not meet {end}: {cause}")
        inner = self._terminals[terminal]
        outer = self._terminals[terminal] = self._new_node(inner)
        self._add(Edge(switch, *((inner, outer) if start in self.buses else (outer, inner))))

    def _spot(self, spot: Spot) -> int:
        host = self._named.get(spot.at)
        if host is None or isinstance(host, Switch | Spot):
            places = [*self.buses, *(name for name, _ in self._terminals)]
            raise LayoutError(spot, "at", _unknown("place", spot.at, places))
        if isinstance(host, Line):
            cuts = self._cuts_of(host)
            along = 0.5 if spot.along is None else round(spot.along, _ALONG_DIGITS)
            if along not in cuts:
                cuts[along] = self._new_node(cuts[0])
            return cuts[along]
        if spot.along is not None:
            raise LayoutError(spot, "along", f"{spot.at} is no line")
        return self.buses[spot.at] if isinstance(host, Bus) else self._end(host)

    def _cuts_of(self, branch: Branch) -> dict[float, int]:
        start, end = (self._terminals[branch.name, bus] for bus in (branch.start, branch.end))
        return self._cuts.setdefault(branch.name, {0: start, 1: end})

    def _join(self, branch: Line | Transformer) -> None:
        for (near, start), (far, end) in pairwise(sorted(self._cuts_of(branch).items())):
            self._add(Edge(branch, start, end, far - near))

    def _add(self, edge: Edge) -> None:
        item, first, second = edge.item, self.kv[edge.start], self.kv[edge.end]
        if item.start == item.end:
            raise LayoutError(item, "to", f"{item.name} begins and ends at {item.end}")
        if isinstance(item, Transformer):
            sides = zip(("from_kv", "to_kv"), self.rated_kv(item), (first, second), strict=True)
            for key, rated, nominal in sides:
                if abs(rated / nominal - 1) > _MOST_RATING_ERROR:
                    raise LayoutError(item, key, f"{rated:g} kV does not fit a {nominal:g} kV bus")
        elif first != second:
            cause = f"{item.name} joins {first:g} kV to {second:g} kV, which needs a transformer"
            raise LayoutError(item, "to", cause)
        self.edges.append(edge)

    def _unloaded_voltages(self) -> list[complex]:
        """Per unit, as the transformers' ratios and clocks make them. Sources keep in step."""
        voltages: dict[int, complex] = {}
        onward = _by_node(self.edges)
        for first in (*self.sources.values(), *range(len(self.kv))):
            if first in voltages:
                continue
            voltages[first] = 1
            for edge, near, far in _walk(first, onward):
                ratio = self._ratio(edge)
                voltages[far] = voltages[near] * (ratio if near == edge.start else 1 / ratio)
        return [voltages[node] for node in range(len(self.kv))]

    def _ratio(self, edge: Edge) -> complex:
        if not isinstance(edge.item, Transformer):
            return 1
        first, second = self.rated_kv(edge.item)
        size = (second / self.kv[edge.end]) / (first / self.kv[edge.start])
        return cmath.rect(size, -math.radians(30 * windings(edge.item.vector_group)[2]))


def _as_fault(spot: Spot) -> Fault:
    return spot if isinstance(spot, Fault) else Fault.model_validate(dict(spot))


def _buses_of(item: Equipment) -> list[tuple[str, str]]:
    """Each key that names a bus, and that bus."""
    if isinstance(item, Branch):
        return [("from", item.start), ("to", item.end)]
    return [("bus", item.bus)] if isinstance(item, Source | Load) else []


def _by_node(edges: Iterable[Edge]) -> dict[int, list[Edge]]:
    onward: dict[int, list[Edge]] = {}
    for edge in edges:
        for node in (edge.start, edge.end):
            onward.setdefault(node, []).append(edge)
    return onward


def _walk(first: int, onward: Mapping[int, list[Edge]]) -> Iterator[tuple[Edge, int, int]]:
    """The edges by which new nodes are reached, each with its near node and its far one."""
    reached, seen = [first], {first}
    for near in reached:
        for edge in onward.get(near, ()):
            far = edge.end if edge.start == near else edge.start
            if far not in seen:
                seen.add(far)
                reached.append(far)
                yield edge, near, far


def _unknown(what: str, name: str, known: Iterable[str]) -> str:
    nearest = difflib.get_close_matches(name[:64], list(known), n=1, cutoff=0.5)
    return f"unknown {what} {name!r}" + (f". Did you mean {nearest[0]!r}?" if nearest else "")

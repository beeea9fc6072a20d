"""Solves one topology with power-grid-model: by load flow, or with a fault by IEC 60909."""

import cmath
import itertools
import math
from collections.abc import Iterator, Mapping
from typing import Any

import power_grid_model as pgm
from power_grid_model.errors import PowerGridError  # type: ignore[attr-defined]

from plant.grid.equipment import Fault, Line, Switch, Transformer, windings
from plant.grid.layout import Edge, Layout, Topology
from plant.grid.readings import Phases, Readings, at_bus, balanced, flow, largest

_Row = dict[str, Any]

_C_MAX = 1.1  # IEC 60909's voltage factor, which power-grid-model applies to every source
_STIFF = 1e6  # in a load flow a source holds its voltage, so its impedance is cut by this factor
_STRAY_VA = 1e-3  # a trace of capacitance to earth, without which an isolated neutral is singular
_BOLTED_OHMS = 1e-6
_WINDINGS = {"y": "wye", "yn": "wye_n", "d": "delta", "z": "zigzag", "zn": "zigzag_n"}


def solve(layout: Layout, topology: Topology) -> Readings:
    """The outputs of all that is live. Raises ValueError if there is no solution."""
    readings: Readings = {}
    for nodes, edges in layout.islands(topology):
        faults = layout.short_circuits(topology, nodes)
        island = (_Faulted if faults else _Healthy)(layout, topology, nodes, edges, faults)
        try:
            island.calculate()
        except PowerGridError as error:
            cause = "has no short-circuit solution" if faults else "cannot carry its load"
            closed = ", ".join(e.item.name for e in edges if isinstance(e.item, Switch)) or "none"
            raise ValueError(
                f"the network {cause}, with these switches closed: {closed}"
            ) from error
        for name, values in island.readings():
            readings |= {f"{name}.{key}": value for key, value in values.items()}
    return readings


class _Island:
    """Live nodes as power-grid-model's tables. A subclass says which calculation is made."""

    def __init__(
        self,
        layout: Layout,
        topology: Topology,
        nodes: set[int],
        edges: list[Edge],
        faults: Mapping[Fault, int],
    ) -> None:
        self.layout, self.topology, self.nodes = layout, topology, nodes
        self.edges, self.faults = edges, faults
        self.results: Any = None
        self._tables: dict[str, list[_Row]] = {}
        self._rows: dict[object, tuple[str, int]] = {}
        self._ids = itertools.count(len(layout.kv))

    def calculate(self) -> None:
        raise NotImplementedError

    def volts(self, node: int) -> Phases:
        raise NotImplementedError

    def amperes(self, key: object, node: int, side: str = "") -> Phases:
        raise NotImplementedError

    def polarising(self, node: int) -> complex:
        raise NotImplementedError

    def readings(self) -> Iterator[tuple[str, Readings]]:
        layout = self.layout
        for name, node in layout.buses.items():
            if node in self.nodes:
                yield name, at_bus(self.volts(node), layout.kv[node])
        for edge in self.edges[::-1]:  # of a line's sections, the first is to have the last word
            amperes = self.amperes(edge, edge.start, "_from")
            yield edge.item.name, flow(amperes, self.volts(edge.start), self.polarising(edge.start))
        for edge in self.edges:
            if not isinstance(edge.item, Switch):
                yield edge.item.name, {"to_current": largest(self.amperes(edge, edge.end, "_to"))}
        for item, node in (*layout.sources.items(), *layout.loads.items(), *self.faults.items()):
            if item in self._rows:
                yield item.name, {"current": largest(self.amperes(item, node))}
        for item, node in (*layout.loads.items(), *layout.spots.items()):
            if node in self.nodes:
                yield item.name, {"live": True}

    def add(self, table: str, key: object, **row: Any) -> None:
        rows = self._tables.setdefault(table, [])
        self._rows[key] = table, len(rows)
        rows.append({"id": next(self._ids), **row})

    def result(self, key: object) -> Any:
        table, index = self._rows[key]
        return self.results[table][index]

    def rated_volts(self, node: int) -> float:
        """With no load. On this base, sources at 1 per unit drive no current round a loop."""
        return 1000 * self.layout.kv[node] * abs(self.layout.unloaded[node])

    def model(self, short_circuit: bool) -> Any:
        for node in sorted(self.nodes):
            self.add("node", node, id=node, u_rated=self.rated_volts(node))
        for edge in self.edges:
            self._add_edge(edge, short_circuit)
        sources = zip(self.layout.sources.items(), self.topology.sources, strict=True)
        for (source, node), per_unit in sources:
            if node in self.nodes and per_unit is not None:
                size, angle = cmath.polar(self.layout.unloaded[node])
                factor = 1 / _C_MAX if short_circuit else _STIFF
                row = {
                    "u_ref": per_unit / size,
                    "u_ref_angle": angle,
                    "sk": source.short_circuit_mva * 1e6 * size**2 * factor,
                    "rx_ratio": source.r_to_x,
                    "z01_ratio": source.z0_to_z1,
                }
                self.add("source", source, node=node, status=1, **row)
        return pgm.PowerGridModel({name: _array(name, rows) for name, rows in self._tables.items()})

    def _add_edge(self, edge: Edge, short_circuit: bool) -> None:
        ends = {"from_node": edge.start, "to_node": edge.end, "from_status": 1, "to_status": 1}
        if isinstance(edge.item, Line):
            self.add("line", edge, **ends, **_line(edge.item, edge.share, short_circuit))
        elif isinstance(edge.item, Transformer):
            row = _transformer(edge.item, self.layout.rated_kv(edge.item), short_circuit)
            self.add("transformer", edge, **ends, **row)
        else:
            self.add("link", edge, **ends)


class _Healthy(_Island):
    def calculate(self) -> None:
        for (load, node), scale in zip(self.layout.loads.items(), self.topology.loads, strict=True):
            if node in self.nodes:
                kind, watts = pgm.LoadGenType.const_power, scale * 1e6
                if load.constant == "impedance":
                    kind = pgm.LoadGenType.const_impedance
                    watts *= abs(self.layout.unloaded[node]) ** 2
                power = {"p_specified": load.mw * watts, "q_specified": load.mvar * watts}
                self.add("sym_load", load, node=node, status=1, type=kind, **power)
        model = self.model(short_circuit=False)
        self.results = model.calculate_power_flow(error_tolerance=1e-6, max_iterations=50)

    def volts(self, node: int) -> Phases:
        return balanced(self.polarising(node))

    def polarising(self, node: int) -> complex:
        result = self.result(node)
        return cmath.rect(result["u"] / math.sqrt(3), result["u_angle"])

    def amperes(self, key: object, node: int, side: str = "") -> Phases:
        result = self.result(key)
        power = complex(result[f"p{side}"], result[f"q{side}"])
        return balanced((power / 3 / self.polarising(node)).conjugate())


class _Faulted(_Island):
    def calculate(self) -> None:
        # One calculation takes one kind of fault. Beside an earth fault, the others are shunts.
        earthed = any(fault.kind == "earth" for fault in self.faults)
        kind = pgm.FaultType.single_phase_to_ground if earthed else pgm.FaultType.three_phase
        phase = pgm.FaultPhase.a if earthed else pgm.FaultPhase.abc
        for fault, node in self.faults.items():
            ohms = max(fault.ohms, _BOLTED_OHMS)
            if earthed and fault.kind != "earth":
                self.add("shunt", fault, node=node, status=1, g1=1 / ohms, b1=0, g0=1 / ohms, b0=0)
            else:
                row = {"fault_type": kind, "fault_phase": phase, "r_f": ohms, "x_f": 0}
                self.add("fault", fault, fault_object=node, status=1, **row)
        for node in sorted(self.nodes):
            stray = _STRAY_VA / self.rated_volts(node) ** 2
            self.add("shunt", None, node=node, status=1, g1=0, b1=0, g0=0, b0=stray)
        # The standard drives the fault with its own bus's nominal voltage, whatever the ratios.
        self._scale = 1 / abs(self.layout.unloaded[next(iter(self.faults.values()))])
        self.results = self.model(short_circuit=True).calculate_short_circuit()

    def volts(self, node: int) -> Phases:
        return self._phases(node, "u")

    def polarising(self, node: int) -> complex:
        return self.layout.unloaded[node]

    def amperes(self, key: object, node: int, side: str = "") -> Phases:
        return self._phases(key, "i_f" if self._rows[key][0] == "fault" else f"i{side}")

    def _phases(self, key: object, column: str) -> Phases:
        result = self.result(key)
        pairs = zip(result[column].tolist(), result[f"{column}_angle"].tolist(), strict=True)
        return [cmath.rect(size * self._scale, angle) for size, angle in pairs]


def _line(line: Line, share: float, short_circuit: bool) -> _Row:
    km = line.km * share
    return {
        "r1": line.r * km,
        "x1": line.x * km,
        "c1": 0 if short_circuit else line.c * km * 1e-9,
        "r0": (3 * line.r if line.r0 is None else line.r0) * km,
        "x0": (3 * line.x if line.x0 is None else line.x0) * km,
        "c0": (line.c if line.c0 is None else line.c0) * km * 1e-9,
        "tan1": 0,
        "tan0": 0,
    }


def _transformer(item: Transformer, kv: tuple[float, float], short_circuit: bool) -> _Row:
    uk, ur = item.uk_percent / 100, item.ur_percent / 100
    correction = 0.95 * _C_MAX / (1 + 0.6 * math.sqrt(uk**2 - ur**2)) if short_circuit else 1
    first, second, clock = windings(item.vector_group)
    return {
        "u1": 1000 * kv[0],
        "u2": 1000 * kv[1],
        "sn": item.mva * 1e6,
        "uk": uk * correction,
        "pk": ur * correction * item.mva * 1e6,
        "winding_from": pgm.WindingType[_WINDINGS[first]],
        "winding_to": pgm.WindingType[_WINDINGS[second]],
        "clock": clock,
        "r_grounding_from": item.from_neutral_ohms,
        "r_grounding_to": item.to_neutral_ohms,
        **dict.fromkeys(("i0", "p0", "tap_side", "tap_pos", "tap_min", "tap_max", "tap_size"), 0),
    }


def _array(table: str, rows: list[_Row]) -> Any:
    array = pgm.initialize_array(pgm.DatasetType.input, pgm.ComponentType(table), len(rows))
    for column in rows[0]:
        array[column] = [row[column] for row in rows]
    return array

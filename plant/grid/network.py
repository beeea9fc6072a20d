"""The power network as a machine: switches and faults in, currents and voltages out."""

import math
from collections.abc import Iterator, Mapping
from functools import lru_cache
from importlib.util import find_spec
from typing import Any, NamedTuple, Self

from pydantic import Field, ValidationError, model_validator
from pydantic_core import InitErrorDetails

from plant.contacts import STARTING, breakers_are_starting, parted_contacts
from plant.grid.equipment import (
    Bus,
    Equipment,
    Fault,
    Line,
    Load,
    Source,
    Spot,
    Switch,
    Transformer,
)
from plant.grid.layout import Layout, LayoutError, Topology
from plant.grid.readings import CURRENT, FLOW_PORTS, LIVE, Readings, bus_ports
from plant.machine import Event, Machine, Port, Step, Timeout

_SOLUTIONS_KEPT = 1024

_POSITION = Port("Dbpos", "The switch's position")
_APPLIED = Port("BOOLEAN", "Applies the fault, and clears it", settable=True)
_IN_SERVICE = Port("BOOLEAN", "If false, the source is lost", default=True, settable=True)
_SCALE = Port("FLOAT64", "A factor on the load's power", default=1.0, settable=True)
_PRESENT = Port("BOOLEAN", "The fault is applied, and has not gone out")


class Flows(NamedTuple):
    parted: frozenset[str]  # switches
    topology: Topology | None = None
    deionising: frozenset[str] = frozenset()  # transient faults whose place is dead
    gone_out: frozenset[str] = frozenset()


class PowerNetwork(Machine[Flows]):
    """A three-phase network, solved anew whenever a switch, a fault or a load changes.

    It needs the extra `grid`. See [The power network](grid.md).
    """

    buses: tuple[Bus, ...] = Field(min_length=1, description="Busbars, and other junctions")
    sources: tuple[Source, ...] = Field(min_length=1, description="Infeeds from a wider network")
    lines: tuple[Line, ...] = Field((), description="Overhead lines and cables")
    transformers: tuple[Transformer, ...] = Field((), description="With two windings")
    loads: tuple[Load, ...] = Field((), description="Balanced loads")
    breakers: tuple[Switch, ...] = Field((), description="Each is an input, for its position")
    disconnectors: tuple[Switch, ...] = Field((), description="Likewise")
    earth_switches: tuple[Spot, ...] = Field((), description="Likewise")
    faults: tuple[Fault, ...] = Field((), description="The faults that can be applied")

    @model_validator(mode="after")
    def _can_be_solved(self) -> Self:
        try:
            _layout(self)
        except LayoutError as error:
            raise self._at_its_line(error) from None
        if find_spec("power_grid_model") is None:
            raise ValueError(
                "a power_network needs the extra `grid`: pip install power-grid-model, "
                "or in a clone pip install '.[grid]'"
            )
        return self

    def input_ports(self) -> Mapping[str, Port]:
        ports = dict.fromkeys(self._switch_names(), _POSITION)
        ports |= {f"{fault.name}.applied": _APPLIED for fault in self.faults}
        for source in self.sources:
            voltage = Port(
                "FLOAT64", "Its voltage", default=source.per_unit, settable=True, unit="pu"
            )
            ports |= {f"{source.name}.in_service": _IN_SERVICE, f"{source.name}.per_unit": voltage}
        return ports | {f"{load.name}.scale": _SCALE for load in self.loads}

    def output_ports(self) -> Mapping[str, Port]:
        return {
            f"{item.name}.{name}": port
            for item in self._equipment()
            for name, port in _ports_of(item).items()
        }

    def initial(self) -> Flows:
        return Flows(frozenset(self._switch_names()))

    def react(self, state: Flows, event: Event) -> Step[Flows] | None:
        inputs = event.inputs
        positions = {name: inputs[name] for name in self._switch_names()}
        parted = parted_contacts(state.parted, positions)
        if breakers_are_starting(event, positions):
            return Step(Flows(parted), start={STARTING: 0})
        applied = frozenset(fault.name for fault in self.faults if inputs[f"{fault.name}.applied"])
        gone_out = applied & state.gone_out
        if isinstance(event, Timeout):
            gone_out |= {name for name in applied if _timer(name) == event.name}
        topology = Topology(
            closed=frozenset(positions) - parted,
            faults=applied - gone_out,
            sources=tuple(_per_unit(source, inputs) for source in self.sources),
            loads=tuple(_scale(load, inputs) for load in self.loads),
        )
        if (topology, gone_out) == (state.topology, state.gone_out):
            return None
        outputs = _solution(self, topology)
        dying = {
            fault.name: fault.deionising_time
            for fault in self.faults
            if fault.transient and fault.name in topology.faults
            if not outputs[f"{fault.name}.live"]
        }
        return Step(
            Flows(parted, topology, frozenset(dying), gone_out),
            outputs,
            start={_timer(n): wait for n, wait in dying.items() if n not in state.deionising},
            cancel=[STARTING, *map(_timer, sorted(state.deionising.difference(dying)))],
        )

    def _switch_names(self) -> list[str]:
        return [item.name for item in (*self.breakers, *self.disconnectors, *self.earth_switches)]

    def _equipment(self) -> Iterator[Equipment]:
        # Switches at one end of a line stand in this order from the bus.
        for items in (self.buses, self.sources, self.transformers, self.lines, self.loads):
            yield from items
        yield from (*self.disconnectors, *self.breakers, *self.earth_switches, *self.faults)

    def _at_its_line(self, error: LayoutError) -> ValidationError:
        path = next(
            (key, index, error.key)
            for key, items in self
            for index, item in enumerate(items)
            if item is error.item
        )
        details = InitErrorDetails(type="value_error", loc=path, input="", ctx={"error": error})
        return ValidationError.from_exception_data(type(self).__name__, [details])


def _ports_of(item: Equipment) -> Mapping[str, Port]:
    match item:
        case Bus():
            return bus_ports(item.kv)
        case Switch():
            return FLOW_PORTS
        case Line() | Transformer():
            return {**FLOW_PORTS, "to_current": CURRENT}
        case Source():
            return {"current": CURRENT}
        case Fault():
            return {"current": CURRENT, "live": LIVE, "present": _PRESENT}
    return {"current": CURRENT, "live": LIVE}


def _timer(fault: str) -> str:
    return f"{fault} deionises"


def _per_unit(source: Source, inputs: Mapping[str, Any]) -> float | None:
    per_unit: float = inputs[f"{source.name}.per_unit"]
    if not 0 < per_unit <= 2:
        advice = f"To lose it, set {source.name}.in_service to false"
        raise ValueError(f"{source.name}.per_unit must be more than 0, and at most 2. {advice}")
    return per_unit if inputs[f"{source.name}.in_service"] else None


def _scale(load: Load, inputs: Mapping[str, Any]) -> float:
    scale: float = inputs[f"{load.name}.scale"]
    if not math.isfinite(scale):
        raise ValueError(f"{load.name}.scale must be a finite number")
    return scale


@lru_cache(maxsize=16)
def _layout(network: PowerNetwork) -> Layout:
    return Layout(list(network._equipment()))


@lru_cache(maxsize=16)
def _dead(network: PowerNetwork) -> Readings:
    ports = network.output_ports()
    return {name: False if port.type == "BOOLEAN" else 0.0 for name, port in ports.items()}


@lru_cache(maxsize=_SOLUTIONS_KEPT)
def _solution(network: PowerNetwork, topology: Topology) -> Readings:
    from plant.grid._solver import solve

    present = {f"{name}.present": True for name in topology.faults}
    return _dead(network) | solve(_layout(network), topology) | present

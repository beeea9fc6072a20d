"""The file's IEDs, logical devices and nodes, by name, and what the document takes from each."""

import re
from collections.abc import Container, Iterator
from dataclasses import dataclass, field
from itertools import chain
from typing import NamedTuple

from goose.basic_types import BasicType
from goose.scl import model
from goose.scl.resolving import Position, Resolver
from goosesim.format.yaml_tree.tree import Node
from goosesim.loading.scl_import.findings import Notes


class Typed(NamedTuple):
    """An attribute that a scenario can hold."""

    position: Position
    type: BasicType
    held: bool = False  # to a shorter length than the file's type has


class Selection(NamedTuple):
    """What an FCDA selects in a type of node."""

    path: str
    fc: str  # empty if the path alone selects the leaves
    leaves: list[Typed]
    doubt: str


@dataclass(eq=False, slots=True)
class NodeEntry:
    name: str
    source: model.LogicalNode
    # Attributes by name, each with its position in the templates.
    data: dict[str, tuple[tuple[int, ...], Node]] = field(default_factory=dict)
    supervises: str = ""
    descriptions: dict[str, str] = field(default_factory=dict)


@dataclass(eq=False)
class DeviceEntry:
    inst: str
    name: str  # in references
    wire_name: str  # in frames: the file's own, even if no reference could hold it
    source: model.LogicalDevice
    sources: dict[str, model.LogicalNode] = field(default_factory=dict)  # every node
    nodes: dict[str, NodeEntry] = field(default_factory=dict)  # those that were asked for
    datasets: dict[str, Node] = field(default_factory=dict)
    controls: dict[str, Node] = field(default_factory=dict)

    def node(self, name: str) -> NodeEntry:
        if name not in self.nodes:
            usable = usable_name(name)
            if usable != name:
                usable = usable_name(name, {*self.sources, *(n.name for n in self.nodes.values())})
            self.nodes[name] = NodeEntry(usable, self.sources[name])
        return self.nodes[name]


@dataclass(eq=False)
class IedEntry:
    name: str
    source: model.Ied
    station: model.Station
    notes: Notes
    selections: dict[tuple[str, ...], Selection]  # shared by the IEDs of a file
    devices: dict[str, DeviceEntry] = field(default_factory=dict)
    subscribes: dict[str, int] = field(default_factory=dict)  # each stream, and the line
    copies: list["IedEntry"] = field(default_factory=list)  # other files' descriptions of it

    def all_nodes(self) -> Iterator[model.LogicalNode]:
        return chain(*(device.nodes for device in self.source.devices), self.source.client_nodes)

    def resolver(self, node: model.LogicalNode) -> Resolver:
        return Resolver(self.station.templates, node)


def usable_name(name: str, taken: Container[str] = ()) -> str:
    """The name itself, if a scenario can have it and it is free."""
    usable = base = re.sub(r"[^A-Za-z0-9_-]", "_", name)[:64] or "_"
    number = 1
    while usable in taken:
        number += 1
        usable = f"{base[:56]}_{number}"
    return usable


def index_ieds(stations: list[tuple[model.Station, Notes]]) -> dict[str, IedEntry]:
    """Entries are keyed by the file's names, and have the names that the document will use."""
    ieds: dict[str, IedEntry] = {}
    for station, notes in stations:
        selections: dict[tuple[str, ...], Selection] = {}
        for source in station.ieds:
            entry = IedEntry(source.name, source, station, notes, selections)
            rival = ieds.get(source.name)
            # A CID file has sketches of the IEDs that it listens to. The full one counts.
            if rival is None or len([*entry.all_nodes()]) > len([*rival.all_nodes()]):
                ieds[source.name] = entry
            if rival:
                winner, loser = (entry, rival) if ieds[source.name] is entry else (rival, entry)
                winner.copies = rival.copies
                if rival.station is station:
                    _report_duplicate(loser)
                else:
                    winner.copies.append(loser)
    names = set(ieds)
    device_names: set[str] = set()
    for ied in ieds.values():
        if usable_name(ied.name) != ied.name:
            ied.name = usable_name(ied.name, names)
            names.add(ied.name)
            message = f"The IED {ied.source.name!r} is called {ied.name} in references"
            ied.notes.warn("bad_name", message, ied.source.line)
        index_devices(ied, device_names)
    return ieds


def index_devices(ied: IedEntry, taken_names: set[str]) -> None:
    for device in ied.source.devices:
        _index_device(ied, device, taken_names)


def _report_duplicate(ied: IedEntry) -> None:
    blocks = ", ".join(control.name for node in ied.all_nodes() for control in node.controls)
    message = f"The IED {ied.name} is defined twice. This one is left out"
    ending = f", with its blocks {blocks}" if blocks else ""
    ied.notes.error("duplicate_name", message + ending, ied.source.line)


def _index_device(ied: IedEntry, source: model.LogicalDevice, device_names: set[str]) -> None:
    notes, device = ied.notes, ied.devices.get(source.inst)
    if device is None:
        inst = usable_name(source.inst, {other.inst for other in ied.devices.values()})
        wire_name = source.ld_name or ied.source.name + source.inst
        name = usable_name(source.ld_name) if source.ld_name else ied.name + inst
        if name in device_names:
            message = f"Two logical devices are called {name}"
            name = usable_name(name, device_names)
            notes.error(
                "duplicate_name", f"{message}. That of {ied.name} is now {name}", source.line
            )
        elif name != wire_name:
            message = f"The logical device {wire_name!r} is called {name} in references"
            notes.warn("bad_name", message, source.line)
        device_names.add(name)
        device = ied.devices[source.inst] = DeviceEntry(inst, name, wire_name, source)
    else:
        message = f"The logical device {device.name} is defined twice. The two are taken as one"
        notes.warn("duplicate_name", message, source.line)
    for node in source.nodes:
        if device.sources.setdefault(node.name, node) is not node and device.source is source:
            message = f"The node {device.name}/{node.name} is defined twice. The first counts"
            notes.warn("duplicate_name", message, node.line)

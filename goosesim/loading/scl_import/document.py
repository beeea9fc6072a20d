"""From SCL files to one document, whose places are their lines."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

from goose.scl import model
from goose.scl.errors import TypeLimitError, UnresolvedError
from goosesim.errors import InputError
from goosesim.findings import Finding
from goosesim.format.keys.ieds import IedSpec
from goosesim.format.keys.spec import ScenarioSpec
from goosesim.format.yaml_tree.tree import Map, Node, from_plain, mapping, text
from goosesim.loading.scl_import.bindings import Binder
from goosesim.loading.scl_import.blocks import Block, Blocks
from goosesim.loading.scl_import.data import Declarer, typed
from goosesim.loading.scl_import.devices import DeviceEntry, IedEntry, NodeEntry, index_ieds
from goosesim.loading.scl_import.findings import Notes
from goosesim.loading.scl_import.modes import declare_modes
from goosesim.loading.scl_import.settings import PRIVATE_IED_KEYS, private_settings
from goosesim.loading.scl_import.stale_copies import report_stale_addresses, report_stale_copies
from goosesim.loading.scl_import.supervision import assign_supervision
from goosesim.loading.scl_import.used_nodes import mentioned_nodes
from goosesim.model.scl_record import LeftOut, SclRecord


def station_document(
    files: Sequence[tuple[str, model.Station]],
    findings: list[Finding],
    scenario: Map | None = None,
    settings: Iterable[Node] = (),
    sending: bool = True,
    record: SclRecord | None = None,
) -> Map:
    """It has the published attributes, and the nodes that `scenario` names.

    `findings` and `record` are added to.

    Unless it is for `sending`, a block whose largest frame would not fit is kept as it is.
    """
    stations = [(station, Notes(file, findings)) for file, station in files]
    for station, notes in stations:
        for repair, line in station.repairs.items():
            notes.inform("encoding", repair, line)
    ieds, declarer = index_ieds(stations), Declarer()
    station, notes = stations[0]
    if not ieds:
        raise InputError("the file has no IED, so there is nothing to simulate", notes.place(0))
    blocks = Blocks(stations, declarer, sending)
    for ied in ieds.values():
        blocks.add_all(ied)
    blocks.report_stray_addresses()
    for ied in ieds.values():
        report_stale_copies(ied, blocks)
    for other, its_notes in stations:
        report_stale_addresses(other, its_notes, blocks)
    if not blocks.by_key:
        notes.warn("no_goose", "The file has no GOOSE control block", 0)
    elif not blocks.streams and (
        limit := next((f for f in findings if f.kind == "type_limit"), None)
    ):
        raise InputError(limit.message, limit.place)
    binder = Binder(ieds, blocks)
    binder.bind()
    assign_supervision(ieds.values(), blocks.streams.values())
    if scenario is not None:
        for ied, device, node in dict.fromkeys(mentioned_nodes(ieds.values(), scenario, settings)):
            _declare_whole(declarer, ied, device, node)
    for ied in ieds.values():
        declare_modes(declarer, ied)
    for other, its_notes in stations:
        _report_repeats(other, its_notes)
    start = {key: value for key, value in station.private.items() if key == "start"}
    root = private_settings(notes, "SCL", 0, ScenarioSpec, {}, start)
    if record is not None:
        record.inputs += binder.inputs
        record.ieds.update(ied.name for ied in ieds.values())
        for block in blocks.by_key.values():
            if block.published:
                record.unmodelled[block.ref] = _unmodelled(blocks, block)
            elif block.ref not in blocks.streams:
                record.left_out[block.ref] = LeftOut(block.ied.name, block.fault, block.listed)
    return _at(notes, 0, **root, ieds=[_ied(ied) for ied in ieds.values()])


def _unmodelled(blocks: Blocks, block: Block) -> dict[str, str]:
    control, others = block.source, defaultdict(set)
    for gse in blocks.addresses(block):
        for kind, p in gse.address.items():
            if kind not in ("MAC-ADDRESS", "APPID", "VLAN-ID", "VLAN-PRIORITY"):
                others[kind].add(p.text)
    settings = {
        "Protocol": "R-GOOSE" * control.routed,
        "securityEnable": control.security,
        **{kind: ", ".join(sorted(texts)) for kind, texts in others.items()},
    }
    return {name: text for name, text in settings.items() if text}


def _report_repeats(station: model.Station, notes: Notes) -> None:
    for what, line, first_line, differs in station.repeats:
        how = "and differently" if differs else "alike"
        message = f"The {what} is defined twice, {how}. The first, on line {first_line}, counts"
        (notes.error if differs else notes.warn)("duplicate_name", message, line)


def _declare_whole(declarer: Declarer, ied: IedEntry, device: DeviceEntry, node: NodeEntry) -> None:
    resolver, pending = ied.resolver(node.source), [""]
    for name in pending:
        try:
            if not name:
                pending += filter(None, resolver.objects())
                continue
            leaves = [typed(ied, leaf) for leaf in resolver.leaves(resolver.find(name))]
        except (UnresolvedError, TypeLimitError) as error:
            ref = f"{device.name}/{node.name}.{name}".rstrip(".")
            ied.notes.warn("missing_type", f"{ref} is left out, as {error}", node.source.line)
            continue
        for leaf in leaves:
            declarer.declare(ied, node, resolver, leaf, device.name)


def _at(notes: Notes, line: int, **keys: Any) -> Map:
    """A mapping of the keys that have something in them."""
    node = from_plain({key: value for key, value in keys.items() if value}, notes.place(line))
    assert isinstance(node, Map)
    return node


def _ied(ied: IedEntry) -> Map:
    notes, line, given = ied.notes, ied.source.line, ied.source.private
    private = {key: given[key] for key in PRIVATE_IED_KEYS if key in given}
    return _at(
        notes,
        line,
        name=ied.name,
        **private_settings(notes, ied.name, line, IedSpec, {"name": ied.name}, private),
        subscribes=[text(stream, notes.place(at)) for stream, at in ied.subscribes.items()],
        ldevices=[_device(ied, device) for device in ied.devices.values()],
    )


def _device(ied: IedEntry, device: DeviceEntry) -> Map:
    nodes = [node for node in device.nodes.values() if node.data or node.supervises]
    nodes.sort(key=lambda node: node.source.line)
    for node in nodes:
        if node.name != node.source.name:
            message = f"The node {node.source.name!r} of {device.name} is called {node.name}"
            ied.notes.warn("bad_name", f"{message} in references", node.source.line)
    return _at(
        ied.notes,
        device.source.line,
        inst=device.inst,
        ld_name=device.name != ied.name + device.inst and device.name,
        nodes=[_node(ied.notes, node) for node in nodes],
        datasets=list(device.datasets.values()),
        gse_controls=list(device.controls.values()),
    )


def _node(notes: Notes, node: NodeEntry) -> Map:
    place = notes.place(node.source.line)
    in_order = sorted(node.data.items(), key=lambda item: item[1][0])
    data = mapping(((text(name, place), entry) for name, (_, entry) in in_order), place)
    return _at(
        notes,
        node.source.line,
        name=node.name,
        description=_one_line(node.source.description),
        supervises=node.supervises,
        data=data,
        descriptions={path: _one_line(words) for path, words in node.descriptions.items()},
    )


def _one_line(words: str) -> str:
    return " ".join(words.split())

"""GSEControl elements as streams. A block that cannot be published is left out, with a finding."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from typing import Any

from goose.dataset import DataSet
from goose.errors import InvalidValueError
from goose.scl import model
from goose.scl.errors import TypeLimitError
from goose.values import visible
from goosesim.errors import InputError
from goosesim.format.keys.ieds import GseControlSpec
from goosesim.format.yaml_tree.tree import from_plain, text
from goosesim.format.yaml_tree.validation import validate
from goosesim.loading.scl_import.data import Declarer
from goosesim.loading.scl_import.devices import DeviceEntry, IedEntry, usable_name
from goosesim.loading.scl_import.findings import Notes
from goosesim.loading.scl_import.frame_size import shortened
from goosesim.loading.scl_import.members import Resolved, resolve_members
from goosesim.loading.scl_import.settings import (
    EMPTY_DATASET,
    PRIVATE_BLOCK_KEYS,
    BlockSettings,
    private_settings,
)
from goosesim.model.attributes import MAX_ATTRIBUTES
from goosesim.model.streams import UNRESOLVED, control_block, excess

_MOST_ATTRIBUTES = MAX_ATTRIBUTES // 2  # the rest is for supervision, and a scenario's own

BlockKey = tuple[str, str, str]  # iedName, ldInst and cbName


@dataclass(eq=False)
class Block:
    ref: str
    ied: IedEntry
    device: DeviceEntry
    source: model.GseControl
    members: list[Resolved] = field(default_factory=list)
    published: bool = False
    keys: dict[str, Any] = field(default_factory=dict)  # of its `gse_controls` entry
    listed: list[str] = field(default_factory=list)  # what its FCDA elements name
    fault: str = ""  # why it is not published

    def leave_out(
        self, note: Callable[[str, str, int], None], kind: str, why: str, line: int
    ) -> None:
        self.fault = why
        note(kind, f"{self.ref} is left out: {why}", line)


class Blocks:
    """`by_key` has every block of the file, published or not."""

    def __init__(
        self, stations: Iterable[tuple[model.Station, Notes]], declarer: Declarer, sending: bool
    ) -> None:
        self.by_key: dict[BlockKey, Block] = {}
        self.streams: dict[str, Block] = {}
        self._declarer, self._sending = declarer, sending
        self._stations = list(stations)
        self._addresses: dict[tuple[int, BlockKey], list[model.Gse]] = {}
        for station, _ in self._stations:
            for gse in station.addresses:
                key = id(station), (gse.ied, gse.ld_inst, gse.block)
                self._addresses.setdefault(key, []).append(gse)
        self._dataset_names: dict[int, str] = {}

    def add_all(self, ied: IedEntry) -> None:
        for source in ied.source.devices:
            device = ied.devices[source.inst]
            for node in source.nodes:
                for control in node.controls:
                    ref = visible(f"{device.wire_name}/{node.name}$GO${control.name}")
                    block = Block(ref, ied, device, control)
                    self.by_key.setdefault((ied.source.name, source.inst, control.name), block)
                    self._add(block, node)

    def addresses(self, block: Block) -> list[model.Gse]:
        ied = block.ied
        key = id(ied.station), (ied.source.name, block.device.source.inst, block.source.name)
        return self._addresses.get(key, [])

    def report_stray_addresses(self) -> None:
        for station, notes in self._stations:
            for gse in station.addresses:
                if (gse.ied, gse.ld_inst, gse.block) not in self.by_key:
                    name = f"{gse.ied}{gse.ld_inst}/LLN0$GO${gse.block}"
                    hint = notes.hint(name, self.streams)
                    message = f"{name} has an address, but the file has no such block{hint}"
                    notes.warn("address_without_block", message, gse.line)

    def _add(self, block: Block, node: model.LogicalNode) -> None:
        control, notes = block.source, block.ied.notes
        name = control.dataset or control.private.get(EMPTY_DATASET, "")
        datasets = {dataset.name: dataset for dataset in reversed(node.datasets)}
        rival = next((d for d in node.datasets[::-1] if d.name == name), None)
        if rival and rival is not datasets[name]:
            _report_rival(block, datasets[name], rival)
        if name and not control.dataset:
            datasets[name] = model.DataSet(name, [], control.line)
        if control.type.upper() == "GSSE":
            block.leave_out(notes.warn, "not_simulated", "it is GSSE, not GOOSE", control.line)
        elif not name:
            block.leave_out(notes.warn, "no_dataset", "it has no data set", control.line)
        elif name not in datasets:
            cause = f"its data set {name!r} does not exist{notes.hint(name, datasets)}"
            block.leave_out(notes.error, "no_dataset", cause, control.line)
        else:
            try:
                self._publish(block, node, datasets[name])
            except TypeLimitError as error:
                block.leave_out(notes.error, "type_limit", str(error), datasets[name].line)
            except (InputError, InvalidValueError) as error:
                cause = error.cause if isinstance(error, InputError) else str(error)
                block.leave_out(notes.error, "bad_block", cause, control.line)

    def _publish(self, block: Block, node: model.LogicalNode, dataset: model.DataSet) -> None:
        ied, device, control, notes = block.ied, block.device, block.source, block.ied.notes
        if self._declarer.count > _MOST_ATTRIBUTES:
            raise TypeLimitError(f"the file is past the limit of {_MOST_ATTRIBUTES:,} attributes")
        block.listed = [_spelled(fcda, device) for fcda in dataset.members]
        members, unresolved = resolve_members(ied, device, dataset, block.ref)
        keys = block.keys = self._keys(block, node, dataset)
        entry = from_plain(keys, notes.place(control.line))
        layout = _layout(members)
        # Made as the system will make it, so that whatever that would refuse is refused here.
        trial = control_block(device.name, bytes(6), validate(GseControlSpec, entry), layout)
        block.ref = trial.gocb_ref
        if rival := self.streams.get(block.ref):
            message = f"{block.ref} is defined twice: see line {rival.source.line}"
            notes.error("duplicate_name", f"{message}. This one is left out", control.line)
            return
        if self._sending and (too_large := excess(trial)):
            fault = f"its data set {dataset.name} is too large: a frame {too_large}"
            fitting = (
                (room, held)
                for room, held in shortened(members)
                if not excess(replace(trial, dataset=_layout(held, trial.dataset.ref)))
            )
            room, members = next(fitting, (None, members))
            if room is None:
                block.leave_out(notes.error, "oversized_frame", fault, dataset.line)
                return
            remedy = f"It is sent with each string held to {room} bytes, or to its initial length"
            notes.error("oversized_frame", f"{block.ref}: {fault}. {remedy}", dataset.line)
        block.members, block.published, self.streams[block.ref] = members, True, block
        device.controls[keys["name"]] = entry
        if dataset.members:  # which the station keeps, so that its id stays its own
            self._dataset_names[id(dataset)] = keys["dataset"]
        texts = [text(member.text(device), notes.place(member.line)) for member in members]
        for position, fcda in unresolved.items():
            texts.insert(position, text(f"{UNRESOLVED}{fcda.data}", notes.place(fcda.line)))
        listed = {"name": keys["dataset"], "members": texts}
        device.datasets[keys["dataset"]] = from_plain(listed, notes.place(dataset.line))
        for member in members:
            for leaf in member.leaves:
                self._declarer.declare(ied, member.node, member.resolver, leaf, block.ref)

    def _keys(
        self, block: Block, node: model.LogicalNode, dataset: model.DataSet
    ) -> dict[str, Any]:
        ied, device, control = block.ied, block.device, block.source
        known = self._dataset_names.get(id(dataset))
        names = {
            "name": usable_name(control.name, device.controls),
            "dataset": known or usable_name(dataset.name, device.datasets),
        }
        holders = {
            point
            for source in ied.source.devices
            if source.inst == device.source.inst
            for point in source.access_points
        }
        settings = BlockSettings(ied.notes, block.ref, control, self.addresses(block), holders)
        keys = names | settings.keys
        if block.ref != f"{device.name}/LLN0$GO${names['name']}":
            keys["gocb_ref"] = block.ref
        dat_set = visible(f"{device.wire_name}/{node.name}${dataset.name}")
        if dat_set != f"{device.name}/LLN0${names['dataset']}":
            keys["dat_set"] = dat_set
        if not (control.name + dataset.name + device.wire_name).isascii():
            message = f"{block.ref}: frames carry only ASCII names, so ? stands for the rest"
            ied.notes.warn("bad_name", message, control.line)
        private = {
            key: control.private[key] for key in PRIVATE_BLOCK_KEYS if key in control.private
        }
        return keys | private_settings(
            ied.notes, block.ref, control.line, GseControlSpec, names, private
        )


def _spelled(fcda: model.Fcda, home: DeviceEntry) -> str:
    data = fcda.data if fcda.data.ld_inst else fcda.data._replace(ld_inst=home.source.inst)
    return f"{data}{f'({fcda.ix})' * bool(fcda.ix)}" + f" [{fcda.fc}]" * (not data.da_name)


def _layout(members: list[Resolved], ref: str = "") -> DataSet:
    return DataSet(ref, tuple(member.layout() for member in members))


def _report_rival(block: Block, first: model.DataSet, rival: model.DataSet) -> None:
    notes = block.ied.notes
    differs = [fcda[:3] for fcda in first.members] != [fcda[:3] for fcda in rival.members]
    message = f"{block.ref}: its data set {first.name} is defined twice"
    ending = f"The first, on line {first.line}, counts"
    (notes.error if differs else notes.warn)("duplicate_name", f"{message}. {ending}", rival.line)

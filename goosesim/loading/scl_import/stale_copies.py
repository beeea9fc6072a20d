"""An IED that several files describe. One description counts, so the others must agree with it."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from goose.dataset import DataSet
from goose.scl import model
from goosesim.loading.scl_import.blocks import Block, Blocks
from goosesim.loading.scl_import.data import Declarer
from goosesim.loading.scl_import.devices import IedEntry, index_devices
from goosesim.loading.scl_import.findings import Notes
from goosesim.loading.scl_import.settings import BlockSettings

_SETTINGS = {"conf_rev": "confRev", "min_time": "MinTime", "max_time": "MaxTime"}
_ADDRESS = {"mac": "MAC address", "appid": "APPID", "vlan": "VLAN", "priority": "priority"}


def report_stale_copies(ied: IedEntry, blocks: Blocks) -> None:
    """A copy is often a sketch. What it leaves out is no disagreement."""
    for copy in ied.copies:
        counting = ied.notes.place(ied.source.line)
        for key, block in _blocks_of(copy).by_key.items():
            here = copy.notes.place(block.source.line)
            if (real := blocks.by_key.get(key)) is None:
                if block.source.dataset:
                    message = f"{block.ref} is at {here}, but {ied.name} at {counting} lacks it"
                    copy.notes.error("stale_copy", f"{message}. It is left out", block.source.line)
            elif differences := list(_differences(real, block)):
                there = ied.notes.place(real.source.line)
                message = f"{real.ref} differs between {there}, which counts, and {here}"
                copy.notes.error(
                    "stale_copy", f"{message}: {'; '.join(differences)}", block.source.line
                )
        if lost := sorted(_inputs(copy) - _inputs(ied)):
            here = copy.notes.place(copy.source.line)
            message = f"{ied.name} at {here} has inputs that it lacks at {counting}, which counts"
            ending = f"{lost[0]}" + f" and {len(lost) - 1} more" * (len(lost) > 1)
            copy.notes.error("stale_copy", f"{message}: {ending}", copy.source.line)


def report_stale_addresses(station: model.Station, notes: Notes, blocks: Blocks) -> None:
    """A subscriber's file may have only the address of a block, and not its IED."""
    described = {ied.name for ied in station.ieds}
    entries = defaultdict(list)
    for gse in station.addresses:
        if gse.ied not in described and (key := (gse.ied, gse.ld_inst, gse.block)) in blocks.by_key:
            entries[key].append(gse)
    for key, found in entries.items():
        real, line = blocks.by_key[key], found[0].line
        given = BlockSettings(Notes(notes.file, []), real.ref, real.source, found, ()).keys
        if differences := "; ".join(_address_differences(real.keys, given)):
            there = real.ied.notes.place(real.source.line)
            message = f"{real.ref} differs between {there}, which counts, and {notes.place(line)}"
            notes.error("stale_copy", f"{message}: {differences}", line)


def _blocks_of(copy: IedEntry) -> Blocks:
    """As if it counted, but in silence."""
    quiet = replace(copy, notes=Notes(copy.notes.file, []), devices={})
    index_devices(quiet, set())
    blocks = Blocks([(quiet.station, quiet.notes)], Declarer(), sending=False)
    blocks.add_all(quiet)
    return blocks


def _inputs(ied: IedEntry) -> set[str]:
    refs = (ref for node in ied.all_nodes() for ref in node.inputs if ref.ied)
    return {f"{ref.data} of {ref.ied}" for ref in refs if ref.service.upper() in ("", "GOOSE")}


def _differences(real: Block, copy: Block) -> Iterator[str]:
    pairs = [
        ("datSet", real.source.dataset or None, copy.source.dataset or None),
        ("goID", real.source.go_id or None, copy.source.go_id or None),
        *((name, real.keys.get(key), copy.keys.get(key)) for key, name in _SETTINGS.items()),
    ]
    if real.device.wire_name != copy.device.wire_name and copy.device.source.ld_name:
        pairs.append(("ldName", real.device.wire_name, copy.device.wire_name))
    for name, one, other in pairs:
        if one != other and None not in (one, other):
            yield f"{name} is {one} and {other}"
    yield from _address_differences(real.keys, copy.keys)
    if real.listed and copy.listed and real.listed != copy.listed:
        yield _member_difference(real.listed, copy.listed)
    elif len(real.members) == len(copy.members) == len(real.listed):
        for member, one_type, other_type in zip(
            real.listed, _types(real), _types(copy), strict=True
        ):
            if one_type != other_type:
                yield f"the type of {member} differs"
                return


def _address_differences(real: Mapping[str, Any], copy: Mapping[str, Any]) -> Iterator[str]:
    """Each file may know the block on other subnetworks, but they must share one."""
    for key, name in _ADDRESS.items():
        ours, theirs = (
            [a[key] for a in (keys, *keys.get("other_addresses", ())) if key in a]
            for keys in (real, copy)
        )
        if ours and theirs and set(ours).isdisjoint(theirs):
            yield f"{name} is {ours[0]} and {theirs[0]}"


def _member_difference(ours: list[str], theirs: list[str]) -> str:
    counts = f"it has {len(ours)} and {len(theirs)} members" * (len(ours) != len(theirs))
    pairs = enumerate(zip(ours, theirs, strict=False), 1)
    first = next((f"member {n} is {a} and {b}" for n, (a, b) in pairs if a != b), "")
    return "; ".join(filter(None, (counts, first)))


def _types(block: Block) -> Iterator[object]:
    for member in block.members:
        yield [(leaf.ref, leaf.type.name) for leaf in DataSet("", (member.layout(),)).leaves]

"""Data sets and control blocks."""

import hashlib
import itertools
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from goose.control_block import Address, Check, ControlBlock, Curve
from goose.data import Kind
from goose.dataset import DataSet, Group, Leaf, Member
from goose.errors import InvalidValueError
from goose.frame import MAX_FRAME_SIZE
from goose.message import Encoder
from goose.pdu import MAX_REFERENCE_LENGTH
from goosesim.format.keys.faults import ConfRevSpec, FaultSpec
from goosesim.format.keys.ieds import AddressSpec, DataSetSpec, GseControlSpec
from goosesim.format.yaml_tree.tree import Path
from goosesim.model.attributes import parents
from goosesim.model.model import Attribute, Stream
from goosesim.model.wiring_state import Device, Draft, absolute

UNRESOLVED = "?"  # starts a member whose type is not known

_FIRST_MAC = 0x010CCD010000
_CONSTRAINED = re.compile(r"(.*?)\s*\[(\w+)\]")
_NEXT_STEP = re.compile(r"\.[^.(]+|\(\d+\)")


def source_mac(ied: str) -> bytes:
    """A locally administered address that depends on the name alone."""
    return b"\x02" + hashlib.sha256(ied.encode()).digest()[:5]


def add_streams(
    draft: Draft, devices: Sequence[Device], faults: Sequence[FaultSpec], sending: bool
) -> None:
    controls = [control for device in devices for control in device.spec.gse_controls]
    appids = _unused(1, {control.appid for control in controls})
    macs = _unused(_FIRST_MAC + 1, {int.from_bytes(c.mac) for c in controls if c.mac})
    members = Members(draft)
    wrong_revisions = [fault for fault in faults if isinstance(fault, ConfRevSpec)]
    for device in devices:
        datasets: dict[str, DataSet] = {}
        for index, dataset in enumerate(device.spec.datasets):
            path = (*device.path, "datasets", index)
            draft.require_new(path, "data set", dataset.name, datasets)
            datasets[dataset.name] = DataSet(
                dataset.name, members.resolve(device, dataset, path), _unresolved(dataset)
            )
        for index, control in enumerate(device.spec.gse_controls):
            path = (*device.path, "gse_controls", index)
            if control.dataset not in datasets:
                unknown = draft.unknown((*path, "dataset"), "data set", control.dataset, datasets)
                draft.fault("no_dataset", unknown)
                continue
            appid = next(appids) & 0xFFFF if control.appid is None else control.appid
            mac = control.mac or next(macs).to_bytes(6)
            try:
                source, layout = (
                    device.ied.mac or source_mac(device.ied.name),
                    datasets[control.dataset],
                )
                block = control_block(device.name, source, control, layout, appid, mac)
            except InvalidValueError as error:
                raise draft.error(path, str(error)) from None
            if any(fault.covers(device.ied.name, block.gocb_ref) for fault in wrong_revisions):
                # The fault's confRev is wrong by definition, whatever the right one may be.
                block = replace(block, assumed=block.assumed - {Check.CONF_REV})
            draft.require_new(path, "stream", block.gocb_ref, draft.streams)
            if sending:
                _refuse_oversize(draft, device, control, block)
            refs = tuple(leaf.ref for leaf in block.dataset.leaves)
            stream = Stream(device.ied.name, block, control.enabled, refs, draft.place(path))
            draft.streams[block.gocb_ref] = stream
            draft.count("members of data sets", len(refs))


def _unresolved(dataset: DataSetSpec) -> tuple[tuple[int, str], ...]:
    members = enumerate(dataset.members)
    return tuple((index, text[1:]) for index, text in members if text.startswith(UNRESOLVED))


def _unused(first: int, taken: set[int | None] | set[int]) -> Iterator[int]:
    return (number for number in itertools.count(first) if number not in taken)


def stream_name(device: str, control: GseControlSpec) -> str:
    return control.gocb_ref or f"{device}/LLN0$GO${control.name}"


def control_block(
    device: str,
    source: bytes,
    control: GseControlSpec,
    dataset: DataSet,
    appid: int = 0,
    mac: bytes = bytes(6),
) -> ControlBlock:
    """Raises InvalidValueError."""
    gocb_ref = stream_name(device, control)
    dat_set = control.dat_set or f"{device}/LLN0${control.dataset}"
    for ref in (gocb_ref, dat_set):
        if len(ref) > MAX_REFERENCE_LENGTH:
            raise InvalidValueError(f"{ref} is longer than {MAX_REFERENCE_LENGTH} characters")
    if control.gaps:
        curve = Curve(tuple(control.gaps), control.tal_factor)
    elif control.min_time > control.max_time and "min_time" in control.model_fields_set:
        raise InvalidValueError("min_time is longer than max_time")
    else:
        curve = Curve.doubling(control.min_time, control.max_time, control.tal_factor)
    return ControlBlock(
        gocb_ref=gocb_ref,
        dataset=replace(dataset, ref=dat_set),
        go_id=gocb_ref if control.go_id is None else control.go_id,
        appid=appid,
        destination=mac,
        source=source,
        vlan=control.vlan if control.tagged else None,
        priority=control.priority,
        conf_rev=control.conf_rev,
        curve=curve,
        first_sq_num=control.first_sq_num,
        simulation=control.simulation,
        nds_com=control.nds_com,
        fixed_offs=control.fixed_offs,
        assumed=frozenset(_assumed(control)),
        other_addresses=tuple(_address(other, curve) for other in control.other_addresses),
    )


def _assumed(control: GseControlSpec) -> Iterator[Check]:
    """A scenario's defaults are its word, unless it says otherwise. What is assigned is not."""
    if control.mac is None:
        yield Check.MAC
    if control.appid is None:
        yield Check.APPID
    for key in control.assumed:
        # A question mark stands for what an SCL file has, and a frame cannot carry.
        if key not in control.model_fields_set or "?" in str(getattr(control, key)):
            yield Check(key)


def _address(spec: AddressSpec, curve: Curve) -> Address:
    if spec.min_time or spec.max_time:
        times = spec.min_time or curve.gaps[0], spec.max_time or curve.gaps[-1]
        curve = Curve.doubling(*times, curve.tal_factor)
    return Address(spec.mac, spec.appid, spec.vlan, spec.priority, curve)


def excess(block: ControlBlock) -> str:
    """Words about the size that a frame could reach, if that is too large."""
    size = Encoder(block).max_frame_size()
    words = f"could reach {size} bytes, and Ethernet carries {MAX_FRAME_SIZE}"
    return words if size > MAX_FRAME_SIZE else ""


def _refuse_oversize(
    draft: Draft, device: Device, control: GseControlSpec, block: ControlBlock
) -> None:
    if too_large := excess(block):
        index = [dataset.name for dataset in device.spec.datasets].index(control.dataset)
        cause = f"the data set {control.dataset!r} is too large: a frame of {block.gocb_ref}"
        error = draft.error((*device.path, "datasets", index), f"{cause} {too_large}. Split it")
        draft.fault("oversized_frame", error)


class Members:
    """Finds what the members of a data set stand for."""

    def __init__(self, draft: Draft) -> None:
        self._draft = draft
        self._under: dict[str, dict[str, list[Attribute]]] = {}

    def resolve(self, device: Device, dataset: DataSetSpec, path: Path) -> tuple[Member, ...]:
        return tuple(
            self._member(device, text, (*path, "members", index))
            for index, text in enumerate(dataset.members)
            if not text.startswith(UNRESOLVED)
        )

    def _member(self, device: Device, text: str, path: Path) -> Member:
        draft = self._draft
        constrained = _CONSTRAINED.fullmatch(text) if text.endswith("]") else None
        name, fc = constrained.groups() if constrained else (text, None)
        ref = absolute(name, device.name)
        leaves = [draft.attributes[ref]] if ref in draft.attributes else self._leaves_under(ref)
        if not leaves:
            own = (a.ref for a in draft.attributes.values() if a.ied == device.ied.name)
            known = [r if "/" in name else r.removeprefix(f"{device.name}/") for r in own]
            raise draft.unknown(path, "member", name, known)
        if leaves[0].ied != device.ied.name:
            raise draft.error(path, f"{ref} is not in {device.ied.name}, so it cannot publish it")
        leaves = [leaf for leaf in leaves if fc is None or leaf.fc in (None, fc)]
        if not leaves:
            raise draft.error(path, f"{ref} has no attribute with the functional constraint {fc}")
        draft.count("members of data sets", len(leaves))
        return nest(ref, leaves)

    def _leaves_under(self, ref: str) -> list[Attribute]:
        device, _, rest = ref.partition("/")
        node = f"{device}/{rest.partition('.')[0]}"
        if node not in self._under:
            under = self._under[node] = {}
            for attribute in self._draft.by_node.get(node, ()):
                for parent in (node, *parents(attribute.ref, node)):
                    under.setdefault(parent, []).append(attribute)
        return self._under[node].get(ref, [])


def nest(ref: str, leaves: Sequence[Attribute | Leaf]) -> Member:
    """The structure that the leaves' names spell out below `ref`.

    A structure is in the order declared, and an array in the order of its indexes.
    """
    if leaves[0].ref == ref:
        return Leaf(ref, leaves[0].type)
    children: dict[str, list[Attribute | Leaf]] = {}
    for leaf in leaves:
        step = _NEXT_STEP.match(leaf.ref, len(ref))
        assert step
        children.setdefault(ref + step[0], []).append(leaf)
    kind = Kind.ARRAY if leaves[0].ref[len(ref)] == "(" else Kind.STRUCTURE
    names = list(children)
    if all(name.endswith(")") for name in names):
        names.sort(key=lambda name: int(name[len(ref) + 1 : -1]))
    return Group(ref, kind, tuple(nest(name, children[name]) for name in names))

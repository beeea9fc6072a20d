"""The differences between two revisions of one control block."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import fields
from typing import NamedTuple

from goose.basic_types import EnumType
from goose.control_block import Address, Check, ControlBlock, Curve
from goose.dataset import DataSet, Leaf
from goose.frame import format_mac
from goosesim.findings import Severity
from goosesim.model.model import Stream
from goosesim.wording import counted
from plant.units import format_duration

_MOST_NAMES = 4
# The rest of a block's fields are flags of its publisher, and are compared as they are.
_COMPARED_APART = (
    *("gocb_ref", "dataset", "go_id", "conf_rev", "assumed", "source"),
    *("appid", "destination", "vlan", "priority", "curve", "other_addresses"),
)

_Members = list[tuple[str, tuple[Leaf, ...]]]  # each one's name and leaves, in order


class Difference(NamedTuple):
    severity: Severity
    kind: str
    words: str
    concerns_subscribers: bool = True


def block_differences(
    old: Stream, new: Stream, old_unmodelled: Mapping[str, str], new_unmodelled: Mapping[str, str]
) -> Iterator[Difference]:
    before, after = old.block, new.block
    layout = list(_layout_differences(before.dataset, after.dataset))
    yield from _revision_differences(before, after, bool(layout))
    yield from layout
    yield from _enum_differences(before.dataset, after.dataset)
    yield from _address_differences(before, after)
    yield from _timing_differences(before, after)
    go_ids = (block.given(Check.GO_ID, block.go_id) for block in (before, after))
    if before.go_id != after.go_id:
        yield Difference(Severity.WARNING, "go_id_changed", _changes("goID", *go_ids))
    settings: list[tuple[str, object, object]] = [("its IED", old.ied, new.ied)]
    settings += (
        (name, old_unmodelled.get(name), new_unmodelled.get(name))
        for name in sorted({*old_unmodelled, *new_unmodelled})
    )
    settings += (
        (field.name, getattr(before, field.name), getattr(after, field.name))
        for field in fields(ControlBlock)
        if field.name not in _COMPARED_APART
    )
    for name, one, other in (*settings, ("enabled", old.enabled, new.enabled)):
        if one != other:
            is_own = name in ("enabled", "simulation", "nds_com", "first_sq_num")
            words = _changes(name, one, other)
            yield Difference(Severity.WARNING, "setting_changed", words, not is_own)


def _changes(what: str, one: object, other: object) -> str:
    shown = (
        str(v).lower() if isinstance(v, bool) else "none" if v is None else v for v in (one, other)
    )
    return "{} changes from {} to {}".format(what, *shown)


def _revision_differences(
    before: ControlBlock, after: ControlBlock, has_new_layout: bool
) -> Iterator[Difference]:
    if before.conf_rev != after.conf_rev:
        revisions = (block.given(Check.CONF_REV, block.conf_rev) for block in (before, after))
        severity = Severity.INFO if after.conf_rev > before.conf_rev else Severity.WARNING
        yield Difference(severity, "conf_rev_changed", _changes("confRev", *revisions))
    elif has_new_layout:
        stays = "is not given" if Check.CONF_REV in after.assumed else f"stays {after.conf_rev}"
        words = (
            f"its data set changes, but confRev {stays}. "
            "A subscriber that is not loaded again may take one signal for another"
        )
        yield Difference(Severity.ERROR, "conf_rev_unchanged", words)


def _members(dataset: DataSet) -> _Members:
    members = [(member.ref, DataSet("", (member,)).leaves) for member in dataset.members]
    for position, name in dataset.unresolved:
        members.insert(position, (f"{name} (unresolved)", ()))
    return members


def _layout_differences(old: DataSet, new: DataSet) -> Iterator[Difference]:
    if old == new:
        return
    if old.ref != new.ref:
        yield Difference(Severity.WARNING, "dat_set_changed", _changes("datSet", old.ref, new.ref))
    before, after = _numbered(_members(old)), _numbered(_members(new))
    for kind, verb, here, there in (
        ("member_removed", "loses", before, after),
        ("member_added", "gains", after, before),
    ):
        for key, (position, _) in here.items():
            if key not in there:
                yield Difference(Severity.WARNING, kind, f"it {verb} member {position}, {key[0]}")
    kept = [key for key in before if key in after]
    pairs = zip(kept, (key for key in after if key in before), strict=True)
    if moved := [key for key, now_there in pairs if key != now_there]:
        moves = [f"{key[0]} from {before[key][0]} to {after[key][0]}" for key in moved]
        yield Difference(Severity.WARNING, "members_reordered", f"members move: {_some(moves)}")
    for key in kept:
        one, other = (_types(key[0], side[key][1]) for side in (before, after))
        if one != other:
            yield Difference(Severity.WARNING, "type_changed", _retyped(key[0], one, other))


def _numbered(members: _Members) -> dict[tuple[str, int], tuple[int, tuple[Leaf, ...]]]:
    """Each one's position and leaves. A member that is listed twice is two."""
    seen: Counter[str] = Counter()
    numbered = {}
    for position, (name, leaves) in enumerate(members, 1):
        seen[name] += 1
        numbered[name, seen[name]] = position, leaves
    return numbered


def _types(member: str, leaves: Iterable[Leaf]) -> list[str]:
    return [f"{leaf.ref[len(member) :].lstrip('.')} {leaf.type.name}".lstrip() for leaf in leaves]


def _retyped(member: str, one: list[str], other: list[str]) -> str:
    if len(one) == len(other) == 1:
        return _changes(f"the type of {member}", one[0], other[0])
    lost, gained = [t for t in one if t not in other], [t for t in other if t not in one]
    parts = [
        f"{verb} {_some(found)}" for verb, found in (("loses", lost), ("gains", gained)) if found
    ]
    return f"the structure {member} {' and '.join(parts) or 'has its attributes in another order'}"


def _enum_differences(old: DataSet, new: DataSet) -> Iterator[Difference]:
    """The frames' layout is the same, but not what their numbers mean."""
    before, after = (
        {leaf.ref: {*leaf.type.literals} for leaf in side.leaves if isinstance(leaf.type, EnumType)}
        for side in (old, new)
    )
    for ref, literals in before.items():
        if literals != after.get(ref, literals):
            sides = literals - after[ref], after[ref] - literals
            shown = (_some([f"{n}={name}" for n, name in sorted(side)]) or None for side in sides)
            yield Difference(
                Severity.WARNING, "enum_changed", _changes(f"the Enum of {ref}", *shown)
            )


def _address_differences(before: ControlBlock, after: ControlBlock) -> Iterator[Difference]:
    """Which of a block's addresses a file lists first is no matter. Nor is one that we assign."""
    old, new = ({tuple(_parts(a).items()) for a in block.addresses} for block in (before, after))
    if before.assumed != after.assumed and _as_sent(before) == _as_sent(after):
        new = old  # one file spells out what was assigned for the other
    gone, come = ([dict(parts) for parts in sorted(side)] for side in (old - new, new - old))
    if len(gone) == len(come) == 1:
        changed = (_changes(k, gone[0][k], v) for k, v in come[0].items() if v != gone[0][k])
        yield Difference(Severity.WARNING, "address_changed", "; ".join(changed))
    else:
        for verb, addresses in (("loses", gone), ("gains", come)):
            for parts in addresses:
                words = ", ".join(f"{name} {value}" for name, value in parts.items())
                yield Difference(
                    Severity.WARNING, "address_changed", f"it {verb} an address: {words}"
                )


def _timing_differences(before: ControlBlock, after: ControlBlock) -> Iterator[Difference]:
    old, new = ({address.curve for address in block.addresses} for block in (before, after))
    is_swapped = {a[:4] for a in before.addresses} == {a[:4] for a in after.addresses} and (
        {*before.addresses} != {*after.addresses}
    )
    if old != new or is_swapped:
        shown = (" and ".join(sorted(map(_curve, curves))) for curves in (old, new))
        yield Difference(Severity.INFO, "timing_changed", _changes("retransmission", *shown), False)


def _as_sent(block: ControlBlock) -> object:
    others = {address[:4] for address in block.other_addresses}
    return block.destination, block.appid, block.vlan, block.priority, others


def _parts(address: Address) -> dict[str, str]:
    return {
        "MAC": format_mac(address.destination) if address.destination else "none",
        "APPID": "none" if address.appid is None else f"{address.appid:04X}",
        "VLAN": "untagged" if address.vlan is None else str(address.vlan),
        "priority": str(address.priority),
    }


def _curve(curve: Curve) -> str:
    gaps = curve.gaps
    doubles = curve == Curve.doubling(gaps[0], gaps[-1], curve.tal_factor)
    shown = map(format_duration, (gaps[0], gaps[-1]) if doubles else gaps)
    factor = f", tal_factor {curve.tal_factor:g}" * (curve.tal_factor != Curve.tal_factor)
    return f"({(' doubling to ' if doubles else ', ').join(shown)}{factor})"


def _some(names: list[str]) -> str:
    rest = len(names) - _MOST_NAMES
    return ", ".join(names[:_MOST_NAMES]) + f" and {counted(rest, 'other')}" * (rest > 0)

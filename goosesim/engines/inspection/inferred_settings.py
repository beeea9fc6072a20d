"""Scenario attributes and curve settings that give what a capture shows."""

from collections.abc import Iterator, Sequence
from typing import Any

from goose.basic_types import BASIC_TYPES, BasicType, bits_type
from goose.control_block import Curve
from goose.data import Data, Kind
from goose.errors import InvalidValueError
from goosesim.engines.inspection.result import StreamReport
from plant.units import MILLISECOND, SECOND, format_duration

_MICROSECOND = 1000
_DEFAULT_CURVE = Curve.doubling(2 * MILLISECOND, 1024 * MILLISECOND)
# By kind, from the narrowest type. The wire does not say how wide a value could have been.
_TYPES = {
    Kind.BOOLEAN: ("BOOLEAN",),
    Kind.INTEGER: ("INT8", "INT16", "INT32", "INT64", "INT128"),
    Kind.UNSIGNED: ("INT8U", "INT16U", "INT32U"),
    Kind.FLOAT32: ("FLOAT32",),
    Kind.FLOAT64: ("FLOAT64",),
    Kind.OCTET_STRING: ("Octet6", "Octet16", "Octet64"),
    Kind.VISIBLE_STRING: ("VisString32", "VisString64", "VisString129", "VisString255"),
    Kind.UNICODE_STRING: ("Unicode255",),
    Kind.ENTRY_TIME: ("EntryTime",),
    Kind.TIMESTAMP: ("Timestamp",),
}
# No SCL type is sent as one of these, so the nearest kind stands in.
_NEAREST_KINDS = {
    Kind.REAL: Kind.FLOAT64,
    Kind.BCD: Kind.INTEGER,
    Kind.BOOLEAN_ARRAY: Kind.BIT_STRING,
    Kind.OBJECT_ID: Kind.VISIBLE_STRING,
}
_USUAL_BITS = {2: "Dbpos", 13: "Quality"}


def member_names(members: tuple[Data, ...]) -> list[str]:
    """As SCL needs it, every leaf is below a data object."""
    return [
        f"Val{position}" + ("" if member.kind is Kind.STRUCTURE else ".stVal")
        for position, member in enumerate(members, 1)
    ]


def leaf_names(name: str, member: Data) -> Iterator[str]:
    if member.kind is Kind.STRUCTURE:
        for position, part in enumerate(member.value, 1):
            yield from leaf_names(f"{name}.part{position}", part)
    elif member.kind is Kind.ARRAY:
        for index, element in enumerate(member.value):
            yield from leaf_names(f"{name}({index})", element)
    else:
        yield name


def sendable(data: Data) -> Data:
    """The leaf, as a kind that a scenario can send."""
    return Data(_NEAREST_KINDS[data.kind], data.value) if data.kind in _NEAREST_KINDS else data


def fitting_type(seen: Sequence[Data], narrow: bool) -> tuple[BasicType, bool]:
    """A type for a leaf, and whether it holds all that was seen. If `narrow`, the smallest."""
    first = seen[0]
    if first.kind is Kind.BIT_STRING:
        usual = _USUAL_BITS.get(first.value.length)
        return BASIC_TYPES[usual] if usual else bits_type(first.value.length), True
    names = _TYPES[first.kind]
    if first.kind in (Kind.INTEGER, Kind.UNSIGNED) and not narrow:
        names = names[2:]
    distinct = set(seen)
    for name in names:
        if all(holds(BASIC_TYPES[name], data) for data in distinct):
            return BASIC_TYPES[name], True
    return BASIC_TYPES[names[-1]], False


def longest_string(basic: BasicType, seen: Sequence[Data]) -> int | None:
    """The most bytes that a string was seen to have. None for any other type."""
    if basic.kind not in (Kind.OCTET_STRING, Kind.VISIBLE_STRING, Kind.UNICODE_STRING):
        return None
    values = {data.value for data in seen}
    return min(basic.max_length, max(len(v.encode() if isinstance(v, str) else v) for v in values))


def holds(basic: BasicType, data: Data) -> bool:
    try:
        basic.coerce(basic.from_data(data))
    except InvalidValueError:
        return False
    # Zeros at the end of octets may be padding, or may be the value's own.
    return data.kind is not Kind.OCTET_STRING or len(data.value) <= basic.max_length


def curve_settings(stream: StreamReport, longest_to_live: int) -> dict[str, Any]:
    """The keys of a GSE control block. Those at their defaults are left out."""
    gaps: list[int] = []
    for step in stream.curve:
        gap = max(_MICROSECOND, round(step.gap_ns, -3))
        if step.sq_num - stream.first_sq_num > len(gaps) and not stream.heartbeat_ns:
            break
        gaps.append(gap)
    factor = _DEFAULT_CURVE.tal_factor
    if gaps:
        ratio = stream.curve[len(gaps) - 1].time_allowed_to_live_ms * MILLISECOND / gaps[-1]
        factor = min(max(round(ratio, 2), 1), 1000)
    if not stream.heartbeat_ns:
        # No longer gap was seen to end, but timeAllowedtoLive tells of it.
        promised = round(int(longest_to_live * MILLISECOND / factor), -3)
        if promised > max(gaps, default=0):
            gaps.append(promised)
    gaps = gaps or [SECOND]
    gaps[-1] = max(gaps[-1], MILLISECOND)
    settings: dict[str, Any] = {"gaps": [format_duration(gap) for gap in gaps]}
    doubling = Curve.doubling(gaps[0], gaps[-1], 1).gaps if gaps[-1] < 2**32 * MILLISECOND else ()
    if tuple(gaps) == doubling:
        times = {"min_time": format_duration(gaps[0]), "max_time": format_duration(gaps[-1])}
        settings = {} if doubling == _DEFAULT_CURVE.gaps else times
    if factor != _DEFAULT_CURVE.tal_factor:
        settings["tal_factor"] = f"{factor:g}"
    if stream.first_sq_num:
        settings["first_sq_num"] = 1
    return settings

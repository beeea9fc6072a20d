"""The members of allData, where no configuration says what they are."""

from collections.abc import Iterator, Mapping

from goose import ber
from goose.basic_types import BASIC_TYPES
from goose.data import Data, Kind, decode_members
from goose.dataset import DataSet
from goose.errors import InvalidValueError
from goose.values import Value

# The types of the members: a name for each leaf, and a kind and a shape for each group.
Shape = tuple["str | tuple[Kind, Shape]", ...]

_GROUPS = (Kind.STRUCTURE, Kind.ARRAY)
_USUAL_BITS = {"bit-string(2)": BASIC_TYPES["Dbpos"], "bit-string(13)": BASIC_TYPES["Quality"]}
_MOST_LAYOUTS = 32


def type_of(data: Data) -> str:
    has_length = data.kind in (Kind.BIT_STRING, Kind.BOOLEAN_ARRAY)
    return f"{data.kind}({data.value.length})" if has_length else str(data.kind)


def shape_of(members: tuple[Data, ...]) -> Shape:
    return tuple((m.kind, shape_of(m.value)) if m.kind in _GROUPS else type_of(m) for m in members)


def leaves_of(
    members: tuple[Data, ...], prefix: str = "#", first: int = 1
) -> Iterator[tuple[str, Data]]:
    """Named by position, from 1: `#2.1` is the first part of the second member."""
    for position, member in enumerate(members, first):
        if member.kind in _GROUPS:
            yield from leaves_of(member.value, f"{prefix}{position}.")
        else:
            yield f"{prefix}{position}", member


def likely_value(data: Data) -> Value:
    """Two bits are nearly always a Dbpos, and thirteen a Quality."""
    usual = _USUAL_BITS.get(type_of(data)) if data.kind is Kind.BIT_STRING else None
    value: Value = usual.from_data(data) if usual else data.value
    # The fixed-length encoding pads text.
    return value.rstrip("\0") if type(value) is str else value


def decode(all_data: bytes) -> tuple[Data, ...]:
    return decode_members(all_data, 0, len(all_data))


def named_leaves(all_data: bytes, dataset: DataSet | None) -> list[tuple[str, str, Value]]:
    """Each leaf's name, type and value: the data set's if the members fit it."""
    members = decode(all_data)
    try:
        if dataset:
            read = zip(dataset.leaves, dataset.read(members), strict=True)
            named = [(leaf.ref, leaf.type.name, value) for leaf, value in read]
            for index, known in enumerate(dataset.places(len(members))):
                if known is None:
                    named += _by_position(members[index : index + 1], index + 1)
            return named
    except InvalidValueError:
        pass
    return _by_position(members, 1)


def _by_position(members: tuple[Data, ...], first: int) -> list[tuple[str, str, Value]]:
    leaves = leaves_of(members, first=first)
    return [(name, type_of(data), likely_value(data)) for name, data in leaves]


def changed_values(before: Mapping[str, Value], after: Mapping[str, Value]) -> dict[str, Value]:
    def same(old: Value | None, new: Value) -> bool:
        return type(old) is type(new) and (old == new or (old != old and new != new))  # NaN

    return {name: value for name, value in after.items() if not same(before.get(name), value)}


class Values:
    """A stream's leaves by name, from state to state. Only members that change are decoded."""

    def __init__(self, dataset: DataSet | None) -> None:
        self.current: dict[str, Value] = {}
        self._dataset = dataset
        self._parts: list[bytes] = []
        self._shape: Shape = ()
        self._is_named = False

    def update(self, all_data: bytes) -> dict[str, Value]:
        """Takes valid bytes, and returns the leaves that they change."""
        parts, before = _split(all_data), self.current
        fresh = self._read_changed(parts) if len(parts) == len(self._parts) else None
        if fresh is None:
            fresh = {name: value for name, _, value in named_leaves(all_data, self._dataset)}
            self.current, self._shape = fresh, shape_of(decode(all_data))
            self._is_named = not all(name.startswith("#") for name in fresh)
        else:
            self.current = before | fresh
        self._parts = parts
        return changed_values(before, fresh)

    def _read_changed(self, parts: list[bytes]) -> dict[str, Value] | None:
        """None if the names may no longer be the same."""
        fresh: dict[str, Value] = {}
        for index, part in enumerate(parts):
            if part == self._parts[index]:
                continue
            member = decode(part)
            if shape_of(member)[0] != self._shape[index]:
                return None
            known = (
                self._dataset.places(len(parts))[index]
                if self._dataset and self._is_named
                else None
            )
            if self._dataset and not self._is_named:
                return None
            if known is None:
                fresh |= {n: likely_value(data) for n, data in leaves_of(member, first=index + 1)}
                continue
            alone = DataSet("", (known,))
            try:
                fresh |= zip((leaf.ref for leaf in alone.leaves), alone.read(member), strict=True)
            except InvalidValueError:
                return None
        return fresh


def _split(all_data: bytes) -> list[bytes]:
    parts, start, size = [], 0, len(all_data)
    while start < size:
        length = all_data[start + 1]
        end = start + 2 + length if length < 0x80 else ber.read_header(all_data, start, size)[2]
        parts.append(all_data[start:end])
        start = end
    return parts


class Shapes:
    """Checks one stream's allData, and finds its shape, nearly always without decoding it.

    Bytes that differ from earlier valid ones only within values are valid, and of that shape.
    """

    def __init__(self) -> None:
        self._layouts: dict[int, list[tuple[int, int, Shape]]] = {}

    def check(self, raw: bytes, start: int, end: int) -> Shape:
        """Raises DecodeError."""
        bits = int.from_bytes(raw[start:end])
        for mask, fixed, shape in self._layouts.get(end - start, ()):
            if bits & mask == fixed:
                return shape
        shape = shape_of(decode_members(raw, start, end))
        if sum(map(len, self._layouts.values())) >= _MOST_LAYOUTS:
            self._layouts.clear()
        mask = int.from_bytes(_mask(raw, start, end))
        self._layouts.setdefault(end - start, []).append((mask, bits & mask, shape))
        return shape


def _mask(raw: bytes, offset: int, limit: int) -> bytearray:
    """Ones for the bytes that decide whether members are valid, and what their types are."""
    mask = bytearray()
    while offset < limit:
        tag, start, end = ber.read_header(raw, offset, limit)
        if tag in (0xA1, 0xA2):
            end = start  # its members come next
        # Bits start with their padding, and a float with its width. Any byte can spoil a real, an
        # object identifier or UTF-8.
        free = end if tag in (0x88, 0x8F, 0x90) else start + (tag in (0x84, 0x87, 0x8E))
        mask += b"\xff" * (free - offset) + bytes(end - free)
        offset = end
    return mask

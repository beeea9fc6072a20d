"""The members of allData, where no configuration says what they are."""

from collections.abc import Iterator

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
    return f"{data.kind}({data.value.length})" if data.kind is Kind.BIT_STRING else str(data.kind)


def shape_of(members: tuple[Data, ...]) -> Shape:
    return tuple((m.kind, shape_of(m.value)) if m.kind in _GROUPS else type_of(m) for m in members)


def leaves_of(members: tuple[Data, ...], prefix: str = "#") -> Iterator[tuple[str, Data]]:
    """Named by position, from 1: `#2.1` is the first part of the second member."""
    for position, member in enumerate(members, 1):
        if member.kind in _GROUPS:
            yield from leaves_of(member.value, f"{prefix}{position}.")
        else:
            yield f"{prefix}{position}", member


def likely_value(data: Data) -> Value:
    """Two bits are nearly always a Dbpos, and thirteen a Quality."""
    usual = _USUAL_BITS.get(type_of(data)) if data.kind is Kind.BIT_STRING else None
    value: Value = usual.from_data(data) if usual else data.value
    return value


def decode(all_data: bytes) -> tuple[Data, ...]:
    return decode_members(all_data, 0, len(all_data))


def named_leaves(all_data: bytes, dataset: DataSet | None) -> list[tuple[str, str, Value]]:
    """Each leaf's name, type and value: the data set's if the members fit it."""
    members = decode(all_data)
    try:
        if dataset:
            read = zip(dataset.leaves, dataset.read(members), strict=True)
            return [(leaf.ref, leaf.type.name, value) for leaf, value in read]
    except InvalidValueError:
        pass
    return [(name, type_of(data), likely_value(data)) for name, data in leaves_of(members)]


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
        # A bit string starts with its padding, a float with its width, and UTF-8 can be invalid.
        free = end if tag == 0x90 else start + (tag in (0x84, 0x87))
        mask += b"\xff" * (free - offset) + bytes(end - free)
        offset = end
    return mask

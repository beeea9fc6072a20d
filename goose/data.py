"""The members of allData as they are on the wire, where they have no names and no SCL types."""

import math
import struct
from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum
from operator import index
from typing import Any

from goose import ber, rare_data
from goose.errors import DecodeError, InvalidValueError
from goose.values import BitString, EntryTime, Timestamp

MAX_NESTING = 32


class Kind(StrEnum):
    ARRAY = "array"
    STRUCTURE = "structure"
    BOOLEAN = "boolean"
    BIT_STRING = "bit-string"
    INTEGER = "integer"
    UNSIGNED = "unsigned"
    FLOAT32 = "float32"
    FLOAT64 = "float64"
    OCTET_STRING = "octet-string"
    VISIBLE_STRING = "visible-string"
    ENTRY_TIME = "binary-time"
    UNICODE_STRING = "unicode-string"
    TIMESTAMP = "utc-time"
    # MMS has these too, though no SCL type is sent as one.
    REAL = "real"
    BCD = "bcd"
    BOOLEAN_ARRAY = "boolean-array"
    OBJECT_ID = "object-id"


@dataclass(frozen=True, slots=True)
class Data:
    """One member. The value of a structure or an array is a tuple of `Data`."""

    kind: Kind
    value: Any

    def __str__(self) -> str:
        if isinstance(self.value, tuple):
            return f"{self.kind}({', '.join(map(str, self.value))})"
        shown = repr(self.value) if isinstance(self.value, str | bytes) else self.value
        return f"{self.kind} {shown}"


def nearest_float32(value: float) -> float:
    """The shortest decimal that is the same FLOAT32 as `value`, so that 0.1 stays 0.1."""
    packed = struct.pack(">f", value)
    exact: float = struct.unpack(">f", packed)[0]
    if math.isfinite(exact) and abs(exact) < 3.4e38:
        for digits in (7, 8, 9):
            short = float(f"{exact:.{digits}g}")
            if struct.pack(">f", short) == packed:
                return short
    return exact


def timestamp_bytes(time: Timestamp) -> bytes:
    return time.seconds.to_bytes(4) + time.fraction.to_bytes(3) + time.quality.to_bytes(1)


def read_timestamp(raw: bytes, start: int, end: int) -> Timestamp:
    if end - start != 8:
        raise DecodeError(f"a timestamp of {end - start} bytes", start)
    number = int.from_bytes(raw[start:end])
    return Timestamp(number >> 32, number >> 8 & 0xFFFFFF, number & 0xFF)


def _bit_string_bytes(bits: BitString) -> bytes:
    padding = -bits.length % 8
    return bytes((padding,)) + (bits.value << padding).to_bytes((bits.length + 7) // 8)


def _entry_time_bytes(time: EntryTime) -> bytes:
    return time.milliseconds.to_bytes(4) + (b"" if time.days is None else time.days.to_bytes(2))


def _integer_bytes(value: int) -> bytes:
    contents = ber.integer(index(value))
    if len(contents) > ber.MAX_INTEGER_BYTES:
        raise OverflowError
    return contents


def _unsigned_bytes(value: int) -> bytes:
    if value < 0:
        raise OverflowError
    return _integer_bytes(value)


def encode_members(members: tuple[Data, ...]) -> bytes:
    return b"".join(encode_value(member.kind, member.value) for member in members)


_ENCODINGS: dict[Kind, tuple[int, Callable[[Any], bytes]]] = {
    Kind.ARRAY: (0xA1, encode_members),
    Kind.STRUCTURE: (0xA2, encode_members),
    Kind.BOOLEAN: (0x83, lambda value: b"\x01" if value else b"\x00"),
    Kind.BIT_STRING: (0x84, _bit_string_bytes),
    Kind.INTEGER: (0x85, _integer_bytes),
    Kind.UNSIGNED: (0x86, _unsigned_bytes),
    Kind.FLOAT32: (0x87, lambda value: struct.pack(">Bf", 8, value)),
    Kind.FLOAT64: (0x87, lambda value: struct.pack(">Bd", 11, value)),
    Kind.OCTET_STRING: (0x89, lambda value: b"" + value),
    # Devices put Latin-1 in visible strings, and it gives every byte back unchanged.
    Kind.VISIBLE_STRING: (0x8A, lambda value: value.encode("latin-1")),
    Kind.ENTRY_TIME: (0x8C, _entry_time_bytes),
    Kind.UNICODE_STRING: (0x90, lambda value: value.encode()),
    Kind.TIMESTAMP: (0x91, timestamp_bytes),
    Kind.REAL: (0x88, rare_data.real_bytes),
    Kind.BCD: (0x8D, _integer_bytes),
    Kind.BOOLEAN_ARRAY: (0x8E, _bit_string_bytes),
    Kind.OBJECT_ID: (0x8F, rare_data.object_id_bytes),
}


def tag_of(kind: Kind) -> int:
    return _ENCODINGS[kind][0]


def encode_value(kind: Kind, value: Any) -> bytes:
    tag, contents = _ENCODINGS[kind]
    try:
        return ber.element(tag, contents(value))
    except (AttributeError, OverflowError, TypeError, ValueError, struct.error) as error:
        raise InvalidValueError(f"{value!r} cannot be encoded as {kind}") from error


def decode_members(raw: bytes, start: int, end: int, depth: int = 0) -> tuple[Data, ...]:
    """The members in `raw[start:end]`. Raises DecodeError."""
    if depth > MAX_NESTING:
        raise DecodeError(f"data nested deeper than {MAX_NESTING} levels", start)
    members = []
    while start < end:
        tag, first, last = ber.read_header(raw, start, end)
        member = _decode_member(tag, raw, first, last, depth)
        if member is None:
            raise DecodeError(f"unknown data tag {tag:02X}", start)
        members.append(member)
        start = last
    return tuple(members)


def _decode_member(tag: int, raw: bytes, start: int, end: int, depth: int) -> Data | None:
    match tag:
        case 0x83:
            return Data(Kind.BOOLEAN, ber.read_boolean(raw, start, end))
        case 0x84:
            return Data(Kind.BIT_STRING, _read_bit_string(raw, start, end))
        case 0x85:
            return Data(Kind.INTEGER, ber.read_integer(raw, start, end, signed=True))
        case 0x86:
            return Data(Kind.UNSIGNED, ber.read_integer(raw, start, end, signed=False))
        case 0x87:
            return _read_float(raw, start, end)
        case 0x91:
            return Data(Kind.TIMESTAMP, read_timestamp(raw, start, end))
        case 0xA1 | 0xA2:
            kind = Kind.ARRAY if tag == 0xA1 else Kind.STRUCTURE
            return Data(kind, decode_members(raw, start, end, depth + 1))
        case 0x89:
            return Data(Kind.OCTET_STRING, raw[start:end])
        case 0x8A:
            return Data(Kind.VISIBLE_STRING, raw[start:end].decode("latin-1"))
        case 0x8C:
            return Data(Kind.ENTRY_TIME, _read_entry_time(raw, start, end))
        case 0x90:
            try:
                return Data(Kind.UNICODE_STRING, raw[start:end].decode())
            except UnicodeDecodeError as error:
                raise DecodeError("a string that is not UTF-8", start + error.start) from None
        case 0x88:
            return Data(Kind.REAL, rare_data.read_real(raw, start, end))
        case 0x8D:
            return Data(Kind.BCD, ber.read_integer(raw, start, end, signed=True))
        case 0x8E:
            return Data(Kind.BOOLEAN_ARRAY, _read_bit_string(raw, start, end))
        case 0x8F:
            return Data(Kind.OBJECT_ID, rare_data.read_object_id(raw, start, end))
    return None


def _read_bit_string(raw: bytes, start: int, end: int) -> BitString:
    if start == end or raw[start] > min(7, 8 * (end - start - 1)):
        raise DecodeError("a bit string with impossible padding", start)
    padding = raw[start]
    length = 8 * (end - start - 1) - padding
    return BitString(int.from_bytes(raw[start + 1 : end]) >> padding, length)


def _read_float(raw: bytes, start: int, end: int) -> Data:
    if end - start == 5 and raw[start] == 8:
        return Data(Kind.FLOAT32, nearest_float32(struct.unpack_from(">f", raw, start + 1)[0]))
    if end - start == 9 and raw[start] == 11:
        return Data(Kind.FLOAT64, struct.unpack_from(">d", raw, start + 1)[0])
    raise DecodeError("a float that is neither IEEE single nor double", start)


def _read_entry_time(raw: bytes, start: int, end: int) -> EntryTime:
    if end - start not in (4, 6):
        raise DecodeError(f"a binary time of {end - start} bytes", start)
    days = int.from_bytes(raw[start + 4 : end]) if end - start == 6 else None
    return EntryTime(int.from_bytes(raw[start : start + 4]), days)

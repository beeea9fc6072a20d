"""The GOOSE PDU: everything after the EtherType."""

import struct
from collections.abc import Callable
from dataclasses import dataclass

from goose import ber
from goose.data import Data, decode_members, encode_members, read_timestamp, timestamp_bytes
from goose.errors import DecodeError, InvalidValueError
from goose.values import Timestamp

SIMULATION_BIT = 0x8000
MAX_COUNTER = 2**32 - 1
MAX_REFERENCE_LENGTH = 129

CounterField = Callable[[int, int], bytes]  # from a tag and a number

_HEADER = struct.Struct(">HHHH")
_REQUIRED_FIELDS = {
    0x80: "gocbRef",
    0x81: "timeAllowedtoLive",
    0x82: "datSet",
    0x84: "t",
    0x85: "stNum",
    0x86: "sqNum",
    0x88: "confRev",
    0x8A: "numDatSetEntries",
    0xAB: "allData",
}
_OPTIONAL_FIELDS = (0x83, 0x87, 0x89, 0x8C, 0xAC)  # goID, simulation, ndsCom, and security twice


@dataclass(frozen=True, slots=True, kw_only=True)
class Pdu:
    appid: int
    gocb_ref: str
    time_allowed_to_live: int  # milliseconds
    dat_set: str
    go_id: str | None
    t: Timestamp
    st_num: int
    sq_num: int
    simulation: bool
    conf_rev: int
    nds_com: bool
    num_entries: int
    all_data: tuple[Data, ...]
    reserved1: int
    reserved2: int = 0

    def encode(self) -> bytes:
        """Raises InvalidValueError if a field is out of range, or of the wrong type."""
        try:
            return self._encode()
        except (AttributeError, OverflowError, TypeError) as error:
            raise InvalidValueError(f"a field is of the wrong type or range: {error}") from error

    def _encode(self) -> bytes:
        fields = (
            text_field(0x80, self.gocb_ref)
            + counter_field(0x81, self.time_allowed_to_live)
            + name_fields(self.dat_set, self.go_id)
            + state_fields(timestamp_bytes(self.t), self.st_num)
            + counter_field(0x86, self.sq_num)
            + setting_fields(self.simulation, self.conf_rev, self.nds_com, self.num_entries)
            + ber.element(0xAB, encode_members(self.all_data))
        )
        return pdu_header(self.appid, len(fields), self.reserved1, self.reserved2) + fields

    @classmethod
    def decode(cls, raw: bytes, offset: int = 0) -> "Pdu":
        """Reads the PDU at `offset`, and ignores what follows it. Raises DecodeError."""
        if offset + _HEADER.size > len(raw):
            raise DecodeError("the GOOSE header is cut off", len(raw))
        appid, length, reserved1, reserved2 = _HEADER.unpack_from(raw, offset)
        if offset + length > len(raw):
            raise DecodeError(f"Length is {length}, but the frame ends", len(raw))
        tag, start, end = ber.read_header(raw, offset + _HEADER.size, offset + length)
        if tag != 0x61:
            raise DecodeError(f"tag {tag:02X} where a goosePdu (61) belongs", offset + _HEADER.size)
        fields = Fields(raw, start, end)
        return cls(
            appid=appid,
            gocb_ref=fields.text(0x80),
            time_allowed_to_live=fields.counter(0x81),
            dat_set=fields.text(0x82),
            go_id=fields.text(0x83) if 0x83 in fields.spans else None,
            t=read_timestamp(raw, *fields.spans[0x84]),
            st_num=fields.counter(0x85),
            sq_num=fields.counter(0x86),
            simulation=fields.flag(0x87),
            conf_rev=fields.counter(0x88),
            nds_com=fields.flag(0x89),
            num_entries=fields.counter(0x8A),
            all_data=decode_members(raw, *fields.spans[0xAB]),
            reserved1=reserved1,
            reserved2=reserved2,
        )


class Fields:
    """The fields of a goosePdu whose contents are `raw[start:end]`. Raises DecodeError.

    If a capture kept only the bytes before `kept`, the fields that are whole there are read.
    """

    def __init__(self, raw: bytes, start: int, end: int, kept: int | None = None) -> None:
        self._raw = raw
        self.spans: dict[int, tuple[int, int]] = {}  # by tag, where the contents start and end
        previous, offset = -1, start
        while offset < end:
            if kept is not None and offset + 2 > kept:
                return
            tag, first, last = ber.read_header(raw, offset, end)
            if tag not in _REQUIRED_FIELDS and tag not in _OPTIONAL_FIELDS:
                raise DecodeError(f"unknown field {tag:02X}", offset)
            if tag & 0x1F <= previous:
                raise DecodeError(f"field {tag:02X} is repeated or out of order", offset)
            if kept is not None and last > kept:
                return
            self.spans[tag] = first, last
            previous, offset = tag & 0x1F, last
        for tag, name in _REQUIRED_FIELDS.items():
            if tag not in self.spans:
                raise DecodeError(f"{name} is missing", end)

    def text(self, tag: int) -> str:
        return self._raw[slice(*self.spans[tag])].decode("latin-1")

    def flag(self, tag: int) -> bool:
        return tag in self.spans and ber.read_boolean(self._raw, *self.spans[tag])

    def counter(self, tag: int) -> int:
        number = ber.read_integer(self._raw, *self.spans[tag], signed=False)
        if number > MAX_COUNTER:
            raise DecodeError(f"{_REQUIRED_FIELDS[tag]} exceeds 32 bits", self.spans[tag][0])
        return number


# The fields come in runs, by how often they change, so that a server can keep each run.


def pdu_header(appid: int, fields_length: int, reserved1: int, reserved2: int = 0) -> bytes:
    opening = ber.header(0x61, fields_length)
    length = _HEADER.size + len(opening) + fields_length
    try:
        return _HEADER.pack(appid, length, reserved1, reserved2) + opening
    except struct.error:
        raise InvalidValueError("APPID, Length and the reserved fields take 16 bits") from None


def text_field(tag: int, text: str) -> bytes:
    try:
        return ber.element(tag, text.encode("latin-1"))
    except UnicodeEncodeError:
        raise InvalidValueError(f"{text!r} is not a visible string") from None


def counter_field(tag: int, number: int) -> bytes:
    if not 0 <= number <= MAX_COUNTER:
        raise InvalidValueError(f"{_REQUIRED_FIELDS[tag]} {number} is not an unsigned 32-bit value")
    size = number.bit_length() // 8 + 1
    return bytes((tag, size)) + number.to_bytes(size)


def name_fields(dat_set: str, go_id: str | None) -> bytes:
    return text_field(0x82, dat_set) + (b"" if go_id is None else text_field(0x83, go_id))


def state_fields(t: bytes, st_num: int, counter: CounterField = counter_field) -> bytes:
    return b"\x84\x08" + t + counter(0x85, st_num)


def setting_fields(
    simulation: bool,
    conf_rev: int,
    nds_com: bool,
    num_entries: int,
    counter: CounterField = counter_field,
) -> bytes:
    return (
        bytes((0x87, 1, simulation))
        + counter(0x88, conf_rev)
        + bytes((0x89, 1, nds_com))
        + counter(0x8A, num_entries)
    )

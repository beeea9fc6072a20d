"""Reads pcap and pcapng, plain or gzipped, one record at a time.

scapy's readers refuse the modified pcap magic, cut an absurd record down without a word, and do
not tell a damaged file from a finished one, so they are not used.
"""

import gzip
import io
import struct
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, BinaryIO

from goose.errors import GooseError

MAX_RECORD_SIZE = 262_144  # as in libpcap and Wireshark
MAX_BLOCK_SIZE = 16 * 2**20
MAX_INTERFACES = 4096  # in a section

_SECOND = 10**9
_GZIP = b"\x1f\x8b"
_SECTION = b"\x0a\x0d\x0d\x0a"
# By magic: the byte order, nanoseconds in a tick, and extra bytes in a record's header.
_PCAP_FORMS = {
    struct.pack(order + "I", magic): (order, tick, extra)
    for magic, tick, extra in ((0xA1B2C3D4, 1000, 0), (0xA1B23C4D, 1, 0), (0xA1B2CD34, 1000, 8))
    for order in "<>"
}
_BYTE_ORDERS = {b"\x4d\x3c\x2b\x1a": "<", b"\x1a\x2b\x3c\x4d": ">"}
_PACKED = {
    b"\x28\xb5\x2f\xfd": "zstd",
    b"\x04\x22\x4d\x18": "lz4",
    b"\xfd7zX": "xz",
    b"BZh": "bzip2",
    b"PK\x03\x04": "zip",
    b"7z\xbc\xaf": "7-Zip",
}
_HAS_FCS_LENGTH = 1 << 26  # in pcap's link type, whose top four bits then count pairs of bytes
_INTERFACE, _OLD_PACKET, _SIMPLE_PACKET, _PACKET = 1, 2, 3, 6
# Journal entries, system calls and custom blocks hold no packet, but Wireshark numbers them.
_NUMBERED = frozenset((9, 0x204, 0x216, 0x221, 0xBAD, 0x40000BAD))


class CaptureError(GooseError):
    """The file is not a capture, or is damaged."""


@dataclass(frozen=True, slots=True, eq=False)
class Interface:
    link_type: int
    section: int = 0
    snap_length: int = 0
    ticks_per_second: int = 10**6
    offset_ns: int = 0
    fcs_length: int = 0  # bytes of frame check sequence, which its records come without


# Wireshark's frame number; nanoseconds since 1970, if the record has a time; where it was
# captured; its bytes; and how many more it had on the wire. A named tuple would be slower.
Record = tuple[int, int | None, Interface, bytes, int]


class _Source(io.RawIOBase):
    """Bytes that were peeked at, then the rest. Compressed data may stop short."""

    def __init__(self, head: bytes, read: Callable[[int], bytes]) -> None:
        self._head, self._read = head, read
        self.cut_off = False

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        try:
            chunk, self._head = self._head or self._read(len(buffer)), b""
        except EOFError:
            chunk, self.cut_off = b"", True
        except (zlib.error, gzip.BadGzipFile) as error:
            raise CaptureError(f"its gzip data is damaged: {error}") from None
        buffer[: len(chunk)] = chunk
        return len(chunk)


class CaptureReader:
    """Iterate once, for the records. The file need not be seekable. Raises CaptureError.

    Afterwards `frames` is how many there were, and `cut_off` whether the file ended within one.
    """

    def __init__(self, file: BinaryIO) -> None:
        self.frames = 0
        self._stopped_short = False
        head = file.read(2)
        self._source = _Source(head, getattr(file, "read1", file.read))
        if head == _GZIP:
            unpacked = gzip.GzipFile(fileobj=io.BufferedReader(self._source))
            self._source = _Source(b"", unpacked.read1)
        self._read = io.BufferedReader(self._source, 1 << 16).read
        self._magic = self._read(4)
        if self._magic != _SECTION and self._magic not in _PCAP_FORMS:
            raise CaptureError(_not_a_capture(self._magic))

    @property
    def cut_off(self) -> bool:
        return self._stopped_short or self._source.cut_off

    def __iter__(self) -> Iterator[Record]:
        return self._pcapng() if self._magic == _SECTION else self._pcap()

    def _pcap(self) -> Iterator[Record]:
        order, tick, extra = _PCAP_FORMS[self._magic]
        read, header = self._read, self._read(20)
        if len(header) < 20:
            raise CaptureError("the file ends within its pcap header")
        link = struct.unpack_from(order + "I", header, 16)[0]
        fcs = 2 * (link >> 28) if link & _HAS_FCS_LENGTH else 0
        interface = Interface(link & 0xFFFF, fcs_length=fcs)
        unpack, head_size = struct.Struct(f"{order}IIII{extra}x").unpack, 16 + extra
        while len(head := read(head_size)) == head_size:
            seconds, ticks, size, on_wire = unpack(head)
            if size > MAX_RECORD_SIZE:
                raise self._too_long("a record", size, MAX_RECORD_SIZE)
            if len(data := read(size)) < size:
                break
            if fcs:
                data, on_wire = _without_fcs(data, on_wire, fcs)
            self.frames += 1
            yield (
                self.frames,
                seconds * _SECOND + ticks * tick,
                interface,
                data,
                on_wire - len(data),
            )
        self._stopped_short = bool(head)

    def _pcapng(self) -> Iterator[Record]:
        interfaces: list[Interface] = []
        section = -1
        for order, kind, body in self._blocks():
            try:
                if kind in (_PACKET, _OLD_PACKET):
                    form = "IIIII" if kind == _PACKET else "H2xIIII"
                    index, high, low, size, on_wire = struct.unpack_from(order + form, body)
                    interface, start = interfaces[index], 20
                    ticks = high << 32 | low
                    time = ticks * _SECOND // interface.ticks_per_second + interface.offset_ns
                elif kind == _SIMPLE_PACKET:
                    interface, start, time = interfaces[0], 4, None
                    on_wire = struct.unpack_from(order + "I", body)[0]
                    size = min(on_wire, interface.snap_length or on_wire)
                else:
                    if kind == _INTERFACE:
                        interfaces.append(_interface(order, body, section))
                        if len(interfaces) > MAX_INTERFACES:
                            raise self._damaged(f"more than {MAX_INTERFACES:,} interfaces")
                    elif kind == int.from_bytes(_SECTION):
                        interfaces, section = [], section + 1
                    self.frames += kind in _NUMBERED
                    continue
            except struct.error:
                raise self._damaged(f"a block of type {kind} that is too short") from None
            except IndexError:
                raise self._damaged("a packet of an interface that was never described") from None
            if size > (room := min(MAX_RECORD_SIZE, len(body) - start - 4)):
                raise self._too_long("a record", size, room)
            data, options = body[start : start + size], start + size + -size % 4
            fcs = interface.fcs_length
            if len(body) > options + 4 and kind != _SIMPLE_PACKET:
                fcs = _own_fcs_length(order, body, options) or fcs
            if fcs:
                data, on_wire = _without_fcs(data, on_wire, fcs)
            self.frames += 1
            yield self.frames, time, interface, data, on_wire - len(data)

    def _blocks(self) -> Iterator[tuple[str, int, bytes]]:
        """Each block's byte order, type, and what follows its length."""
        read, order = self._read, ""
        head = self._magic + read(4)
        whole = False
        while len(head) == 8:
            mark = b""
            if head.startswith(_SECTION):
                if len(mark := read(4)) < 4:
                    break
                if not (order := _BYTE_ORDERS.get(mark, "")):
                    raise self._damaged("a section with no byte-order mark")
            kind, size = struct.unpack(order + "II", head)
            if size > MAX_BLOCK_SIZE:
                raise self._too_long("a block", size, MAX_BLOCK_SIZE)
            if size < 12 + len(mark):
                raise self._damaged(f"a block of only {size} bytes")
            rest = size + -size % 4 - 8 - len(mark)
            if len(body := read(rest)) < rest:
                break
            if not body.endswith(head[4:]):
                raise self._damaged("a block whose two lengths differ")
            whole = True
            yield order, kind, body
            head = read(8)
        if not whole:
            raise CaptureError("the file ends within its pcapng header")
        self._stopped_short = bool(head)

    def _too_long(self, what: str, size: int, limit: int) -> CaptureError:
        return self._damaged(f"{what} of {size:,} bytes, past the limit of {limit:,}")

    def _damaged(self, what: str) -> CaptureError:
        advice = f". To keep what comes before: editcap -r IN OUT 1-{self.frames}"
        return CaptureError(
            f"the capture is damaged at frame {self.frames + 1}: {what}{advice * (self.frames > 0)}"
        )


def _options(order: str, body: bytes, position: int) -> Iterator[tuple[int, bytes]]:
    while position + 8 <= len(body):
        code, size = struct.unpack_from(order + "HH", body, position)
        if code == 0:
            break
        yield code, body[position + 4 : position + 4 + size]
        position += 4 + size + -size % 4


def _interface(order: str, body: bytes, section: int) -> Interface:
    link_type, snap_length = struct.unpack_from(order + "H2xI", body)
    ticks_per_second, offset, fcs = 10**6, 0, 0
    for code, value in _options(order, body, 8):
        if (code, len(value)) == (9, 1):  # if_tsresol
            binary, exponent = divmod(value[0], 0x80)
            ticks_per_second = (2 if binary else 10) ** exponent
        elif (code, len(value)) == (13, 1):  # if_fcslen, which is written in bytes or in bits
            fcs = value[0] if value[0] < 8 else value[0] // 8
        elif (code, len(value)) == (14, 8):  # if_tsoffset
            offset = struct.unpack(order + "q", value)[0]
    return Interface(link_type, section, snap_length, ticks_per_second, offset * _SECOND, fcs)


def _own_fcs_length(order: str, body: bytes, position: int) -> int:
    """A packet's flags may give one."""
    for code, value in _options(order, body, position):
        if (code, len(value)) == (2, 4):
            return int(struct.unpack(order + "I", value)[0]) >> 5 & 0xF
    return 0


def _without_fcs(data: bytes, on_wire: int, fcs: int) -> tuple[bytes, int]:
    on_wire = max(on_wire, len(data), fcs) - fcs
    return data[:on_wire], on_wire


def _not_a_capture(magic: bytes) -> str:
    if not magic:
        return "the file is empty, so it is not a capture"
    for mark, name in _PACKED.items():
        if magic.startswith(mark):
            return f"the file is packed with {name}: unpack it first. Only gzip is read as it is"
    return "not a pcap or pcapng capture. If Wireshark opens it, save it from there as pcapng"


def is_capture(path: str | Path) -> bool:
    """Whether a file starts as a capture does, whatever its name. A pipe is left unread."""
    try:
        if not Path(path).is_file():
            return False
        with Path(path).open("rb") as file:
            CaptureReader(file)
    except (CaptureError, OSError):
        return False
    return True

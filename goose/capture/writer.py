"""Ethernet captures with nanosecond times, written as they happen.

scapy's pcapng writer keeps microseconds only, and importing scapy takes longer than a short run.
"""

import struct
from typing import BinaryIO

_ETHERNET = 1
_SNAP_LENGTH = 65535
_PCAP_RECORD = struct.Struct("<IIII")
_PCAPNG_RECORD = struct.Struct("<IIIIIII")


class PcapWriter:
    def __init__(self, file: BinaryIO) -> None:
        self._write = file.write
        file.write(struct.pack("<IHHiIII", 0xA1B23C4D, 2, 4, 0, 0, _SNAP_LENGTH, _ETHERNET))

    def write(self, time_ns: int, frame: bytes) -> None:
        """`time_ns` counts from 1970."""
        size = len(frame)
        seconds, fraction = divmod(time_ns, 10**9)
        self._write(_PCAP_RECORD.pack(seconds, fraction, size, size) + frame)


class PcapngWriter:
    def __init__(self, file: BinaryIO) -> None:
        self._write = file.write
        section = struct.pack("<IIIHHqI", 0x0A0D0D0A, 28, 0x1A2B3C4D, 1, 0, -1, 28)
        nanoseconds = struct.pack("<HHB3x4x", 9, 1, 9)  # if_tsresol, then the end of the options
        interface = struct.pack("<IIHHI", 1, 32, _ETHERNET, 0, _SNAP_LENGTH) + nanoseconds
        file.write(section + interface + struct.pack("<I", 32))

    def write(self, time_ns: int, frame: bytes) -> None:
        """`time_ns` counts from 1970."""
        size = len(frame)
        padding = -size % 4
        total = 32 + size + padding
        head = _PCAPNG_RECORD.pack(6, total, 0, time_ns >> 32, time_ns & 0xFFFFFFFF, size, size)
        self._write(head + frame + bytes(padding) + total.to_bytes(4, "little"))

"""Ethernet captures with nanosecond times, written as they happen.

scapy's pcapng writer keeps microseconds only, and importing scapy takes longer than a short run.
"""

import struct
from typing import BinaryIO

_ETHERNET = 1
_SNAP_LENGTH = 65535
_pack_pcap_record = struct.Struct("<IIII").pack
_PCAPNG_RECORD = struct.Struct("<IIIIIII")


class PcapWriter:
    """Times count from `start_ns`, which counts from 1970."""

    def __init__(self, file: BinaryIO, start_ns: int = 0) -> None:
        self._write, self._start_ns = file.write, start_ns
        self._second, self._second_began = 0, -start_ns
        file.write(struct.pack("<IHHiIII", 0xA1B23C4D, 2, 4, 0, 0, _SNAP_LENGTH, _ETHERNET))

    def write(self, time_ns: int, frame: bytes) -> None:
        size, fraction = len(frame), time_ns - self._second_began
        if not 0 <= fraction < 10**9:  # dividing so large a number for each frame is slow
            self._second, fraction = divmod(self._start_ns + time_ns, 10**9)
            self._second_began = time_ns - fraction
        self._write(_pack_pcap_record(self._second, fraction, size, size) + frame)


class PcapngWriter:
    def __init__(self, file: BinaryIO, start_ns: int = 0) -> None:
        self._write, self._start_ns = file.write, start_ns
        section = struct.pack("<IIIHHqI", 0x0A0D0D0A, 28, 0x1A2B3C4D, 1, 0, -1, 28)
        nanoseconds = struct.pack("<HHB3x4x", 9, 1, 9)  # if_tsresol, then the end of the options
        interface = struct.pack("<IIHHI", 1, 32, _ETHERNET, 0, _SNAP_LENGTH) + nanoseconds
        file.write(section + interface + struct.pack("<I", 32))

    def write(self, time_ns: int, frame: bytes) -> None:
        time_ns += self._start_ns
        size = len(frame)
        padding = -size % 4
        total = 32 + size + padding
        head = _PCAPNG_RECORD.pack(6, total, 0, time_ns >> 32, time_ns & 0xFFFFFFFF, size, size)
        self._write(head + frame + bytes(padding) + total.to_bytes(4, "little"))

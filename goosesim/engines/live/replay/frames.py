"""From a captured record to the Ethernet frame that is sent, flagged or not."""

import zlib

from goose import ber
from goose.capture.links import CRC_WITH_FCS, PRP_LANES, Link
from goose.errors import DecodeError
from goose.frame import VLAN_ETHERTYPES
from goose.pdu import SIMULATION_BIT, Fields

_FCS = 4
_ADDRESSES = 12
_HEADER = 8  # APPID, Length, Reserved1 and Reserved2
_SIMULATION, _SQ_NUM = 0x87, 0x86
_HSR = 0x892F
_PRP_SUFFIX = b"\x88\xfb"
_MOST_IN_12_BITS, _MOST_IN_16_BITS = 0xFFF, 0xFFFF


def ethernet_frame(link: Link, raw: bytes, end: int) -> tuple[bytes, int]:
    """The frame as it was on its own wire, and its PDU's offset in it. The PDU ends at `end`.

    A mirror's or a tap's headers are taken off. So is a check sequence, which the card adds anew.
    """
    assert link.destination
    start = raw.rfind(link.destination + link.source, 0, link.offset - 2)
    for first in dict.fromkeys((0, start)):  # a tunnel has one of its own
        if len(raw) - end >= _FCS and zlib.crc32(raw[first:]) == CRC_WITH_FCS:
            raw = raw[:-_FCS]
    return raw[start:], link.offset - start


def flagged(frame: bytes, at: int, lane: str) -> bytes:
    """With the flag in the header of the PDU at `at`, and in its field. Raises DecodeError."""
    _, start, end = ber.read_header(frame, at + _HEADER, len(frame))
    fields = Fields(frame, start, end)
    made = bytearray(frame)
    made[at + 4] |= SIMULATION_BIT >> 8
    if _SIMULATION in fields.spans:
        if not fields.flag(_SIMULATION):
            made[fields.spans[_SIMULATION][0]] = 1
        return bytes(made)
    place = fields.spans[_SQ_NUM][1]
    pdu = ber.element(0x61, frame[start:place] + bytes((_SIMULATION, 1, 1)) + frame[place:end])
    made[at + _HEADER : end] = pdu
    growth = len(made) - len(frame)
    for position, mask in ((at + 2, _MOST_IN_16_BITS), *_link_lengths(made, at, lane)):
        old = int.from_bytes(made[position : position + 2])
        if not 0 <= (old & mask) + growth <= mask:
            raise DecodeError("a length has no room for the flag", position)
        made[position : position + 2] = (old + growth).to_bytes(2)
    return bytes(made)


def _link_lengths(frame: bytearray, at: int, lane: str) -> list[tuple[int, int]]:
    """Where HSR, SNAP and PRP state the frame's length, and in which bits."""
    found, position = [], _ADDRESSES
    while position < at - 2:
        kind = int.from_bytes(frame[position : position + 2])
        if kind in VLAN_ETHERTYPES:
            position += 4
        elif kind == _HSR:
            found.append((position + 2, _MOST_IN_12_BITS))
            position += 6
        else:
            found.append((position, _MOST_IN_16_BITS))
            position += 8
    if lane in PRP_LANES.values():
        suffix = len(_PRP_SUFFIX) if frame.endswith(_PRP_SUFFIX) else 0
        found.append((len(frame) - suffix - 2, _MOST_IN_12_BITS))
    return found

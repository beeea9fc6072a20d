"""Finding IEC 61850's messages in a captured record, under link headers, tags and tunnels."""

import zlib
from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple

from goose.capture.ip import MAX_PACKET_SIZE, Fragments, Packet, read_packet
from goose.capture.session import read_session
from goose.frame import ETHERTYPE, VLAN_ETHERTYPES

PRP_LANES = {0xA: "PRP LAN A", 0xB: "PRP LAN B"}
HSR = "HSR"
ANY_INTERFACE = "Linux cooked"
ETHERNET = 1

_COOKED, _COOKED_2 = 113, 276
# Bytes before the Ethernet header: netANALYZER, the same with a preamble, and mPackets.
_ETHERNET_AFTER = {ETHERNET: 0, 240: 4, 241: 12, 274: 8}
_IP_AFTER = {0: 4, 12: 0, 101: 0, 108: 4, 228: 0, 229: 0}  # loopback and raw IP

_IPV4, _IPV6, _HSR, _SAMPLED_VALUES = 0x0800, 0x86DD, 0x892F, 0x88BA
_SNAP = b"\xaa\xaa\x03\x00\x00\x00"
_UDP, _GRE, _VXLAN_PORT = 17, 47, b"\x12\xb5"
_MAX_TUNNELS = 4
CRC_WITH_FCS = 0x2144DF1C  # of any frame that ends in its own check sequence
_TO_LENGTH = 22  # bytes of a tagged frame, up to the end of the PDU's Length
_MOST_REMEMBERED = 20_000


class Other(Enum):
    """What a record holds if it is nothing of ours."""

    UNKNOWN_LINK = auto()
    ANYTHING = auto()


class Link(NamedTuple):
    """How a PDU travelled. `lane` tells apart the ways by which copies of one frame can come."""

    offset: int  # of the PDU
    source: bytes  # a MAC address, or an IP address if there is a `group`
    destination: bytes | None  # a cooked capture does not keep it
    vlan: int | None
    priority: int | None
    lane: str
    group: bytes | None = None  # the IP address to which it was routed


@dataclass(slots=True)
class Samples:
    """Layer-2 Sampled Values, at the link's offset in `raw`."""

    link: Link
    raw: bytes
    missing: int  # bytes that were not captured


@dataclass(slots=True)
class Datagram:
    """What UDP carries."""

    link: Link
    payload: bytes
    missing: int


# Layer-2 GOOSE comes with the bytes that it is in: the record's, or several fragments'.
Found = tuple[Link, bytes] | Samples | Datagram | Other


class Links:
    """Takes a capture's records in order, since an IP packet may come in several."""

    def __init__(self) -> None:
        self.fragments = Fragments(_opens_session)
        self._plain: dict[bytes, tuple[int, Link]] = {}  # of GOOSE with no trailer, and its size

    def find(self, link_type: int, raw: bytes, missing: int = 0) -> Found:
        known = self._plain.get(raw[:_TO_LENGTH])
        if known and known[0] == len(raw) and link_type == ETHERNET:
            return known[1], raw
        try:
            found = self._find(link_type, raw, missing)
        except IndexError:
            return Other.ANYTHING
        if isinstance(found, tuple) and link_type == ETHERNET and (at := found[0].offset) <= 18:
            if len(self._plain) >= _MOST_REMEMBERED:
                self._plain.clear()
            if found[1] is raw and int.from_bytes(raw[at + 2 : at + 4]) == len(raw) - at:
                self._plain[raw[:_TO_LENGTH]] = len(raw), found[0]
        return found

    def _find(self, link_type: int, raw: bytes, missing: int) -> Found:
        if link_type in _ETHERNET_AFTER:
            return self._ethernet(raw, _ETHERNET_AFTER[link_type], missing, 0)
        if link_type == _COOKED:
            link = Link(16, raw[6 : 6 + min(raw[5], 8)], None, None, None, ANY_INTERFACE)
            return self._payload(raw, 0, raw[14] << 8 | raw[15], link, missing, 0)
        if link_type == _COOKED_2:
            lane = f"interface {int.from_bytes(raw[4:8])}, packet type {raw[10]}"
            link = Link(20, raw[12 : 12 + min(raw[11], 8)], None, None, None, lane)
            return self._payload(raw, 0, raw[0] << 8 | raw[1], link, missing, 0)
        if link_type in _IP_AFTER:
            link = Link(_IP_AFTER[link_type], b"", None, None, None, "")
            return self._payload(raw, 0, _IPV4, link, missing, 0)
        return Other.UNKNOWN_LINK

    def _ethernet(self, raw: bytes, at: int, missing: int, depth: int) -> Found:
        link = Link(at + 14, raw[at + 6 : at + 12], raw[at : at + 6], None, None, "")
        return self._payload(raw, at, raw[at + 12] << 8 | raw[at + 13], link, missing, depth)

    def _payload(
        self, raw: bytes, start: int, ethertype: int, link: Link, missing: int, depth: int
    ) -> Found:
        """The frame begins at `start`, and `link` is what its header says."""
        at, source, destination, vlan, priority, lane, _ = link
        while ethertype not in (ETHERTYPE, _SAMPLED_VALUES, _IPV4, _IPV6):
            if ethertype in VLAN_ETHERTYPES:
                priority, vlan = raw[at] >> 5, (raw[at] & 0xF) << 8 | raw[at + 1]
                at += 4
            elif ethertype == _HSR:
                lane = HSR
                at += 6
            elif ethertype <= 1500 and raw.startswith(_SNAP, at):
                at += 8
            else:
                return Other.ANYTHING
            ethertype = raw[at - 2] << 8 | raw[at - 1]
        packet = read_packet(raw, at) if ethertype in (_IPV4, _IPV6) else None
        end = packet.end if packet else at + int.from_bytes(raw[at + 2 : at + 4])
        if lane != ANY_INTERFACE and len(raw) - end >= 4:
            lane = _prp_lane(raw, start, at, len(raw) - end) or lane
        if packet:
            # A router sends a copy of the packet, from its own address.
            lane = lane or f"from {source.hex()}"
            link = Link(0, packet.source, destination, vlan, priority, lane, packet.destination)
            return self._ip(raw, packet, link, missing, depth)
        link = Link(at, source, destination, vlan, priority, lane)
        return (link, raw) if ethertype == ETHERTYPE else Samples(link, raw, missing)

    def _ip(self, raw: bytes, packet: Packet, link: Link, missing: int, depth: int) -> Found:
        protocol, at, end = packet.protocol, packet.start, packet.end
        if protocol not in (_UDP, _GRE):
            return Other.ANYTHING
        if packet.fragment:
            whole = self.fragments.add(packet, raw, link.lane)
            if whole is None:
                return Other.ANYTHING
            raw, at, end, missing = whole, 0, len(whole), 0
        if protocol == _UDP and not raw.startswith(_VXLAN_PORT, at + 2):
            return Datagram(link, raw[at + 8 : end], min(missing, max(end - len(raw), 0)))
        if depth >= _MAX_TUNNELS:
            return Other.ANYTHING
        if protocol == _UDP:
            return self._ethernet(raw, at + 16, missing, depth + 1)
        flags, carried = raw[at], raw[at + 2] << 8 | raw[at + 3]
        at += 4 + 4 * (flags & 0xB0).bit_count()
        if carried in (_IPV4, _IPV6):
            return self._payload(raw, at, carried, link._replace(offset=at), missing, depth + 1)
        if carried == 0x88BE:  # ERSPAN I, or II, which has a sequence number and a header
            at += 8 if flags & 0x10 else 0
        elif carried == 0x22EB:  # ERSPAN III
            at += 20 if raw[at + 11] & 1 else 12
        elif carried != 0x6558:  # a bridged frame
            return Other.ANYTHING
        return self._ethernet(raw, at, missing, depth + 1)


def _opens_session(datagram: bytes) -> bool:
    return read_session(datagram[8:], MAX_PACKET_SIZE) is not None


def _prp_lane(raw: bytes, start: int, at: int, spare: int) -> str:
    """The trailer ends the frame, but for the FCS. PRP-0 has no suffix, so its size must fit."""
    sizes_of_fcs = (4,) if zlib.crc32(raw[start:]) == CRC_WITH_FCS else (0, 4)
    for fcs in sizes_of_fcs:
        end = len(raw) - fcs
        if spare >= 6 + fcs and raw.endswith(b"\x88\xfb", 0, end):
            return PRP_LANES.get(raw[end - 4] >> 4, "")
    for fcs in sizes_of_fcs:
        end = len(raw) - fcs
        if spare >= 4 + fcs and (raw[end - 2] & 0xF) << 8 | raw[end - 1] == end - at:
            return PRP_LANES.get(raw[end - 2] >> 4, "")
    return ""

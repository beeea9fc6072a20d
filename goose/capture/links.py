"""Finding GOOSE in a captured record, under link headers, tags and mirroring tunnels."""

from enum import Enum, auto
from typing import NamedTuple

from goose.frame import ETHERTYPE, VLAN_ETHERTYPES

PRP_LANES = {0xA: "PRP LAN A", 0xB: "PRP LAN B"}
HSR = "HSR"
ANY_INTERFACE = "Linux cooked"

_ETHERNET, _COOKED, _COOKED_2 = 1, 113, 276
# Bytes before the Ethernet header: netANALYZER, the same with a preamble, and mPackets.
_ETHERNET_AFTER = {_ETHERNET: 0, 240: 4, 241: 12, 274: 8}
_IP_AFTER = {0: 4, 12: 0, 101: 0, 108: 4, 228: 0, 229: 0}  # loopback and raw IP

_IPV4, _IPV6, _HSR, _SAMPLED_VALUES = 0x0800, 0x86DD, 0x892F, 0x88BA
_SNAP = b"\xaa\xaa\x03\x00\x00\x00"
_UDP, _GRE, _VXLAN_PORT = 17, 47, b"\x12\xb5"
_MAX_TUNNELS = 4


class Other(Enum):
    """What a record holds if not layer-2 GOOSE."""

    ROUTED_GOOSE = auto()
    SAMPLED_VALUES = auto()
    UNKNOWN_LINK = auto()
    ANYTHING = auto()


class Link(NamedTuple):
    """How a PDU travelled. `lane` tells apart the ways by which copies of one frame can come."""

    offset: int  # of the PDU in the record
    source: bytes
    destination: bytes | None  # a cooked capture does not keep it
    vlan: int | None
    priority: int | None
    lane: str


def find_goose(link_type: int, raw: bytes) -> Link | Other:
    try:
        if link_type in _ETHERNET_AFTER:
            return _ethernet(raw, _ETHERNET_AFTER[link_type], 0)
        if link_type == _COOKED:
            source = raw[6 : 6 + min(raw[5], 8)]
            return _payload(raw, raw[14] << 8 | raw[15], 16, source, None, ANY_INTERFACE, 0)
        if link_type == _COOKED_2:
            source = raw[12 : 12 + min(raw[11], 8)]
            lane = f"interface {int.from_bytes(raw[4:8])}, packet type {raw[10]}"
            return _payload(raw, raw[0] << 8 | raw[1], 20, source, None, lane, 0)
        if link_type in _IP_AFTER:
            return _ip(raw, _IP_AFTER[link_type], 0)
    except IndexError:
        return Other.ANYTHING
    return Other.UNKNOWN_LINK


def _ethernet(raw: bytes, at: int, depth: int) -> Link | Other:
    ethertype = raw[at + 12] << 8 | raw[at + 13]
    return _payload(raw, ethertype, at + 14, raw[at + 6 : at + 12], raw[at : at + 6], "", depth)


def _payload(
    raw: bytes,
    ethertype: int,
    at: int,
    source: bytes,
    destination: bytes | None,
    lane: str,
    depth: int,
) -> Link | Other:
    vlan = priority = None
    while ethertype != ETHERTYPE:
        if ethertype in VLAN_ETHERTYPES:
            priority, vlan = raw[at] >> 5, (raw[at] & 0xF) << 8 | raw[at + 1]
            at += 4
        elif ethertype == _HSR:
            lane = HSR
            at += 6
        elif ethertype <= 1500 and raw.startswith(_SNAP, at):
            at += 8
        elif ethertype in (_IPV4, _IPV6):
            return _ip(raw, at, depth)
        else:
            return Other.SAMPLED_VALUES if ethertype == _SAMPLED_VALUES else Other.ANYTHING
        ethertype = raw[at - 2] << 8 | raw[at - 1]
    if lane != ANY_INTERFACE and len(raw) > at + 3:
        spare = len(raw) - at - (raw[at + 2] << 8 | raw[at + 3])
        if spare >= 4:
            lane = _prp_lane(raw, at, spare) or lane
    return Link(at, source, destination, vlan, priority, lane)


def _prp_lane(raw: bytes, at: int, spare: int) -> str:
    """The trailer ends the frame, but for the FCS. PRP-0 has no suffix, so its size must fit."""
    for fcs in (0, 4):
        end = len(raw) - fcs
        if spare >= 6 + fcs and raw.endswith(b"\x88\xfb", 0, end):
            return PRP_LANES.get(raw[end - 4] >> 4, "")
    for fcs in (0, 4):
        end = len(raw) - fcs
        if spare >= 4 + fcs and (raw[end - 2] & 0xF) << 8 | raw[end - 1] == end - at:
            return PRP_LANES.get(raw[end - 2] >> 4, "")
    return ""


def _ip(raw: bytes, at: int, depth: int) -> Link | Other:
    if raw[at] >> 4 == 6:
        protocol, at = raw[at + 6], at + 40
    elif raw[at + 6] & 0x1F or raw[at + 7]:
        return Other.ANYTHING  # a later fragment
    else:
        protocol, at = raw[at + 9], at + 4 * (raw[at] & 0xF)
    if protocol == _UDP and raw.startswith(_VXLAN_PORT, at + 2) and depth < _MAX_TUNNELS:
        return _ethernet(raw, at + 16, depth + 1)
    if protocol == _UDP:
        # A connectionless transport header, then a session header for GOOSE or for its tunnel.
        length, code = raw[at + 8], raw[at + 9]
        if code == 0x40 and raw[at + 9 + length] in (0xA0, 0xA1) and raw[at + 11 + length] == 0x80:
            return Other.ROUTED_GOOSE
    if protocol == _GRE and depth < _MAX_TUNNELS:
        flags, carried = raw[at], raw[at + 2] << 8 | raw[at + 3]
        at += 4 + 4 * (flags & 0xB0).bit_count()
        if carried == 0x88BE:  # ERSPAN I, or II, which has a sequence number and a header
            return _ethernet(raw, at + (8 if flags & 0x10 else 0), depth + 1)
        if carried == 0x22EB:  # ERSPAN III
            return _ethernet(raw, at + (20 if raw[at + 11] & 1 else 12), depth + 1)
        if carried == 0x6558:  # a bridged frame
            return _ethernet(raw, at, depth + 1)
    return Other.ANYTHING

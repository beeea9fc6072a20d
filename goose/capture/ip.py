"""IP packets of either version, and putting their fragments together."""

from collections.abc import Callable
from typing import NamedTuple

MAX_PACKET_SIZE = 65_535
MAX_UNFINISHED = 64  # packets whose fragments are awaited
MAX_FRAGMENTS = 128  # of one packet

_EXTENSIONS = (0, 43, 60)  # IPv6's hop-by-hop, routing and destination options
_FRAGMENT = 44

_Parts = dict[int, tuple[bytes, bool]]  # by position: the bytes, and whether they are the last


class Fragment(NamedTuple):
    identification: bytes
    position: int
    is_last: bool


class Packet(NamedTuple):
    source: bytes
    destination: bytes
    protocol: int
    start: int  # of its payload
    end: int  # which may lie past what was captured
    fragment: Fragment | None


def read_packet(raw: bytes, at: int) -> Packet:
    """Raises IndexError if the header is cut off."""
    fragment = None
    if raw[at] >> 4 != 6:
        start, size = at + 4 * max(raw[at] & 0xF, 5), raw[at + 2] << 8 | raw[at + 3]
        if place := (raw[at + 6] & 0x3F) << 8 | raw[at + 7]:
            fragment = Fragment(raw[at + 4 : at + 6], (place & 0x1FFF) * 8, not place & 0x2000)
        end = at + size if size else len(raw)  # a network card may fill the size in later
        addresses = raw[at + 12 : at + 16], raw[at + 16 : at + 20]
        return Packet(*addresses, raw[at + 9], start, end, fragment)
    protocol, start = raw[at + 6], at + 40
    end = start + (raw[at + 4] << 8 | raw[at + 5])
    while protocol in _EXTENSIONS:
        protocol, start = raw[start], start + 8 * (raw[start + 1] + 1)
    if protocol == _FRAGMENT:
        place = raw[start + 2] << 8 | raw[start + 3]
        fragment = Fragment(raw[start + 4 : start + 8], place & 0xFFF8, not place & 1)
        protocol, start = raw[start], start + 8
    return Packet(raw[at + 8 : at + 24], raw[at + 24 : at + 40], protocol, start, end, fragment)


class Fragments:
    """A packet whose fragments do not all come is forgotten, as a lost one."""

    def __init__(self, matters: Callable[[bytes], bool]) -> None:
        """`matters` tells from a packet's first fragment whether its loss is to be counted."""
        self._matters, self._forgotten = matters, 0
        self._unfinished: dict[tuple[object, ...], _Parts] = {}

    @property
    def incomplete(self) -> int:
        """How many packets that matter have been forgotten, or still lack a fragment."""
        return self._forgotten + sum(map(self._is_counted, self._unfinished.values()))

    def add(self, packet: Packet, raw: bytes, lane: str) -> bytes | None:
        """The whole payload, once this fragment completes it."""
        assert packet.fragment
        identification, position, is_last = packet.fragment
        key = packet.source, packet.destination, identification, lane
        parts = self._unfinished.pop(key, {})
        parts[position] = raw[packet.start : packet.end], is_last
        size = sum(len(part) for part, _ in parts.values())
        if packet.end > len(raw) or size > MAX_PACKET_SIZE or len(parts) > MAX_FRAGMENTS:
            self._forgotten += self._is_counted(parts)
            return None
        whole = b""
        for start, (part, ends) in sorted(parts.items()):
            if start != len(whole):
                break
            whole += part
            if ends:
                return whole
        self._unfinished[key] = parts
        if len(self._unfinished) > MAX_UNFINISHED:
            self._forgotten += self._is_counted(self._unfinished.pop(next(iter(self._unfinished))))
        return None

    def _is_counted(self, parts: _Parts) -> bool:
        return 0 in parts and self._matters(parts[0][0])

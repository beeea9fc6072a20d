"""The Parallel Redundancy Protocol: every frame on two LANs, and the later copy discarded."""

import itertools
import struct
from collections import OrderedDict, defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence

from bus.network import SimulatedNetwork
from bus.packet import Flow, Packet
from bus.port import Port
from bus.switched import SwitchedNetwork
from goose.clock import MILLISECOND

FORGET_TIME = 400 * MILLISECOND
SUFFIX = 0x88FB

_TRAILER = struct.Struct(">HHH")  # sequence number; LAN and size; suffix
TRAILER_SIZE = _TRAILER.size
_NUMBERS = 1 << 16
_WINDOW = _NUMBERS // 4


class DuplicateFilter:
    """Remembers each sender's sequence numbers for FORGET_TIME, or until they could come round."""

    def __init__(self) -> None:
        self._seen: dict[bytes, OrderedDict[int, int]] = defaultdict(OrderedDict)

    def __call__(self, packet: Packet, now: int) -> bool:
        if not packet.trailer:
            return False
        seen, number = self._seen[packet.sender], int.from_bytes(packet.trailer[:2])
        while seen:
            oldest = next(iter(seen))
            is_near = not _WINDOW < (number - oldest) % _NUMBERS < _NUMBERS - _WINDOW
            if is_near and now - seen[oldest] < FORGET_TIME:
                break
            del seen[oldest]
        if number in seen:
            return True
        seen[number] = now
        return False


class PrpNetwork(SimulatedNetwork):
    """`lans` are "A" and "B". `watchers` see each frame as it leaves, with its trailer.

    An IED on one LAN only, or a flow that names its LAN, sends once and with no trailer.
    """

    def __init__(
        self, lans: Mapping[str, SwitchedNetwork], watchers: Sequence[Callable[[Packet], None]]
    ) -> None:
        self.second_copies = 0
        self._lans = lans
        self._watchers = watchers
        self._sequences: dict[str, Iterator[int]] = defaultdict(itertools.count)

    def connect(self, port: Port) -> None:
        port.is_duplicate = DuplicateFilter()
        for lan in self._lans.values():
            lan.connect(port)

    def outlet(self, port: Port, flow: Flow) -> Callable[[Packet], None]:
        outlets = {
            int(name, 16): lan.outlet(port, flow)
            for name, lan in self._lans.items()
            if flow.lan in (None, name) and lan.reaches(port.ied)
        }
        sequence, sender = self._sequences[port.ied], port.ied.encode()
        header = 14 if flow.vlan is None else 18

        def send_once(packet: Packet, outlet: Callable[[Packet], None]) -> None:
            for watch in self._watchers:
                watch(packet)
            outlet(packet)

        def send_twice(packet: Packet) -> None:
            number, size = next(sequence) % _NUMBERS, packet.size + TRAILER_SIZE
            self.second_copies += 1
            for lan, outlet in outlets.items():
                copy = packet.copy()
                copy.trailer = _TRAILER.pack(number, lan << 12 | size - header, SUFFIX)
                copy.size, copy.sender = size, sender
                send_once(copy, outlet)

        if len(outlets) == 2:
            return send_twice
        (only,) = outlets.values()
        return lambda packet: send_once(packet, only)

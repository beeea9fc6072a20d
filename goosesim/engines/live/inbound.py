"""The way from the wire to the simulated clients."""

from collections import Counter, defaultdict
from collections.abc import Callable, Mapping

from bus.packet import Packet
from bus.port import Port
from goose.errors import DecodeError
from goose.frame import ETHERTYPE, read_tags
from goosesim.engines.live.capture import Capture
from goosesim.engines.live.real_ieds import Watcher
from goosesim.engines.live.retransmissions import Decoder
from goosesim.engines.simulation.engine import Simulation

_MOST_NAMES = 8
_LONGEST_NAME = 129


class Inbound:
    """Whatever arrives, the memory that this takes stays the same."""

    def __init__(
        self,
        simulation: Simulation,
        watchers: Mapping[str, Watcher],
        capture: Capture,
        is_echo: Callable[[str, bytes], bool],
    ) -> None:
        self.received = self.malformed = self.foreign = self.echoes = 0
        self.first_malformed = ""
        self.foreign_streams: dict[str, None] = {}  # the first few that the scenario lacks
        self.rivals: Counter[str] = Counter()  # others' frames, by the simulated stream they claim
        self._watchers, self._capture, self._is_echo = watchers, capture, is_echo
        self._decode = Decoder(watchers).decode
        self._ours = simulation.servers
        self._tapped = [port for port in simulation.ports.values() if port.taps]
        self._takers: dict[str, list[Port]] = defaultdict(list)
        for port in simulation.ports.values():
            for stream in port.clients:
                self._takers[stream].append(port)

    def take(self, frame: bytes, now: int) -> None:
        stream, pdu = "", None
        try:
            _, _, ethertype, offset = read_tags(frame)
            if ethertype != ETHERTYPE:
                return
            pdu = self._decode(frame, offset)
        except DecodeError as error:
            self.malformed += 1
            self.first_malformed = self.first_malformed or str(error)
        else:
            if pdu.gocb_ref in self._watchers:
                stream = pdu.gocb_ref
            elif pdu.gocb_ref not in self._ours:
                self.foreign += 1
                if len(self.foreign_streams) < _MOST_NAMES:
                    self.foreign_streams[pdu.gocb_ref[:_LONGEST_NAME]] = None
            elif self._is_echo(pdu.gocb_ref, frame):
                self.echoes += 1
                return
            else:
                self.rivals[pdu.gocb_ref] += 1
        self.received += 1
        self._capture.received(frame, now)
        # A frame of no expected stream goes unnamed, since a port remembers each name.
        packet = Packet(stream, now, len(frame), lambda: frame)
        for port in self._tapped:
            port.tap_inlet(stream)(packet, now)
        if pdu and stream:
            packet.counters = pdu.st_num, pdu.sq_num
            # The watcher goes first, so that expectations see a cause before its effect.
            self._watchers[stream].receive(pdu, frame[:6])
            for port in self._takers[stream]:
                port.receive_decoded(packet, pdu, frame[:6], now)

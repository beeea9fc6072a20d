"""The fixed-delay network: one first-in, first-out bus for each VLAN."""

from collections import deque
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from bus import multicast
from bus.packet import F, Flow, Packet
from bus.port import Port
from goose.clock import MILLISECOND, Clock, Rank, Timer
from goose.control_block import ControlBlock
from goose.message import Message

DEFAULT_DELAY = 4 * MILLISECOND


class Bus:
    """Hands each frame to its receivers `delay` after it was sent."""

    def __init__(self, clock: Clock, delay: int, vlan: int = 0) -> None:
        self._delay = delay
        self._queue: deque[tuple[int, Any, Sequence[Callable[[Any, int], None]]]] = deque()
        # Lower VLANs go first in an instant, so the order does not depend on what else they carry.
        self._timer = Timer(clock, Rank.DELIVERY + vlan / 4096, self._deliver)

    def sender(self, receivers: Sequence[Callable[[F, int], None]]) -> Callable[[F], None]:
        queue, delay, timer = self._queue, self._delay, self._timer

        def send(frame: F) -> None:
            due = frame.sent_at + delay
            if not queue:
                timer.set(due)
            queue.append((due, frame, receivers))

        return send if receivers else lambda frame: None

    def _deliver(self) -> None:
        queue, timer = self._queue, self._timer
        while True:
            now, frame, receivers = queue[0]  # while it is queued, `send` leaves the timer alone
            for receive in receivers:
                receive(frame, now)
            queue.popleft()
            if not queue:
                return
            if (due := queue[0][0]) != now or not timer.is_next():
                timer.set(due)
                return


class VlanNetwork:
    """Nothing crosses between its buses. Untagged frames travel on VLAN 0."""

    def __init__(self, clock: Clock, delays: Mapping[int, int]) -> None:
        self._clock = clock
        self._delays = delays
        self._buses: dict[int, Bus] = {}
        # Frames find their receivers here, so a frame's cost does not grow with the station.
        self._takers: dict[str, list[Port]] = {}
        self._tapped: list[Port] = []

    def connect(self, port: Port) -> None:
        for stream in (*port.clients, *port.meters):
            self._takers.setdefault(stream, []).append(port)
        if port.taps:
            self._tapped.append(port)

    def sender(self, port: Port, block: ControlBlock) -> Callable[[Message], None]:
        vlan, stream = block.vlan or 0, block.gocb_ref
        takers = [taker for taker in self._takers.get(stream, ()) if vlan in taker.vlans]
        send = self._bus(vlan).sender(
            multicast.receivers([taker.subscriber(stream) for taker in takers])
        )
        if show := self._to_taps(port, stream, vlan):
            return in_turn(lambda message: show(Packet.of(message)), send)
        return send

    def outlet(self, port: Port, flow: Flow) -> Callable[[Packet], None]:
        vlan, name = flow.vlan or 0, flow.name
        inlets = [p.inlet(name) for p in self._takers.get(name, ()) if vlan in p.vlans]
        send, show = self._bus(vlan).sender(inlets), self._to_taps(port, name, vlan)
        return in_turn(show, send) if show else send

    def _to_taps(self, sender: Port, stream: str, vlan: int) -> Callable[[Packet], None] | None:
        ports = [
            p for p in self._tapped if vlan in p.vlans and (p is not sender or p.takes(stream))
        ]
        if not ports:
            return None
        return self._bus(vlan).sender([port.tap_inlet(stream) for port in ports])

    def _bus(self, vlan: int) -> Bus:
        if vlan not in self._buses:
            self._buses[vlan] = Bus(self._clock, self._delays.get(vlan, DEFAULT_DELAY), vlan)
        return self._buses[vlan]


def in_turn(first: Callable[[F], None], second: Callable[[F], None]) -> Callable[[F], None]:
    def send(frame: F) -> None:
        first(frame)
        second(frame)

    return send

"""The fixed-delay network: one first-in, first-out bus for each VLAN."""

from collections import deque
from collections.abc import Callable, Mapping

from bus.port import Port, Receiver
from goose.clock import MILLISECOND, Clock, Rank, Timer
from goose.control_block import ControlBlock
from goose.message import Message

DEFAULT_DELAY = 4 * MILLISECOND


class Bus:
    """Hands each frame to its receivers `delay` after it was sent."""

    def __init__(self, clock: Clock, delay: int) -> None:
        self._delay = delay
        self._queue: deque[tuple[int, Message, list[Receiver]]] = deque()
        self._timer = Timer(clock, Rank.DELIVERY, self._deliver)

    def sender(self, receivers: list[Receiver]) -> Callable[[Message], None]:
        queue, delay, timer = self._queue, self._delay, self._timer

        def send(message: Message) -> None:
            due = message.sent_at + delay
            if not queue:
                timer.set(due)
            queue.append((due, message, receivers))

        return send

    def _deliver(self) -> None:
        queue = self._queue
        now, message, receivers = queue.popleft()
        if queue:
            self._timer.set(queue[0][0])
        for receive in receivers:
            receive(message, now)


class VlanNetwork:
    """Nothing crosses between its buses. Untagged frames travel on VLAN 0."""

    def __init__(self, clock: Clock, delays: Mapping[int, int]) -> None:
        self._clock = clock
        self._delays = delays
        self._buses: dict[int, Bus] = {}
        # Frames find their receivers here, so a frame's cost does not grow with the station.
        self._subscribers: dict[str, list[Port]] = {}
        self._tapped: list[Port] = []

    def connect(self, port: Port) -> None:
        for stream in port.clients:
            self._subscribers.setdefault(stream, []).append(port)
        if port.taps:
            self._tapped.append(port)

    def sender(self, port: Port, block: ControlBlock) -> Callable[[Message], None]:
        vlan, stream = block.vlan or 0, block.gocb_ref
        if vlan not in self._buses:
            self._buses[vlan] = Bus(self._clock, self._delays.get(vlan, DEFAULT_DELAY))
        onlookers = [p for p in self._tapped if p is not port and stream not in p.clients]
        ports = [p for p in (*self._subscribers.get(stream, ()), *onlookers) if vlan in p.vlans]
        receivers = [receiver for p in ports if (receiver := p.receiver(stream))]
        return self._buses[vlan].sender(receivers) if receivers else lambda message: None

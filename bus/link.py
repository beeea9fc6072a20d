"""One direction of an Ethernet link: eight strict-priority queues and a transmitter."""

from collections import deque
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass

from bus.event_queue import Agenda
from bus.faults import Fault
from bus.packet import Inlet, Packet
from goose.clock import SECOND

PREAMBLE, FCS, GAP = 8, 4, 12  # bytes that a capture does not show
OVERFLOW = "queue_overflow"


@dataclass(frozen=True, slots=True)
class Hop:
    """One link of one stream's tree."""

    link: "Link"
    priority: int
    onward: Sequence[Inlet]  # what takes the frame at the far end
    ieds: Sequence[str]  # all that it leads to
    beyond: Sequence["Hop"] = ()  # the links on which the far end sends it on


OnLoss = Callable[[str, Packet, Hop], None]


class Link:
    """`lag` is the time from a frame's last bit to the far end's acting on it.

    A frame that has begun is never interrupted. Each queue holds `capacity` waiting frames.
    """

    def __init__(
        self,
        agenda: Agenda,
        ends: tuple[str, str],
        lan: str | None,
        *,
        rate: int,
        lag: int,
        capacity: int,
        outages: Collection[Fault],
        on_loss: OnLoss,
    ) -> None:
        self.ends, self.lan = ends, lan
        self.frames = self.overflows = self.cut = self.deepest_queue = 0
        self._agenda = agenda
        self._rate, self.lag, self.capacity = rate, lag, capacity
        self._gap = self.time(GAP)
        self._outages, self._on_loss = outages, on_loss
        self._queues: list[deque[tuple[Packet, Hop]]] = [deque() for _ in range(8)]
        self._occupied = 0  # a bit for each queue that is not empty
        self._free_at = self._busy = 0

    @property
    def free_at(self) -> int:
        """When it is done with the frame that it has begun."""
        return self._free_at

    def load(self, now: int) -> float:
        """The share of the time so far in which it was sending."""
        return (self._busy - max(self._free_at - now, 0)) / now if now else 0

    def send(self, hop: Hop, packet: Packet, now: int) -> None:
        if not self._occupied and now >= self._free_at:
            self._transmit(packet, hop, now)
            return
        queue = self._queues[hop.priority]
        if len(queue) >= self.capacity:
            self.overflows += 1
            self._on_loss(OVERFLOW, packet, hop)
            return
        queue.append((packet, hop))
        if len(queue) > self.deepest_queue:
            self.deepest_queue = len(queue)
        if not self._occupied:
            self._agenda.at(self._free_at, Link._serve, self)
        self._occupied |= 1 << hop.priority

    def _serve(self, now: int) -> None:
        priority = self._occupied.bit_length() - 1
        queue = self._queues[priority]
        packet, hop = queue.popleft()
        self._transmit(packet, hop, now)
        if not queue:
            self._occupied ^= 1 << priority
        if self._occupied:
            self._agenda.at(self._free_at, Link._serve, self)

    def _transmit(self, packet: Packet, hop: Hop, now: int) -> None:
        last_bit = now + self.time(PREAMBLE + packet.size + FCS)
        self._free_at = last_bit + self._gap
        self._busy += self._free_at - now
        self.frames += 1
        for outage in self._outages:
            if outage.overlaps(now, last_bit) and outage.stream in (None, packet.stream):
                self.cut += 1
                self._on_loss(outage.kind, packet, hop)
                return
        for inlet in hop.onward:
            self._agenda.at(last_bit + self.lag, inlet, packet)

    def time(self, size: int) -> int:
        """For so many bytes."""
        return -(-8 * size * SECOND // self._rate)

"""A frame on its way, with what has happened to it. The fault-free bus needs none of this."""

from collections.abc import Callable
from typing import NamedTuple, Self, TypeVar

from goose.message import Message


class Flow(NamedTuple):
    """What a network must know of a stream's frames to route them."""

    name: str
    destination: bytes
    vlan: int | None  # None for untagged
    priority: int
    lan: str | None = None  # under PRP, the only LAN that it is sent on


class MarkedMessage(Message):
    """A message with the faults of its publisher, and its number in the capture."""

    __slots__ = ("faults", "number")

    def __init__(self, message: Message, faults: tuple[str, ...] = ()) -> None:
        super().__init__(
            message.state, message.sq_num, message.time_allowed_to_live, message.sent_at
        )
        self.faults = faults
        self.number = 0


class Packet:
    """Any Ethernet frame. Receivers share one, so whoever changes it makes a `copy` first.

    `body` makes its bytes, less any PRP trailer, and `size` counts them, trailer and all.
    `message` is the simulated GOOSE message that it began as, which a client may take without
    decoding while the packet is `intact`.
    """

    __slots__ = (
        "body",
        "counters",
        "faults",
        "intact",
        "message",
        "number",
        "sender",
        "sent_at",
        "size",
        "stream",
        "trailer",
    )

    def __init__(self, stream: str, sent_at: int, size: int, body: Callable[[], bytes]) -> None:
        self.stream = stream
        self.sent_at = sent_at
        self.size = size
        self.body = body
        self.message: Message | None = None
        self.counters: tuple[int, int] | tuple[None, None] = (None, None)  # stNum and sqNum
        self.intact = True
        self.faults: tuple[str, ...] = ()
        self.number = 0
        self.sender = self.trailer = b""  # PRP tells frames apart by these

    @classmethod
    def of(cls, message: Message) -> Self:
        raw, packet = message.encode(), cls.arrived(message)
        packet.size, packet.body = len(raw), lambda: raw
        return packet

    @classmethod
    def arrived(cls, message: Message) -> Self:
        """It has no link left to cross, so it needs no `size`, and is encoded only on demand."""
        state = message.state
        packet = cls(state.block.gocb_ref, message.sent_at, 0, message.encode)
        packet.message, packet.counters = message, (state.st_num, message.sq_num)
        if isinstance(message, MarkedMessage):
            packet.faults, packet.number = message.faults, message.number
        return packet

    @property
    def lan(self) -> str | None:
        return f"{self.trailer[2] >> 4:X}" if self.trailer else None

    def encode(self) -> bytes:
        return self.body() + self.trailer

    def copy(self, *faults: str) -> "Packet":
        """Another like it, which `faults` have touched too."""
        other = Packet(self.stream, self.sent_at, self.size, self.body)
        other.message, other.counters, other.intact = self.message, self.counters, self.intact
        other.number, other.sender, other.trailer = self.number, self.sender, self.trailer
        other.faults = self.faults + faults
        return other


F = TypeVar("F", Message, Packet)
Inlet = Callable[[Packet, int], None]  # takes a packet, and the time

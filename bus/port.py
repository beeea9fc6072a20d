"""An IED's network port: where faults strike, taps listen and frames find their client."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from bus.packet import Inlet, Packet
from goose.client import Client
from goose.errors import DecodeError
from goose.frame import Frame
from goose.pdu import Pdu

if TYPE_CHECKING:  # a run with no faults need not import them
    from bus.fault_gate import Gate

Tap = Callable[[int, bytes], None]
# Puts the faults of a stream on a LAN before an inlet. None if there are none.
Faults = Callable[[str, str | None, Inlet], "Gate | None"]


def _no_faults(stream: str, lan: str | None, onward: Inlet) -> None:
    return None


def _guarded(faults: Faults, stream: str, lan: str | None, onward: Inlet) -> Inlet:
    gate = faults(stream, lan, onward)
    return gate.inlet() if gate else onward


class Port:
    """Taps have a way in of their own, so that watching a run cannot change it.

    `tap_faults` must therefore be a twin of `faults`, which makes the same draws.
    """

    def __init__(self, ied: str) -> None:
        self.ied = ied
        self.clients: dict[str, Client] = {}  # by gocbRef
        self.meters: dict[str, Inlet] = {}  # they take other traffic, by its name
        self.vlans: set[int] = set()
        self.addresses: set[bytes] = set()  # the destinations that it listens for
        self.taps: list[Inlet] = []
        self.faults: Faults = _no_faults
        self.tap_faults: Faults = _no_faults
        self.is_duplicate: Callable[[Packet, int], bool] | None = None  # PRP sets it
        self._inlets: dict[tuple[str, str | None], Inlet] = {}
        self._tap_inlets: dict[tuple[str, str | None], Inlet] = {}

    def subscriber(self, stream: str) -> "tuple[Client, Gate | None]":
        """In place of `inlet`, for a stream's messages: their client, and any faults before it."""
        return self.clients[stream], self.faults(stream, None, self._deliver)

    def takes(self, stream: str) -> bool:
        return stream in self.clients or stream in self.meters

    def inlet(self, stream: str, lan: str | None = None) -> Inlet:
        """What a network calls with each frame of a stream that the port `takes`."""
        if (stream, lan) not in self._inlets:
            self._inlets[stream, lan] = _guarded(self.faults, stream, lan, self._deliver)
        return self._inlets[stream, lan]

    def tap_inlet(self, stream: str, lan: str | None = None) -> Inlet:
        """What a network calls, if there are taps, with each frame that reaches the port."""
        if (stream, lan) not in self._tap_inlets:
            self._tap_inlets[stream, lan] = _guarded(self.tap_faults, stream, lan, self._show)
        return self._tap_inlets[stream, lan]

    def receive_decoded(
        self, packet: Packet, pdu: Pdu, destination: bytes | None, now: int
    ) -> None:
        """Takes a real frame of a subscribed stream, so that many ports need one decoding."""
        if (inlet := self.inlet(packet.stream)) == self._deliver:
            self.clients[packet.stream].receive_pdu(pdu, destination)
        else:
            inlet(packet, now)

    def _show(self, packet: Packet, now: int) -> None:
        for tap in self.taps:
            tap(packet, now)

    def _deliver(self, packet: Packet, now: int) -> None:
        if self.is_duplicate and self.is_duplicate(packet, now):
            return
        if meter := self.meters.get(packet.stream):
            meter(packet, now)
        elif packet.message and packet.intact:
            self.clients[packet.stream].receive(packet.message, now)
        else:
            self._decode(packet)

    def _decode(self, packet: Packet) -> None:
        try:
            frame = Frame.decode(packet.encode())
        except DecodeError as error:
            self.clients[packet.stream].refuse_malformed(str(error))
            return
        if client := self.clients.get(frame.pdu.gocb_ref):
            origin = packet.message.state if packet.message else None
            client.receive_pdu(frame.pdu, frame.destination, origin)

"""An IED's network port: where faults strike, taps listen and frames find their client."""

from collections.abc import Callable, Sequence

from bus.faults import Fault, Loses
from goose.client import Client
from goose.errors import DecodeError
from goose.frame import Frame
from goose.message import Message

Receiver = Callable[[Message, int], None]
Tap = Callable[[int, bytes], None]


class Port:
    def __init__(self, ied: str) -> None:
        self.ied = ied
        self.clients: dict[str, Client] = {}  # by gocbRef
        self.vlans: set[int] = set()
        self.taps: list[Tap] = []
        self.faults: Callable[[str], Sequence[tuple[Fault, Loses]]] = lambda stream: ()
        self.on_fault: Callable[[Fault, Message], None] = lambda fault, message: None
        self.malformed = 0

    def receiver(self, stream: str) -> Receiver | None:
        """What a network calls with each frame of `stream`, and the time. None if nothing cares."""
        client = self.clients.get(stream)
        faults = self.faults(stream) if client or self.taps else ()
        if not faults and not self.taps:
            return client.receive if client else None

        def receive(message: Message, now: int) -> None:
            # Every active fault is asked, so that no fault shifts another's random draws.
            hits = [fault for fault, loses in faults if fault.is_active(message) and loses()]
            if hits:
                if client:
                    self.on_fault(hits[0], message)
                return
            for tap in self.taps:
                tap(now, message.encode())
            if client:
                client.receive(message, now)

        return receive

    def receive_bytes(self, raw: bytes, now: int) -> None:
        """Takes a frame that must really be decoded."""
        for tap in self.taps:
            tap(now, raw)
        try:
            pdu = Frame.decode(raw).pdu
        except DecodeError:
            self.malformed += 1
            return
        if client := self.clients.get(pdu.gocb_ref):
            client.receive_pdu(pdu)

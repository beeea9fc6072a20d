"""Where the faults of one stream at one receiver take effect."""

import math
from collections.abc import Callable, Sequence

from bus.agenda import Agenda
from bus.faults import Effect, Fate, Fault
from bus.packet import Inlet, Packet
from bus.port import Receiver
from goose.message import Message

Report = Callable[[str, Packet, bool], None]  # a fault's kind, its frame, and whether that is lost
_Strikes = tuple[tuple[str, Callable[[Fate], bool]], ...]  # each with its fault's kind


class Gate:
    def __init__(
        self, faults: Sequence[tuple[Fault, Effect]], agenda: Agenda, report: Report, onward: Inlet
    ) -> None:
        self._faults = [
            (
                fault.at,
                math.inf if fault.until is None else fault.until,
                picks,
                (fault.kind, strike),
            )
            for fault, (picks, strike) in faults
        ]
        self._agenda = agenda
        self._report = report
        self._onward = onward
        self._held: list[tuple[int, Packet]] = []

    def __call__(self, packet: Packet, now: int) -> None:
        if (strikes := self._strikes(packet.sent_at)) or self._held:
            self._decide(packet, strikes, now)
        else:
            self._onward(packet, now)

    def receiver(self, untouched: Receiver) -> Receiver:
        """A way in for messages. Most meet no fault, and go to `untouched` with no packet made."""
        strikes_at = self._strikes

        def receive(message: Message, now: int) -> None:
            if (strikes := strikes_at(message.sent_at)) or self._held:
                self._decide(Packet.of(message), strikes, now)
            else:
                untouched(message, now)

        return receive

    def _strikes(self, sent_at: int) -> _Strikes:
        strikes: _Strikes = ()
        # Every active fault is asked, so that no fault shifts another's random draws.
        for at, until, picks, strike in self._faults:
            if at <= sent_at < until and picks():
                strikes += (strike,)
        return strikes

    def _decide(self, packet: Packet, strikes: _Strikes, now: int) -> None:
        fate = Fate(packet, not self._held)
        kinds = [kind for kind, strike in strikes if strike(fate)]
        if fate.lost_to:
            self._report(fate.lost_to, packet, True)
            return
        for kind in kinds:
            self._report(kind, packet, False)
        passages = _passages(fate, kinds, now)
        if fate.held:
            self._held = passages
            return
        passages += [(max(due, now + fate.delay), overtaken) for due, overtaken in self._held]
        self._held = []
        for due, passing in passages:
            if due == now:
                self._onward(passing, now)
            else:
                self._agenda.at(due, self._onward, passing)


def _passages(fate: Fate, kinds: Sequence[str], now: int) -> list[tuple[int, Packet]]:
    """The frame and its copies, each with its time. Only the copies count as duplicates."""
    packet = fate.packet.copy(*(kind for kind in kinds if kind != "duplicate"))
    if raw := fate.corrupted:
        packet.body, packet.intact = lambda: raw, False
    due = now + fate.delay
    return [(due, packet), *((due + lag, packet.copy("duplicate")) for lag in fate.copies)]

"""Where the faults of one stream at one receiver take effect."""

import math
from collections.abc import Callable, Iterator, Sequence
from random import Random

from bus.event_queue import Agenda
from bus.faults import Fate, Fault, Reorder
from bus.packet import F, Inlet, Packet
from goose.message import Message

Receiver = Callable[[Message, int], None]
Report = Callable[[str, Packet, bool], None]  # a fault's kind, its frame, and whether that is lost
_Strike = tuple[str, Callable[[Fate], bool]]  # with its fault's kind
_Strikes = tuple[_Strike, ...]


class Gate:
    def __init__(self, agenda: Agenda, report: Report, onward: Inlet, changeable: bool) -> None:
        """If it is `changeable`, faults may be `put` while frames pass."""
        self._is_uniform = not changeable
        self._faults: list[tuple[int, float, Iterator[bool], _Strike]] = []
        self._positions: dict[int, int] = {}  # in that list, by a fault's number
        self._agenda = agenda
        self._report = report
        self._onward = onward
        self._held: list[tuple[int, Packet]] = []

    @property
    def has_faults(self) -> bool:
        return bool(self._faults)

    def put(self, number: int, fault: Fault, generator: Random) -> None:
        """Adds a fault. If it has that number already, only the window changes."""
        window = fault.at, math.inf if fault.until is None else fault.until
        if (position := self._positions.get(number)) is not None:
            self._faults[position] = (*window, *self._faults[position][2:])
            return
        self._is_uniform &= window == (0, math.inf) and not isinstance(fault, Reorder)
        picks, strike = fault.begin(generator)
        self._positions[number] = len(self._faults)
        self._faults.append((*window, picks, (fault.kind, strike)))

    def receiver(self, untouched: Receiver) -> Receiver:
        """A way in for messages. Most meet no fault, and go to `untouched` with no packet made."""
        return self._way_in(untouched, Packet.arrived)

    def picks(self) -> list[Iterator[bool]] | None:
        """Each fault's picks, if they alone decide every frame. Draw them, and call `stops`."""
        return [picks for _, _, picks, _ in self._faults] if self._is_uniform else None

    def stops(self, message: Message, picked: Iterator[bool], now: int) -> bool:
        """Takes one pick for each fault. If any is true, the gate deals with the message."""
        strikes: _Strikes = ()
        for _, _, _, strike in self._faults:
            if next(picked):
                strikes += (strike,)
        if strikes:
            self._decide(Packet.arrived(message), strikes, now)
        return bool(strikes)

    def inlet(self) -> Inlet:
        return self._way_in(self._onward, lambda packet: packet)

    def _way_in(
        self, untouched: Callable[[F, int], None], as_packet: Callable[[F], Packet]
    ) -> Callable[[F, int], None]:
        faults = self._faults

        def take(frame: F, now: int) -> None:
            strikes: _Strikes = ()
            # Every active fault is asked, so that no fault shifts another's random draws.
            for at, until, picks, strike in faults:
                if at <= frame.sent_at < until and next(picks):
                    strikes += (strike,)
            if strikes or self._held:
                self._decide(as_packet(frame), strikes, now)
            else:
                untouched(frame, now)

        return take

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

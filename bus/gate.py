"""Where the faults of one stream at one receiver take effect."""

from collections.abc import Callable, Sequence

from bus.agenda import Agenda
from bus.faults import Effect, Fate, Fault
from bus.packet import Inlet, Packet

Report = Callable[[str, Packet, bool], None]  # a fault's kind, its frame, and whether that is lost


class Gate:
    def __init__(
        self, faults: Sequence[tuple[Fault, Effect]], agenda: Agenda, report: Report, onward: Inlet
    ) -> None:
        self._faults = faults
        self._agenda = agenda
        self._report = report
        self._onward = onward
        self._held: list[tuple[int, Packet]] = []

    def __call__(self, packet: Packet, now: int) -> None:
        fate, sent_at = Fate(packet, can_hold=not self._held), packet.sent_at
        # Every active fault is asked, so that no fault shifts another's random draws.
        kinds = [f.kind for f, act in self._faults if f.overlaps(sent_at, sent_at) and act(fate)]
        if fate.lost_to:
            self._report(fate.lost_to, packet, True)
            return
        if not kinds and not self._held:
            self._onward(packet, now)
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

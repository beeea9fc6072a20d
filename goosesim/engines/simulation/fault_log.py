"""Tells the event log and the labels what the faults do."""

from functools import partial
from typing import TYPE_CHECKING, Any

from bus.packet import Packet
from goose.clock import Clock, Rank, Timer
from goose.message import Message
from goosesim.engines.simulation.event_log import Journal
from goosesim.format.keys.faults import FaultSpec
from goosesim.model.model import System

if TYPE_CHECKING:
    from bus.link import Hop
    from goosesim.engines.simulation.labels import Labels

_INSTANTANEOUS = ("restart", "st_num_jump")  # unless they have an `until`


class FaultLog:
    def __init__(self, system: System, journal: Journal, labels: "Labels | None") -> None:
        self._system = system
        self._journal = journal
        self._labels = labels
        self._takers = {(s.ied, s.stream) for s in system.subscriptions}
        self._announcers: dict[int, Timer | None] = {}

    def announce(self, number: int, fault: FaultSpec, clock: Clock) -> None:
        """Tells of a fault as it begins. Given that number again, it tells only if it has not."""
        earlier = self._announcers.get(number)
        if not self._journal or (number in self._announcers and not (earlier and earlier.due)):
            return
        if earlier:
            earlier.cancel()
        if fault.at == 0:  # before the first frames, which wait for no timer
            self._announcers[number] = None
            self._announce(fault)
        else:
            self._announcers[number] = timer = Timer(
                clock, Rank.FAULT, partial(self._announce, fault)
            )
            timer.set(fault.at)

    def at_receiver(self, ied: str, lan: str | None, kind: str, packet: Packet, lost: bool) -> None:
        self._emit(kind, ied, packet, lan)
        if self._labels:
            self._labels.touched(kind, packet)

    def at_tap(self, ied: str, lan: str | None, kind: str, packet: Packet, lost: bool) -> None:
        if lost and self._labels and self._labels.tap == ied:
            self._labels.missed(kind, packet.stream, packet.lan)

    def lost_on_link(self, kind: str, packet: Packet, hop: "Hop") -> None:
        """Other traffic is only counted: an overloaded link would fill the log."""
        if self._journal and packet.message:
            for ied in hop.ieds:
                if (ied, packet.stream) in self._takers:
                    self._emit(kind, ied, packet, hop.link.lan, link=list(hop.link.ends))
        if self._labels:
            self._labels.touched(kind, packet)
            if self._labels.tap in hop.ieds:
                self._labels.missed(kind, packet.stream, packet.lan)

    def at_publisher(self, kind: str, ied: str, message: Message, lost: bool = False) -> None:
        stream = message.state.block.gocb_ref
        counters = {"st_num": message.state.st_num, "sq_num": message.sq_num}
        self._journal.emit("fault", fault=kind, ied=ied, stream=stream, **counters)
        if lost and self._labels:
            for lan in {None, *self._system.spec.network.lans}:
                self._labels.missed(kind, stream, lan)

    def _emit(self, kind: str, ied: str, packet: Packet, lan: str | None, **where: Any) -> None:
        if self._journal:
            st_num, sq_num = packet.counters
            names = {"fault": kind, "ied": ied, "stream": packet.stream}
            where |= {"lan": lan} if lan else {}
            self._journal.emit("fault", **names, st_num=st_num, sq_num=sq_num, **where)

    def _announce(self, fault: FaultSpec) -> None:
        until = fault.at if fault.until is None and fault.kind in _INSTANTANEOUS else fault.until
        where = {
            key: list(value) if key == "link" else value
            for key in ("link", "switch", "lan")
            if (value := getattr(fault, key, None))
        }
        names = {"fault": fault.kind, "stream": fault.stream, "ied": fault.ied}
        self._journal.emit("fault_window", **names, until_ns=until, **where)

"""Puts the faults that act at receivers into their ports."""

from collections.abc import Callable, Mapping
from functools import partial

from bus.event_queue import Agenda
from bus.fault_gate import Gate, Report
from bus.faults import KINDS, Fault, LinkDown
from bus.packet import Inlet, Packet
from bus.port import Port
from goose.clock import Clock
from goosesim.engines.simulation.fault_log import FaultLog
from goosesim.engines.simulation.random_draws import Chance
from goosesim.format.keys.faults import FaultSpec, LinkDownSpec, ReceiverFaultSpec
from goosesim.model.model import System

Source = Callable[[Fault], str | None]  # names a fault's draws at a gate. None if it is not there


class Gates:
    """Makes the gates of a run. If it is `changeable`, it keeps them, for later faults."""

    def __init__(self, system: System, switched: bool, changeable: bool) -> None:
        """A `switched` network has real links for `link_down`."""
        self._system, self._switched, self._changeable = system, switched, changeable
        self._faults: dict[int, Fault] = {}  # by their number in the scenario
        self._kept: list[tuple[Gate, Chance, Source]] = []
        for number, spec in enumerate(system.spec.faults):
            self.put(number, spec)

    def make(
        self, chance: Chance, source: Source, agenda: Agenda, report: Report, onward: Inlet
    ) -> Gate | None:
        """None if no fault can ever act there."""
        gate = Gate(agenda, report, onward, self._changeable)
        for number, fault in self._faults.items():
            _offer(number, fault, gate, chance, source)
        if self._changeable:
            self._kept.append((gate, chance, source))
        return gate if self._changeable or gate.has_faults else None

    def put(self, number: int, spec: FaultSpec) -> None:
        """Adds a fault, or moves the window of the one with that number."""
        fault: Fault
        if isinstance(spec, LinkDownSpec):
            if self._switched or spec.link or spec.switch or spec.lan:
                return
            fault = _unplugged(self._system, spec)
        elif isinstance(spec, ReceiverFaultSpec):
            fault = KINDS[spec.kind](**dict(spec))
        else:
            return
        self._faults[number] = fault
        for kept in self._kept:
            _offer(number, fault, *kept)


def install_gates(
    gates: Gates,
    ports: Mapping[str, Port],
    clock: Clock,
    chance: Chance,
    log: FaultLog,
    switched: Agenda | None,
) -> None:
    """`switched` is the agenda of a switched network."""

    def gate(
        chance: Chance,
        agenda: Agenda,
        report: Callable[[str, str | None, str, Packet, bool], None],
        ied: str,
        stream: str,
        lan: str | None,
        onward: Inlet,
    ) -> Gate | None:
        def source(fault: Fault) -> str | None:
            if not (fault.covers(ied, stream) and fault.lan in (None, lan)):
                return None
            return f"{ied}/{stream}/{lan}" if lan else f"{ied}/{stream}"

        return gates.make(chance, source, agenda, partial(report, ied, lan), onward)

    at_receiver = partial(gate, chance, switched or Agenda(clock), log.at_receiver)
    at_tap = partial(gate, Chance(chance.seed), Agenda(clock), log.at_tap)
    for ied, port in ports.items():
        port.faults, port.tap_faults = partial(at_receiver, ied), partial(at_tap, ied)


def _offer(number: int, fault: Fault, gate: Gate, chance: Chance, source: Source) -> None:
    if name := source(fault):
        gate.put(number, fault, chance.generator(f"fault {number}/{name}"))


def _unplugged(system: System, spec: LinkDownSpec) -> LinkDown:
    sends = {name for name, stream in system.streams.items() if stream.ied == spec.ied}
    sends |= {traffic.name for traffic in system.spec.network.traffic if traffic.ied == spec.ied}
    return LinkDown(
        kind=spec.kind, stream=spec.stream, ied=spec.ied, at=spec.at, until=spec.until, sends=sends
    )

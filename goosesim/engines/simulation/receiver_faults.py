"""Puts the faults that act at receivers into their ports."""

from collections.abc import Callable, Mapping
from functools import partial

from bus.event_queue import Agenda
from bus.fault_gate import Gate
from bus.faults import KINDS, Fault, LinkDown
from bus.packet import Inlet, Packet
from bus.port import Port
from goose.clock import Clock
from goosesim.engines.simulation.fault_log import FaultLog
from goosesim.engines.simulation.random_draws import Chance
from goosesim.format.keys.faults import LinkDownSpec, ReceiverFaultSpec
from goosesim.model.model import System


def receiver_faults(system: System, switched: bool) -> dict[int, Fault]:
    """By their index in the scenario."""
    faults: dict[int, Fault] = {}
    for index, spec in enumerate(system.spec.faults):
        if isinstance(spec, LinkDownSpec):
            if not (switched or spec.link or spec.switch or spec.lan):
                faults[index] = _unplugged(system, spec)
        elif isinstance(spec, ReceiverFaultSpec):
            faults[index] = KINDS[spec.kind](**dict(spec))
    return faults


def install_faults(
    system: System,
    ports: Mapping[str, Port],
    clock: Clock,
    chance: Chance,
    log: FaultLog,
    switched: Agenda | None,
) -> None:
    """`switched` is the agenda of a switched network, which has real links for `link_down`."""
    faults = receiver_faults(system, switched is not None)

    def gate(
        chance: Chance,
        agenda: Agenda,
        report: Callable[[str, str | None, str, Packet, bool], None],
        ied: str,
        stream: str,
        lan: str | None,
        onward: Inlet,
    ) -> Gate | None:
        source = f"{ied}/{stream}/{lan}" if lan else f"{ied}/{stream}"
        effects = [
            (fault, fault.begin(chance.generator(f"fault {index}/{source}")))
            for index, fault in faults.items()
            if fault.covers(ied, stream) and fault.lan in (None, lan)
        ]
        return Gate(effects, agenda, partial(report, ied, lan), onward) if effects else None

    at_receiver = partial(gate, chance, switched or Agenda(clock), log.at_receiver)
    at_tap = partial(gate, Chance(chance.seed), Agenda(clock), log.at_tap)
    for ied, port in ports.items():
        port.faults, port.tap_faults = partial(at_receiver, ied), partial(at_tap, ied)


def _unplugged(system: System, spec: LinkDownSpec) -> LinkDown:
    sends = {name for name, stream in system.streams.items() if stream.ied == spec.ied}
    sends |= {traffic.name for traffic in system.spec.network.traffic if traffic.ied == spec.ied}
    return LinkDown(
        kind=spec.kind, stream=spec.stream, ied=spec.ied, at=spec.at, until=spec.until, sends=sends
    )

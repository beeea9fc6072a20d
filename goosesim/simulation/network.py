"""Makes the scenario's network, and puts its faults in place."""

from collections.abc import Sequence

from bus.faults import Drop, Fault, Loses, Loss
from bus.network import Network
from bus.port import Port
from bus.vlan import VlanNetwork
from goose.clock import Clock
from goose.message import Message
from goosesim.scenario.faults import DropSpec
from goosesim.simulation.chance import Chance
from goosesim.simulation.journal import Journal
from goosesim.system.model import System


def make_network(system: System, clock: Clock) -> Network:
    return VlanNetwork(clock, {vlan.id: vlan.delay for vlan in system.spec.network.vlans})


def steady_streams(system: System) -> set[str]:
    """The streams whose every frame is sure to arrive, and in time."""
    if any(fault.stream is None for fault in system.spec.faults):
        return set()
    disturbed = {fault.stream for fault in system.spec.faults}
    disturbed |= {action.target for action in system.timeline if action.kind == "disable"}
    restarted = {action.target for action in system.timeline if action.kind == "restart"}
    return {
        name
        for name, stream in system.streams.items()
        if name not in disturbed
        and stream.ied not in restarted
        and stream.block.curve.tal_factor >= 1
    }


def make_port(system: System, ied: str, chance: Chance, journal: Journal) -> Port:
    faults = [(Drop if isinstance(s, DropSpec) else Loss)(**dict(s)) for s in system.spec.faults]

    def faults_on(stream: str) -> Sequence[tuple[Fault, Loses]]:
        return [
            (fault, fault.begin(chance.generator(f"fault {index}/{ied}/{stream}")))
            for index, fault in enumerate(faults)
            if fault.covers(ied, stream)
        ]

    def log(fault: Fault, message: Message) -> None:
        state = message.state
        names = {"fault": fault.kind, "ied": ied, "stream": state.block.gocb_ref}
        journal.emit("fault", **names, st_num=state.st_num, sq_num=message.sq_num)

    port = Port(ied)
    port.faults, port.on_fault = faults_on, log
    return port

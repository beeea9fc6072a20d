"""The scenario's `network` and `faults` in one run. Each part is imported only if it is used."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from bus.network import Network, SimulatedNetwork
from bus.port import Port
from bus.vlan import VlanNetwork
from goose.clock import Clock
from goose.control_block import ControlBlock
from goosesim.engines.simulation.event_log import Journal
from goosesim.engines.simulation.observers import Observers, Send
from goosesim.engines.simulation.random_draws import Chance
from goosesim.engines.simulation.result import LinkResult, TrafficResult
from goosesim.format.keys.faults import FaultSpec, PublisherFaultSpec
from goosesim.model.model import System

if TYPE_CHECKING:
    from bus.event_queue import Agenda
    from bus.link import Hop
    from goosesim.engines.simulation.fault_log import FaultLog
    from goosesim.engines.simulation.lans import Lans
    from goosesim.engines.simulation.receiver_faults import Gates
    from goosesim.engines.simulation.traffic import Traffic


def steady_streams(system: System) -> set[str]:
    """The streams whose every frame is sure to be accepted, and in time."""
    faults = system.spec.faults
    if (
        not system.spec.network.is_plain_bus
        # A corrupt gocbRef can be another stream's.
        or any(fault.stream is None or fault.kind == "corrupt" for fault in faults)
        or any(action.kind == "simulation_mode" for action in system.timeline)
    ):
        return set()
    disturbed = {fault.stream for fault in faults}
    disturbed |= {action.target for action in system.timeline if action.kind == "disable"}
    restarted = {action.target for action in system.timeline if action.kind == "restart"}
    disturbed |= {s.stream for s in system.subscriptions if s.ied in restarted}
    return {
        name
        for name, stream in system.streams.items()
        if name not in disturbed
        and stream.ied not in restarted
        and stream.block.curve.tal_factor >= 1
        and not (stream.block.simulation or stream.block.nds_com)
    }


class Medium:
    """All that lies between servers and clients. Call `connect`, then `outlets`, then `begin`.

    A `given` network takes the place of the scenario's, and of its other traffic. If it is
    `changeable`, it can be given faults later.
    """

    def __init__(
        self,
        system: System,
        clock: Clock,
        chance: Chance,
        journal: Journal,
        observers: Observers,
        given: Network | None,
        changeable: bool,
    ) -> None:
        self._changeable = changeable
        self._gates: Gates | None = None
        self._system, self._clock, self._chance = system, clock, chance
        self._journal, self._observers = journal, observers
        self._lans: Lans | None = None
        self._traffic: list[Traffic] = []
        self._simulated = None if given else self._simulate()
        network = given or self._simulated
        assert network
        self.network: Network = network
        # PRP shows its frames itself, since it makes two of each.
        self._wire = [] if self._lans and self._lans.prp else observers.wire

    @cached_property
    def log(self) -> "FaultLog":
        from goosesim.engines.simulation.fault_log import FaultLog

        return FaultLog(self._system, self._journal, self._observers.labels)

    def connect(self, ports: Mapping[str, Port], start_ns: int) -> None:
        """The ports have their clients by now."""
        system = self._system
        for stream in system.streams.values():
            if stream.ied in ports:
                ports[stream.ied].vlans.add(stream.block.vlan or 0)
        if self._simulated and system.spec.network.traffic:
            from goosesim.engines.simulation.traffic import make_traffic

            self._traffic = make_traffic(system, ports, self._chance, start_ns)
        if system.spec.faults or self._changeable:
            from goosesim.engines.simulation.receiver_faults import Gates, install_gates

            for number, fault in enumerate(system.spec.faults):
                self.log.announce(number, fault, self._clock)
            shared = self._agenda if self._lans else None
            self._gates = Gates(system, shared is not None, self._changeable)
            install_gates(self._gates, ports, self._clock, self._chance, self.log, shared)
        for port in ports.values():
            port.taps += self._observers.taps_of(port.ied)
            self.network.connect(port)

    def put_fault(self, number: int, fault: FaultSpec) -> None:
        """Adds a fault, or moves the window of the one with that number."""
        assert self._gates
        self.log.announce(number, fault, self._clock)
        self._gates.put(number, fault)
        if self._lans:
            self._lans.put_fault(number, fault)

    def acts_as_sent(self, fault: FaultSpec) -> bool:
        """Whether a frame meets the fault in the very step that sends it."""
        on_a_link = self._lans is not None and fault.kind == "link_down"
        return on_a_link or self._simulated is None or isinstance(fault, PublisherFaultSpec)

    def free_at(self, fault: FaultSpec) -> int:
        """Until when a frame that has begun keeps the fault from beginning."""
        return self._lans.free_at(fault) if self._lans else 0

    def outlets(self, port: Port, block: ControlBlock) -> list[Send]:
        """All that must be called, in order, with each frame of a stream."""
        return [*self._observers.sent, *self._wire, self.network.sender(port, block)]

    def begin(self) -> None:
        for traffic in self._traffic:
            assert self._simulated
            outlet = self._simulated.outlet(traffic.port, traffic.flow)
            traffic.begin(self._agenda, [*self._wire, outlet])

    def traffic_results(self) -> tuple[TrafficResult, ...]:
        return tuple(traffic.result() for traffic in self._traffic)

    def link_results(self) -> tuple[LinkResult, ...]:
        return self._lans.results(self._clock.now) if self._lans else ()

    def trees(self) -> list[Mapping[str, Sequence["Hop"]]]:
        """For each switched LAN, the links on which each flow leaves its sender."""
        return self._lans.trees() if self._lans else []

    def other_frames(self) -> int:
        """The frames sent beside one for each GOOSE message."""
        copies = self._lans.prp.second_copies if self._lans and self._lans.prp else 0
        return copies + sum(traffic.frames for traffic in self._traffic)

    @cached_property
    def _agenda(self) -> "Agenda":
        from bus.event_queue import Agenda

        return Agenda(self._clock, hurries=True)

    def _simulate(self) -> SimulatedNetwork:
        spec = self._system.spec
        if spec.network.is_plain_bus:
            return VlanNetwork(self._clock, spec.network.vlan_delays)
        from goosesim.engines.simulation.lans import Lans

        self._lans = Lans(spec, self._agenda, self.log.lost_on_link, self._observers.wire)
        return self._lans.network

"""Builds the switched network that a scenario describes: one LAN, or two under PRP."""

from collections.abc import Callable, Mapping, Sequence

from bus.event_queue import Agenda
from bus.faults import LinkDown
from bus.link import Hop, OnLoss
from bus.network import SimulatedNetwork
from bus.packet import Packet
from bus.prp import PrpNetwork
from bus.switched import Cable, Switch, SwitchedNetwork
from goosesim.engines.simulation.result import LinkResult
from goosesim.format.keys.faults import FaultSpec, LinkDownSpec
from goosesim.format.keys.network import LinkSpec
from goosesim.format.keys.spec import ScenarioSpec
from goosesim.model.topology import links_of


class Lans:
    """`watchers` see the frames that PRP makes."""

    def __init__(
        self,
        spec: ScenarioSpec,
        agenda: Agenda,
        on_loss: OnLoss,
        watchers: Sequence[Callable[[Packet], None]],
    ) -> None:
        network = spec.network
        switches = {
            s.name: Switch(s.latency, s.queue, s.multicast_filtering) for s in network.switches
        }
        self._lans: dict[str, SwitchedNetwork] = {}
        self._outages: list[tuple[LinkSpec, str | None, dict[int, LinkDown]]] = []
        for lan in network.lans:
            cables = [self._cable(link, lan, network.rate) for _, link in links_of(network, lan)]
            self._lans[lan or ""] = SwitchedNetwork(agenda, switches, cables, on_loss, lan)
        self.prp = PrpNetwork(self._lans, watchers) if network.prp else None
        self.network: SimulatedNetwork = self.prp or self._lans[""]
        for number, fault in enumerate(spec.faults):
            self.put_fault(number, fault)

    def put_fault(self, number: int, fault: FaultSpec) -> None:
        """Adds an outage, or replaces the one with that number."""
        for link, lan, outages in self._outages:
            if _cuts(fault, link.between, lan):
                outages[number] = LinkDown(
                    kind=fault.kind, stream=fault.stream, at=fault.at, until=fault.until
                )

    def free_at(self, fault: FaultSpec) -> int:
        """When the links that it would cut are done with the frames that they have begun."""
        links = (link for lan in self._lans.values() for link in lan.links)
        return max((link.free_at for link in links if _cuts(fault, link.ends, link.lan)), default=0)

    def trees(self) -> list[Mapping[str, Sequence[Hop]]]:
        return [lan.trees for lan in self._lans.values()]

    def results(self, now: int) -> tuple[LinkResult, ...]:
        return tuple(
            LinkResult(
                *link.ends,
                link.lan,
                link.frames,
                link.load(now),
                link.deepest_queue,
                link.overflows,
                link.cut,
            )
            for lan in self._lans.values()
            for link in lan.links
        )

    def _cable(self, link: LinkSpec, lan: str | None, rate: int) -> Cable:
        outages: dict[int, LinkDown] = {}
        self._outages.append((link, lan, outages))
        return Cable(link.between, link.rate or rate, link.delay, link.vlans, outages.values())


def _cuts(fault: FaultSpec, ends: tuple[str, str], lan: str | None) -> bool:
    return (
        isinstance(fault, LinkDownSpec)
        and fault.lan in (None, lan)
        and {fault.ied, fault.switch, *(fault.link or ())} <= {None, *ends}
    )

"""A LAN of store-and-forward switches. It has no loops, so each stream has one tree."""

from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass
from functools import partial

from bus.event_queue import Agenda
from bus.faults import Fault
from bus.link import Hop, Link, OnLoss
from bus.network import SimulatedNetwork
from bus.packet import Flow, Inlet, Packet
from bus.port import Port

IED_QUEUE = 1024  # frames of one priority that an IED holds for its own link


@dataclass(frozen=True)
class Switch:
    latency: int  # from a frame's last bit coming in to its joining a queue
    queue: int
    multicast_filtering: bool


@dataclass(frozen=True)
class Cable:
    """A full-duplex link. With no `vlans`, it carries all, or those of the IED on it."""

    ends: tuple[str, str]
    rate: int
    delay: int
    vlans: Collection[int] | None = None
    outages: Collection[Fault] = ()


class SwitchedNetwork(SimulatedNetwork):
    def __init__(
        self,
        agenda: Agenda,
        switches: Mapping[str, Switch],
        cables: Iterable[Cable],
        on_loss: OnLoss,
        lan: str | None = None,
    ) -> None:
        self.links: list[Link] = []
        self.trees: dict[str, list[Hop]] = {}  # by flow, the links on which it leaves its sender
        self._agenda, self._lan = agenda, lan
        self._switches = switches
        self._ports: dict[str, Port] = {}
        self._exits: dict[str, dict[str, tuple[Link, Cable]]] = {}  # by near end, then far end
        for cable in cables:
            for near, far in (cable.ends, cable.ends[::-1]):
                link = Link(
                    agenda,
                    (near, far),
                    lan,
                    rate=cable.rate,
                    lag=cable.delay + (switches[far].latency if far in switches else 0),
                    capacity=switches[near].queue if near in switches else IED_QUEUE,
                    outages=cable.outages,
                    on_loss=on_loss,
                )
                self.links.append(link)
                self._exits.setdefault(near, {})[far] = link, cable

    def reaches(self, ied: str) -> bool:
        return ied in self._exits

    def connect(self, port: Port) -> None:
        self._ports[port.ied] = port

    def outlet(self, port: Port, flow: Flow) -> Callable[[Packet], None]:
        self.trees[flow.name] = self._hops(flow, port.ied, None)[0]
        inlets = [_entrance(hop) for hop in self.trees[flow.name]]
        if port.takes(flow.name):
            # An IED that subscribes to itself hears its frames with no network between.
            inlet = port.inlet(flow.name, self._lan)
            inlets.append(lambda packet, now: self._agenda.at(now, inlet, packet))

        def send(packet: Packet) -> None:
            for inlet in inlets:
                inlet(packet, packet.sent_at)

        return send

    def _hops(self, flow: Flow, near: str, before: str | None) -> tuple[list[Hop], bool]:
        """The links on which `near` sends the flow, and whether any leads to a listener."""
        switch, vlan = self._switches.get(near), flow.vlan or 0
        is_multicast = flow.destination[0] & 1
        floods = switch is None or (is_multicast and not switch.multicast_filtering)
        priority = 0 if flow.vlan is None else flow.priority
        hops, any_wanted = [], False
        for far, (link, cable) in self._exits.get(near, {}).items():
            port = self._ports.get(far)
            if far == before or (cable.vlans is not None and vlan not in cable.vlans):
                continue
            if port is None:
                beyond, wanted = self._hops(flow, far, near)
                onward = [_entrance(hop) for hop in beyond]
                ieds = [ied for hop in beyond for ied in hop.ieds]
            else:
                wanted = flow.destination in port.addresses
                if not (wanted or floods) or (cable.vlans is None and vlan not in port.vlans):
                    continue
                onward, ieds, beyond = self._inlets(port, flow.name), [far], []
            if wanted or floods:
                hops.append(Hop(link, priority, onward, ieds, beyond))
            any_wanted |= wanted
        return hops, any_wanted

    def _inlets(self, port: Port, stream: str) -> list[Inlet]:
        inlets = [port.tap_inlet(stream, self._lan)] if port.taps else []
        return [*inlets, port.inlet(stream, self._lan)] if port.takes(stream) else inlets


def _entrance(hop: Hop) -> Inlet:
    return partial(hop.link.send, hop)

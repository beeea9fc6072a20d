"""Sampled Values and background traffic in a run: who sends it, and what of it arrives."""

import itertools
from collections.abc import Callable, Iterator, Mapping, Sequence

from bus.background import background_packets
from bus.event_queue import Agenda
from bus.packet import Flow, Packet
from bus.port import Port
from bus.sampled_values import MergingUnit
from goosesim.engines.simulation.random_draws import Chance
from goosesim.engines.simulation.result import TrafficResult
from goosesim.engines.simulation.transfer_times import TransferTimes
from goosesim.format.keys.network import BackgroundSpec, SampledValuesSpec
from goosesim.model.model import System
from goosesim.model.streams import source_mac

_FIRST_SV_MAC = 0x010CCD040000
_BROADCAST = b"\xff" * 6


class Traffic:
    """One source, and a meter that all its receivers share."""

    def __init__(
        self,
        spec: SampledValuesSpec | BackgroundSpec,
        port: Port,
        flow: Flow,
        packets: Iterator[Packet],
    ) -> None:
        self.port, self.flow = port, flow
        self.frames = 0
        self._spec, self._packets = spec, packets
        self._receivers: list[str] = []
        self._transfer, self._total_time = TransferTimes(), 0

    def send_to(self, port: Port) -> None:
        self._receivers.append(port.ied)
        port.meters[self.flow.name] = self._meter
        port.addresses.add(self.flow.destination)

    def begin(self, agenda: Agenda, outlets: Sequence[Callable[[Packet], None]]) -> None:
        packets, until = self._packets, self._spec.until

        def send(packet: Packet, now: int) -> None:
            self.frames += 1
            for outlet in outlets:
                outlet(packet)
            schedule()

        def schedule() -> None:
            packet = next(packets, None)
            if packet and (until is None or packet.sent_at < until):
                agenda.at(packet.sent_at, send, packet)

        schedule()

    def result(self) -> TrafficResult:
        spec, received = self._spec, self._transfer.count
        return TrafficResult(
            name=spec.name,
            kind="sampled_values" if isinstance(spec, SampledValuesSpec) else "background",
            ied=spec.ied,
            to=tuple(self._receivers),
            frames=self.frames,
            received=received,
            mean_transfer_ns=self._total_time / received if received else None,
            transfer=self._transfer,
        )

    def _meter(self, packet: Packet, now: int) -> None:
        self._transfer.add(now - packet.sent_at)
        self._total_time += now - packet.sent_at


def make_traffic(
    system: System, ports: Mapping[str, Port], chance: Chance, start_ns: int
) -> list[Traffic]:
    """Also joins the senders and the named receivers to their VLANs."""
    network = system.spec.network
    macs = {ied.name: ied.mac or source_mac(ied.name) for ied in system.spec.ieds}
    taken = {spec.mac for spec in network.sampled_values}
    numbered = (number.to_bytes(6) for number in itertools.count(_FIRST_SV_MAC + 1))
    free = (mac for mac in numbered if mac not in taken)
    specs = [spec for spec in network.traffic if spec.ied in ports]
    for spec in specs:
        for ied in ports.keys() & {spec.ied, *(spec.to or ())}:
            ports[ied].vlans.add(spec.vlan)
    made = []
    for spec in specs:
        if isinstance(spec, SampledValuesSpec):
            flow = Flow(spec.name, spec.mac or next(free), spec.vlan, spec.priority)
            packets = _sampled_values(spec, flow, macs[spec.ied], start_ns)
        else:
            destination = _destination(spec, macs)
            flow = Flow(spec.name, destination, spec.vlan, spec.priority, spec.lan)
            packets = _background(spec, flow, macs[spec.ied], chance)
        made.append(Traffic(spec, ports[spec.ied], flow, packets))
        for ied, port in ports.items():
            if ied != spec.ied and (spec.vlan in port.vlans if spec.to is None else ied in spec.to):
                made[-1].send_to(port)
    return made


def _destination(spec: BackgroundSpec, macs: Mapping[str, bytes]) -> bytes:
    match spec.to:
        case None:
            return _BROADCAST
        case [ied]:
            return macs[ied]
    return b"\x03" + source_mac(spec.name)[1:]  # a locally administered group


def _sampled_values(
    spec: SampledValuesSpec, flow: Flow, source: bytes, start_ns: int
) -> Iterator[Packet]:
    unit = MergingUnit(
        flow, source, appid=spec.appid, rate=spec.rate, current=spec.current, voltage=spec.voltage
    )
    return unit.packets(spec.at, start_ns)


def _background(
    spec: BackgroundSpec, flow: Flow, source: bytes, chance: Chance
) -> Iterator[Packet]:
    if not spec.rate:
        return iter(())
    generator = chance.generator(f"background {spec.name}") if spec.arrivals == "poisson" else None
    return background_packets(
        flow, source, size=spec.size, rate=spec.rate, since=spec.at, generator=generator
    )

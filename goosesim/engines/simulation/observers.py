"""Who watches a run. Times are on the run's clock."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from bus.packet import Inlet, Packet
from bus.port import Tap
from goose.message import Message
from goosesim.engines.simulation.event_log import Sink
from goosesim.engines.simulation.result import Result

if TYPE_CHECKING:
    from goosesim.engines.simulation.labels import Labels

Send = Callable[[Message], None]


@dataclass
class Observers:
    """`sent` gets each GOOSE message, and `wire` each Ethernet frame, as it leaves its sender."""

    sinks: list[Sink] = field(default_factory=list)
    sent: list[Send] = field(default_factory=list)
    taps: dict[str, list[Tap]] = field(default_factory=dict)  # by IED
    wire: list[Callable[[Message | Packet], None]] = field(default_factory=list)
    labels: "Labels | None" = None
    at_end: list[Callable[[Result], None]] = field(default_factory=list)

    def taps_of(self, ied: str) -> list[Inlet]:
        inlets = [_as_inlet(tap) for tap in self.taps.get(ied, ())]
        return [*inlets, self.labels.tapped] if self.labels and self.labels.tap == ied else inlets

    def finish(self, result: Result) -> None:
        """Writes what had to wait for the end of the run."""
        if self.labels:
            self.labels.finish()
        for write in self.at_end:
            write(result)


def _as_inlet(tap: Tap) -> Inlet:
    return lambda packet, now: tap(now, packet.encode())

"""What a live run found, beside what any run does."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from goosesim.engines.simulation.result import Result
from goosesim.engines.simulation.status import StreamStatus
from goosesim.engines.simulation.transfer_times import TransferTimes
from goosesim.findings import Finding


class Wire(NamedTuple):
    """What a run sends and expects on its interface."""

    interface: str
    simulation_flag: bool
    duration_ns: int | None  # None if it goes on until it is stopped
    ieds: tuple[str, ...]  # simulated
    sent: tuple[str, ...]  # streams
    always_flagged: tuple[str, ...]  # those that the scenario itself gives the simulation flag
    expected: Mapping[str, str]  # each stream that is to come from the wire, and its IED
    unjudged: tuple[str, ...]  # the expectations that cannot be judged here
    findings: tuple[Finding, ...]  # what cannot work because the rest is real


@dataclass(frozen=True, kw_only=True)
class LiveResult(Result):
    """Its `expectations` are those that were judged."""

    interface: str
    simulation_flag: bool
    ieds: tuple[str, ...]  # simulated
    start_ns: int  # instant 0 in UTC
    counts: Mapping[str, int]  # of frames
    lateness: TransferTimes
    statuses: tuple[StreamStatus, ...]

    @property
    def title(self) -> str:
        return f"{self.name}, live on {self.interface}"

    def to_json(self) -> dict[str, Any]:
        live = {
            "interface": self.interface,
            "simulation_flag": self.simulation_flag,
            "ieds": list(self.ieds),
            "start_ns": self.start_ns,
            **self.counts,
            "lateness_ns": self.lateness.to_json(),
            "streams": [stream.to_json() for stream in self.statuses],
            "failure": self.failure,
        }
        return super().to_json() | {"live": live}

"""What a live run found, beside what any run does."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from goose.values import Value, plain
from goosesim.engines.simulation.result import Result, Verdict
from goosesim.engines.simulation.transfer_times import TransferTimes
from goosesim.findings import Finding, Severity


class StreamStatus(NamedTuple):
    gocb_ref: str
    simulated: bool  # or else it is expected from the wire
    frames: int
    st_num: int | None  # None before the first frame
    sq_num: int | None
    health: str  # ok, disabled, unheard, refused or lost
    losses: int
    refs: tuple[str, ...]
    values: tuple[Value, ...]

    def to_json(self) -> dict[str, Any]:
        fields = {name: value for name, value in self._asdict().items() if name != "refs"}
        return fields | {"values": dict(zip(self.refs, map(plain, self.values), strict=False))}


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


class Unjudged(NamedTuple):
    """An expectation with no verdict. If it was `awaited`, its streams failed to come."""

    position: int  # among all the expectations
    name: str
    reason: str
    awaited: bool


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
    unjudged: tuple[Unjudged, ...]
    failure: str | None  # what cut the run short

    @property
    def passed(self) -> bool:
        return super().passed and not self.failure and not any(u.awaited for u in self.unjudged)

    def for_report(self) -> Result:
        """The run, with what kept it from a verdict among its expectations and findings."""
        verdicts, findings = list(self.expectations), list(self.findings)
        for _, name, reason, awaited in self.unjudged:
            if awaited:
                verdicts.append(Verdict(name, False, f"not judged: {reason}", False))
            else:  # as a verdict, it would be counted among those that passed
                findings.append(Finding(Severity.WARNING, "not_judged", f"{name}: {reason}"))
        if self.failure:
            findings.append(Finding(Severity.ERROR, "cut_short", self.failure))
        title = f"{self.name}, live on {self.interface}"
        return replace(self, name=title, expectations=tuple(verdicts), findings=tuple(findings))

    def to_json(self) -> dict[str, Any]:
        document = super().to_json()
        for position, name, reason, _ in self.unjudged:
            verdict = {"name": name, "passed": None, "detail": f"not judged: {reason}"}
            rest: dict[str, Any] = {"exercised": False, "t_ns": None, "values": {}}
            document["expectations"].insert(position, verdict | rest)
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
        return document | {"passed": self.passed, "live": live}

"""What a run found."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from goose.values import Value, plain
from goosesim.engines.simulation.transfer_times import TransferTimes
from goosesim.findings import Finding
from goosesim.wording import counted


@dataclass(frozen=True)
class Verdict:
    """`t_ns` and `values` tell of the first failure, or of reaching a `reachable` condition.

    An expectation that was never put to the test passes, and is not `exercised`.
    """

    name: str
    passed: bool
    detail: str
    exercised: bool = True
    t_ns: int | None = None
    values: Mapping[str, Value] = field(default_factory=dict)

    def to_json(self) -> dict[str, Any]:
        return vars(self) | {"values": {ref: plain(value) for ref, value in self.values.items()}}


@dataclass(frozen=True)
class StreamResult:
    gocb_ref: str
    ied: str
    frames: int
    st_num: int


@dataclass(frozen=True)
class SubscriptionResult:
    ied: str
    stream: str
    states: int  # accepted
    lost: int  # times that timeAllowedtoLive ran out
    refused: Mapping[str, int]  # frames, by reason
    transfer: TransferTimes

    @property
    def trouble(self) -> str:
        """Its losses and refusals in a few words. Empty if it had none."""
        counts = {"lost": self.lost, **self.refused}
        return ", ".join(f"{name} {count:,}" for name, count in counts.items() if count)

    def to_json(self) -> dict[str, Any]:
        fields = {name: value for name, value in vars(self).items() if name != "transfer"}
        return fields | {"transfer_ns": self.transfer.to_json()}


class TrafficResult(NamedTuple):
    name: str
    kind: str  # sampled_values or background
    ied: str
    to: tuple[str, ...]
    frames: int
    received: int  # by all the receivers together
    mean_transfer_ns: float | None
    transfer: TransferTimes

    def to_json(self) -> dict[str, Any]:
        fields = {name: value for name, value in self._asdict().items() if name != "transfer"}
        return fields | {"to": list(self.to), "transfer_ns": self.transfer.to_json()}


class LinkResult(NamedTuple):
    """One direction of a link."""

    sender: str
    receiver: str
    lan: str | None
    frames: int  # that left its queues
    load: float  # the share of the time in which it was sending
    deepest_queue: int
    overflows: int  # frames that found their queue full
    cut: int  # frames that it lost while down


@dataclass(frozen=True, kw_only=True)
class Result:
    name: str
    seed: int
    duration_ns: int  # how far the run got
    interrupted: bool
    frames: int  # of every kind, as in a capture: PRP sends two for each of a stream's
    streams: tuple[StreamResult, ...]
    subscriptions: tuple[SubscriptionResult, ...]
    expectations: tuple[Verdict, ...]
    findings: tuple[Finding, ...]
    values: Mapping[str, Value] = field(repr=False)  # of every attribute, at the end
    traffic: tuple[TrafficResult, ...] = ()
    links: tuple[LinkResult, ...] = ()

    @property
    def passed(self) -> bool:
        return all(verdict.passed for verdict in self.expectations)

    @property
    def outcome(self) -> str:
        """The verdicts in a few words."""
        total = counted(len(self.expectations), "expectation")
        if failed := sum(not verdict.passed for verdict in self.expectations):
            return f"{failed} of {total} failed"
        untested = sum(not verdict.exercised for verdict in self.expectations)
        rest = f", {untested} of them untested" if untested else ""
        return f"{total} passed{rest}" if self.expectations else "No expectations"

    def for_report(self) -> "Result":
        return self

    def to_json(self) -> dict[str, Any]:
        return {
            "name": self.name,
            "seed": self.seed,
            "duration_ns": self.duration_ns,
            "interrupted": self.interrupted,
            "passed": self.passed,
            "frames": self.frames,
            "streams": [vars(stream) for stream in self.streams],
            "subscriptions": [subscription.to_json() for subscription in self.subscriptions],
            "traffic": [traffic.to_json() for traffic in self.traffic],
            "links": [link._asdict() for link in self.links],
            "expectations": [verdict.to_json() for verdict in self.expectations],
            "findings": [finding.to_json() for finding in self.findings],
        }

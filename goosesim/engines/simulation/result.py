"""What a run found."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from goose.values import Value, plain
from goosesim.engines.simulation.transfer_times import TransferTimes
from goosesim.findings import Finding
from goosesim.tables import Tabular
from goosesim.wording import counted, rounded_times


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
    responses: TransferTimes | None = field(default=None, repr=False, compare=False)
    limit_ns: int | None = field(default=None, repr=False, compare=False)  # of a deadline

    @property
    def response_ns(self) -> dict[str, int | None] | None:
        """From each `when` to its `then`, late ones too. None for other kinds of expectation."""
        return None if self.responses is None else self.responses.summary()

    @property
    def rounded_detail(self) -> str:
        """For people. No time in it is rounded onto, or past, its deadline."""
        return rounded_times(self.detail, [self.limit_ns])

    def to_json(self) -> dict[str, Any]:
        fields = {k: v for k, v in vars(self).items() if k not in ("responses", "limit_ns")}
        values = {ref: plain(value) for ref, value in self.values.items()}
        return fields | {"values": values, "response_ns": self.response_ns}


class Unjudged(NamedTuple):
    """An expectation with no verdict. If it was `awaited`, its streams failed to come."""

    position: int  # among all the expectations
    name: str
    reason: str
    awaited: bool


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
class Result(Tabular):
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
    unjudged: tuple[Unjudged, ...] = ()  # on a wire. They are not among the `expectations`
    failure: str | None = None  # what broke the run off

    @property
    def passed(self) -> bool:
        is_whole = not self.failure and not any(each.awaited for each in self.unjudged)
        return is_whole and all(verdict.passed for verdict in self.expectations)

    @property
    def outcome(self) -> str:
        """The verdicts in a few words."""
        total = counted(len(self.expectations), "expectation")
        if failed := sum(not verdict.passed for verdict in self.expectations):
            return f"{failed} of {total} failed"
        untested = sum(not verdict.exercised for verdict in self.expectations)
        rest = f", {untested} of them untested" if untested else ""
        return f"{total} passed{rest}" if self.expectations else "No expectations"

    @property
    def title(self) -> str:
        """Its name, with the wire or the capture that it ran on."""
        return self.name

    def to_json(self) -> dict[str, Any]:
        verdicts = [verdict.to_json() for verdict in self.expectations]
        for position, name, reason, _ in self.unjudged:
            absent = Verdict(name, False, f"not judged: {reason}", exercised=False)
            verdicts.insert(position, absent.to_json() | {"passed": None})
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
            "expectations": verdicts,
            "findings": [finding.to_json() for finding in self.findings],
        }

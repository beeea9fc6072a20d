"""What a run found."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from goose.values import Value, plain
from goosesim.findings import Finding
from goosesim.simulation.transfer_times import TransferTimes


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

    def to_json(self) -> dict[str, Any]:
        fields = {name: value for name, value in vars(self).items() if name != "transfer"}
        return fields | {"transfer_ns": self.transfer.to_json()}


@dataclass(frozen=True, kw_only=True)
class Result:
    name: str
    seed: int
    duration_ns: int  # how far the run got
    interrupted: bool
    frames: int
    streams: tuple[StreamResult, ...]
    subscriptions: tuple[SubscriptionResult, ...]
    expectations: tuple[Verdict, ...]
    findings: tuple[Finding, ...]
    values: Mapping[str, Value] = field(repr=False)  # of every attribute, at the end

    @property
    def passed(self) -> bool:
        return all(verdict.passed for verdict in self.expectations)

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
            "expectations": [verdict.to_json() for verdict in self.expectations],
            "findings": [finding.to_json() for finding in self.findings],
        }

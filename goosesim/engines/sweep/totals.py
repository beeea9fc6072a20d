"""The sum of many runs. It is the same in whatever order and groups they are added."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Self

from goosesim.engines.simulation.result import Result
from goosesim.engines.simulation.transfer_times import TransferTimes
from goosesim.engines.sweep.confidence import wilson
from goosesim.model.model import Always, Response, System
from goosesim.wording import counted

MAX_FAILING_SEEDS = 100_000  # kept for each expectation at each point: the lowest


@dataclass
class ExpectationTally:
    """As in a single run, an expectation that is not exercised counts as `passed`.

    Such runs say nothing about a deadline, so they are left out of its rate and interval. An
    `always` is judged in every run, so its rate is of them all, once any has met its premise.
    """

    name: str
    passed: int = 0
    failed: int = 0
    unexercised: int = 0
    is_always: bool = False
    within_ns: int | None = None  # of a `when` and `then`
    responses: TransferTimes = field(default_factory=TransferTimes, repr=False)
    _seeds: list[int] = field(default_factory=list, repr=False)

    def add(self, seed: int, passed: bool, exercised: bool) -> None:
        if passed:
            self.passed += 1
            self.unexercised += not exercised
        else:
            self.failed += 1
            self._keep([seed])

    def update(self, other: Self) -> None:
        self.passed += other.passed
        self.failed += other.failed
        self.unexercised += other.unexercised
        self.responses.update(other.responses)
        self._keep(other._seeds)

    @property
    def response_ns(self) -> dict[str, int | None] | None:
        """Of all the runs' responses, late ones too. None for other kinds of expectation."""
        return None if self.within_ns is None else self.responses.summary()

    @property
    def failing_seeds(self) -> list[int]:
        return sorted(self._seeds)[:MAX_FAILING_SEEDS]

    @property
    def exercised(self) -> int:
        return self.passed + self.failed - self.unexercised

    @property
    def pass_rate(self) -> float | None:
        return (self._rated - self.failed) / self._rated if self.exercised else None

    @property
    def interval(self) -> tuple[float, float] | None:
        return wilson(self._rated - self.failed, self._rated) if self.exercised else None

    @property
    def remark(self) -> str:
        """What the pass rate alone would not tell, if only some runs exercised it."""
        if not (self.unexercised and self.exercised):
            return ""
        some = f"{self.exercised:,} of {counted(self.passed + self.failed, 'run')}"
        if not self.is_always:
            return f"the pass rate is of the {some} that put it to the test"
        if self.failed < self.exercised:
            return f"its premise was true in {some}, and {self.failed:,} of those failed"
        return (
            f"its premise was true in {some}, and all of those failed. "
            "To say that something must not happen, write `never: CONDITION`"
        )

    def rate_in_words(self) -> tuple[str, str]:
        """With digits enough that one failure shows, and the interval rounded outwards."""
        rate, interval = self.pass_rate, self.interval
        if rate is None or interval is None:
            return "-", "-"
        digits = max(len(str(self._rated - 1)) - 2, 1)

        def percent(share: float, rounded: Callable[[float], int]) -> str:
            return f"{rounded(share * 10 ** (digits + 2)) / 10**digits:.{digits}f}"

        low, high = percent(interval[0], math.floor), percent(interval[1], math.ceil)
        return f"{percent(rate, round)}%", f"{low} to {high}%"

    def to_json(self) -> dict[str, Any]:
        names = ("name", "passed", "failed", "unexercised", "pass_rate", "interval")
        return {name: getattr(self, name) for name in (*names, "failing_seeds", "response_ns")}

    @property
    def _rated(self) -> int:
        return self.passed + self.failed if self.is_always else self.exercised

    def _keep(self, seeds: list[int]) -> None:
        self._seeds += seeds
        if len(self._seeds) > 2 * MAX_FAILING_SEEDS:
            self._seeds = self.failing_seeds


@dataclass
class SubscriptionTally:
    ied: str
    stream: str
    states: int = 0  # accepted
    lost: int = 0  # times that timeAllowedtoLive ran out
    transfer: TransferTimes = field(default_factory=TransferTimes)

    def add(self, states: int, lost: int, transfer: TransferTimes) -> None:
        self.states += states
        self.lost += lost
        self.transfer.update(transfer)

    def to_json(self) -> dict[str, Any]:
        fields = {name: value for name, value in vars(self).items() if name != "transfer"}
        return fields | {"transfer_ns": self.transfer.to_json()}


class Tally:
    """Of the runs of one system."""

    def __init__(self, system: System) -> None:
        self.runs = self.failed_runs = 0
        # Plain strings: a document's text would bring its place along to every other process.
        self.expectations = [
            ExpectationTally(
                str(e.name),
                is_always=isinstance(e, Always),
                within_ns=e.within if isinstance(e, Response) else None,
            )
            for e in system.expectations
        ]
        self.subscriptions = [
            SubscriptionTally(str(s.ied), str(s.stream)) for s in system.subscriptions
        ]

    def add(self, result: Result) -> None:
        self.runs += 1
        self.failed_runs += not result.passed
        for expectation, verdict in zip(self.expectations, result.expectations, strict=True):
            expectation.add(result.seed, verdict.passed, verdict.exercised)
            if verdict.responses:
                expectation.responses.update(verdict.responses)
        for ours, theirs in zip(self.subscriptions, result.subscriptions, strict=True):
            ours.add(theirs.states, theirs.lost, theirs.transfer)

    def update(self, other: Self) -> None:
        self.runs += other.runs
        self.failed_runs += other.failed_runs
        for expectation, more in zip(self.expectations, other.expectations, strict=True):
            expectation.update(more)
        for ours, theirs in zip(self.subscriptions, other.subscriptions, strict=True):
            ours.add(theirs.states, theirs.lost, theirs.transfer)

    def transfer(self) -> TransferTimes:
        """Of every subscription together."""
        times = TransferTimes()
        for subscription in self.subscriptions:
            times.update(subscription.transfer)
        return times

    def to_json(self) -> dict[str, Any]:
        return {
            "runs": self.runs,
            "failed_runs": self.failed_runs,
            "expectations": [expectation.to_json() for expectation in self.expectations],
            "transfer_ns": self.transfer().to_json(),
            "subscriptions": [subscription.to_json() for subscription in self.subscriptions],
        }

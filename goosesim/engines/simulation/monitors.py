"""Expectations at work in a run. Each is checked after every step that touches what it reads."""

from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass, replace

from goose.clock import Clock, Rank, Timer
from goose.message import Message, State
from goosesim.engines.simulation.event_log import Journal
from goosesim.engines.simulation.result import Verdict
from goosesim.engines.simulation.transfer_times import TransferTimes
from goosesim.format.conditions.terms import Values
from goosesim.model.model import (
    Always,
    Expectation,
    Reachable,
    Response,
    Transfer,
    expectation_refs,
)
from plant.units import format_duration


@dataclass(frozen=True)
class Scene:
    clock: Clock
    values: Values
    journal: Journal


class Monitor:
    def __init__(self, expectation: Expectation, scene: Scene) -> None:
        self.name = expectation.name
        self.refs = expectation_refs(expectation)
        self.scene = scene
        self.decided: Verdict | None = None
        self.is_watching = True

    def observe(self) -> None:
        """Called only while it `is_watching`."""

    def at_end(self) -> Verdict:
        """Called only if nothing was decided."""
        raise NotImplementedError

    def verdict(self) -> Verdict:
        return self.decided or self.at_end()

    def decide(self, passed: bool, detail: str) -> None:
        self.is_watching = False
        values = {ref: self.scene.values[ref] for ref in self.refs}
        self.decided = Verdict(self.name, passed, detail, True, self.scene.clock.now, values)
        if not passed:
            self.scene.journal.emit("failed", name=self.name, detail=detail)

    def _now(self) -> str:
        return format_duration(self.scene.clock.now)


class AlwaysMonitor(Monitor):
    def __init__(self, expectation: Always, scene: Scene) -> None:
        super().__init__(expectation, scene)
        self._holds = expectation.condition.compile()
        premise = expectation.condition.premise()
        self._unmet_premise = premise.compile() if premise else None

    def observe(self) -> None:
        if not self._holds(self.scene.values):
            self.decide(False, f"violated at {self._now()}")
        elif self._unmet_premise and self._unmet_premise(self.scene.values):
            self._unmet_premise = None

    def at_end(self) -> Verdict:
        if self._unmet_premise:
            return Verdict(self.name, True, "its premise was never true", exercised=False)
        return Verdict(self.name, True, "held throughout")


class ReachableMonitor(Monitor):
    def __init__(self, expectation: Reachable, scene: Scene) -> None:
        super().__init__(expectation, scene)
        self._holds = expectation.condition.compile()

    def observe(self) -> None:
        if self._holds(self.scene.values):
            self.decide(True, f"reached at {self._now()}")

    def at_end(self) -> Verdict:
        values = {ref: self.scene.values[ref] for ref in self.refs}
        return Verdict(self.name, False, "never reached", values=values)


class _DeadlineMonitor(Monitor):
    """Counts the obligations met, and the longest that one took."""

    def __init__(self, expectation: Expectation, scene: Scene, limit: int) -> None:
        super().__init__(expectation, scene)
        self._within = limit
        self.timer = Timer(scene.clock, Rank.EXPECTATION, self.overdue)
        self._met = self._slowest = 0

    def overdue(self) -> None:
        raise NotImplementedError

    def verdict(self) -> Verdict:
        return replace(super().verdict(), limit_ns=self._within)

    def met(self, since: int) -> None:
        self._met += 1
        self._slowest = max(self._slowest, self.scene.clock.now - since)

    def summary(self, still_open: bool) -> Verdict:
        if not self._met:
            detail = "the run ended before its deadline" if still_open else "never triggered"
            return Verdict(self.name, True, detail, exercised=False)
        times = "once, in" if self._met == 1 else f"{self._met:,} times, at worst in"
        rest = "; the run ended before the last deadline" if still_open else ""
        return Verdict(self.name, True, f"met {times} {format_duration(self._slowest)}{rest}")


class ResponseMonitor(_DeadlineMonitor):
    """It goes on measuring after a failure, or the slowest responses would be left out."""

    def __init__(self, expectation: Response, scene: Scene) -> None:
        super().__init__(expectation, scene, expectation.within)
        self._when, self._then = expectation.when.compile(), expectation.then.compile()
        self._was_true = False
        self._responses = TransferTimes()
        self._since: int | None = None  # of the oldest open obligation, whose deadline is first

    def observe(self) -> None:
        is_true = self._when(self.scene.values)
        if is_true and not self._was_true and self._since is None:
            self._since = self.scene.clock.now
            self.timer.set(self._since + self._within)
        self._was_true = is_true
        if self._since is not None and self._then(self.scene.values):
            self.met(self._since)
            self._responses.add(self.scene.clock.now - self._since)
            self._since = None
            self.timer.cancel()

    def overdue(self) -> None:
        if self.decided is None:
            since = format_duration(self._since or 0)
            self.decide(False, f"triggered at {since}, and not met by {self._now()}")
            self.is_watching = True

    def verdict(self) -> Verdict:
        return replace(super().verdict(), responses=self._responses.copy())

    def at_end(self) -> Verdict:
        return self.summary(self._since is not None)


class _TransferMonitor(_DeadlineMonitor):
    """A state has arrived once it, or one that replaced it, is accepted."""

    def __init__(self, expectation: Transfer, scene: Scene) -> None:
        super().__init__(expectation, scene, expectation.limit)
        self.awaited: dict[str, dict[str, deque[State]]] = {}  # by stream, then by subscriber
        self.pairs = [(s.ied, s.stream) for s in expectation.subscriptions]

    def published(self, state: State) -> None:
        for states in self.awaited[state.block.gocb_ref].values():
            states.append(state)
        deadline = state.changed_at + self._within
        if deadline < self.scene.clock.now:  # its publisher's output delay alone was too long
            self.overdue()
        elif self.timer.due is None or deadline < self.timer.due:
            self.timer.set(deadline)

    def received(self, ied: str, stream: str, state: State | int) -> None:
        states = self.awaited[stream][ied]
        # Counters cannot say which came first: a publisher may restart, and there may be two.
        found = (n for n, awaited in enumerate(states, 1) if state in (awaited, awaited.st_num))
        for _ in range(next(found, 0)):
            self.met(states.popleft().changed_at)

    def overdue(self) -> None:
        if oldest := self._oldest():
            state, ied = oldest
            if state.changed_at + self._within > self.scene.clock.now:
                self.timer.set(state.changed_at + self._within)
                return
            what = f"stNum {state.st_num} of {state.block.gocb_ref}"
            sent = format_duration(state.changed_at)
            due = format_duration(state.changed_at + self._within)
            self.decide(False, f"{what}, sent at {sent}, had not reached {ied} by {due}")

    def at_end(self) -> Verdict:
        return self.summary(self._oldest() is not None)

    def _oldest(self) -> tuple[State, str] | None:
        heads = [(q[0], ied) for by_ied in self.awaited.values() for ied, q in by_ied.items() if q]
        return min(heads, key=lambda head: head[0].changed_at, default=None)


class Monitors:
    def __init__(
        self, expectations: Sequence[Expectation], clock: Clock, values: Values, journal: Journal
    ) -> None:
        scene = Scene(clock, values, journal)
        self._all = [_monitor(expectation, scene) for expectation in expectations]
        self._by_ref: dict[str, list[Monitor]] = {}
        self._by_stream: dict[str, dict[_TransferMonitor, None]] = {}
        self._by_subscription: dict[tuple[str, str], list[_TransferMonitor]] = {}
        for monitor in self._all:
            for ref in monitor.refs:
                self._by_ref.setdefault(ref, []).append(monitor)
            if isinstance(monitor, _TransferMonitor):
                for pair in monitor.pairs:
                    self._by_subscription.setdefault(pair, []).append(monitor)

    def observe(self, changed: Sequence[str] | None) -> None:
        """None stands for the first step, after which every monitor looks."""
        if changed is None:
            touched = dict.fromkeys(self._all)
        else:
            touched = {m: None for ref in changed for m in self._by_ref.get(ref, ())}
        for monitor in touched:
            if monitor.is_watching:
                monitor.observe()

    def suspend(self, index: int) -> None:
        """Keeps an expectation from judging values that are not known yet."""
        monitor = self._all[index]
        monitor.decided = Verdict(monitor.name, False, "not judged", exercised=False)
        monitor.is_watching = False

    def resume(self, index: int) -> None:
        monitor = self._all[index]
        monitor.decided, monitor.is_watching = None, True
        monitor.observe()

    def follow(self, ied: str, stream: str) -> bool:
        """Tells of a subscriber that this run simulates. True if its states must be `received`."""
        for monitor in self._by_subscription.get((ied, stream), ()):
            monitor.awaited.setdefault(stream, {})[ied] = deque()
            self._by_stream.setdefault(stream, {})[monitor] = None
        return (ied, stream) in self._by_subscription

    def times(self, stream: str) -> bool:
        return stream in self._by_stream

    def published(self, message: Message) -> None:
        """Takes every frame of a stream that it `times`, before any fault."""
        state = message.state
        if message.sq_num == state.block.first_sq_num:
            for monitor in self._by_stream[state.block.gocb_ref]:
                if monitor.decided is None:
                    monitor.published(state)

    def received(self, ied: str, stream: str, state: State | int) -> None:
        """Of a state from a real wire, only the stNum is known."""
        for monitor in self._by_subscription[ied, stream]:
            monitor.received(ied, stream, state)

    def verdicts(self) -> tuple[Verdict, ...]:
        return tuple(monitor.verdict() for monitor in self._all)


def _monitor(expectation: Expectation, scene: Scene) -> Monitor:
    match expectation:
        case Always():
            return AlwaysMonitor(expectation, scene)
        case Reachable():
            return ReachableMonitor(expectation, scene)
        case Response():
            return ResponseMonitor(expectation, scene)
        case Transfer():
            return _TransferMonitor(expectation, scene)

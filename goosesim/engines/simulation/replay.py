"""Steps in the order, and at the times, that a counterexample gives."""

from collections import deque
from collections.abc import Callable, Sequence
from typing import Any

from goose.clock import Clock, Rank, Timer
from goosesim.engines.simulation.event_log import Journal
from goosesim.engines.simulation.monitors import Monitors
from goosesim.engines.simulation.random_draws import Chance
from goosesim.engines.simulation.result import Verdict
from goosesim.engines.simulation.steps import Steps
from goosesim.errors import Place
from goosesim.format.keys.verification import ReplaySpec, ReplayStepSpec
from goosesim.model.model import Node, System
from plant import Choice, Span
from plant.units import format_duration

NO_DEADLOCK = "No deadlock"
REPLAY = "The replay"


class _ReplayMonitors(Monitors):
    extra: tuple[Verdict, ...] = ()

    def verdicts(self) -> tuple[Verdict, ...]:
        return super().verdicts() + self.extra


class ReplaySteps(Steps):
    """In an instant that the script covers, stimuli are held back until it is their turn.

    If the scenario has changed so that a step cannot happen, the rest of the script is dropped.
    """

    timer_rank = Rank.REPLAY

    def __init__(
        self,
        script: ReplaySpec,
        system: System,
        nodes: Sequence[Node],
        clock: Clock,
        chance: Chance,
        journal: Journal,
    ) -> None:
        super().__init__(system, nodes, clock, chance, journal)
        self._monitors = _ReplayMonitors(system.expectations, clock, self.circuit.values, journal)
        self.monitors = self._monitors
        self._script = deque(script.steps)
        self._choices = {node: deque(indexes) for node, indexes in script.choices.items()}
        self._looks_for_deadlock = script.deadlock
        self._deadlock_at = script.deadlock_at
        self._waiter = script.waiting
        self._waits_since: int | None = 0  # None once the waiter has had an answer
        self._lgos = {(s.ied, s.stream): f"{s.lgos}.St.stVal" for s in system.subscriptions}
        self._read = system.used_refs()
        self._held: dict[tuple[str, ...], deque[Callable[[], None]]] = {}
        self._earliest: dict[tuple[str, str], int] = {}
        self._opening = Timer(clock, Rank.FAULT, self._play)
        self._closing = Timer(clock, Rank.REPLAY, self._close_instant)
        self._await_next()

    def perform(self, stimulus: tuple[str, ...], step: Callable[[], None]) -> None:
        if self._closing.due == self._clock.now:
            self._held.setdefault(stimulus, deque()).append(step)
            self._play()
        else:
            step()

    def commit(self, cause: Place) -> None:
        super().commit(cause)
        if self._waiter and self._script:
            self._waits_since = self._clock.now
        elif self._waiter and self._waiter not in self._waiting():
            self._waits_since = None

    def choose(self, node: Node, choice: Choice[Any]) -> int:
        scripted = self._choices.get(node.ref)
        if scripted and 0 <= (index := scripted.popleft()) < len(choice.steps):
            return index
        return super().choose(node, choice)

    def _duration(self, node: Node, name: str, span: Span) -> int:
        self._earliest[node.ref, name] = self._clock.now + span.low
        return span.high

    def _await_next(self) -> None:
        due = max(self._script[0].at if self._script else self._deadlock_at, self._clock.now)
        self._opening.set(due)
        self._closing.set(due)

    def _play(self) -> None:
        script = self._script
        while script and script[0].at == self._clock.now and self._take(script[0]):
            script.popleft()

    def _take(self, step: ReplayStepSpec) -> bool:
        if step.node is not None and step.timer is not None:
            cell = self.circuit.cells.get(step.node)
            timer = self._timers[cell.node].get(step.timer) if cell else None
            if not cell or not timer or timer.due is None:
                return False
            if self._earliest[step.node, step.timer] > self._clock.now:
                return False
            timer.cancel()
            self._expire(cell.node, step.timer)
            return True
        if step.ied is not None and step.stream is not None:
            # The script leaves out the states that tell this IED's nodes nothing new.
            held = self._held.get(("stream", step.ied, step.stream))
            known = self._knowledge(step.ied, step.stream)
            while held and known == self._knowledge(step.ied, step.stream):
                held.popleft()()
            return known != self._knowledge(step.ied, step.stream)
        held = self._held.get(("timeline", str(step.timeline)))
        if held:
            held.popleft()()
            return True
        return False

    def _knowledge(self, ied: str, stream: str) -> object:
        cells = [cell for cell in self.circuit.cells.values() if cell.node.ied == ied]
        lgos = self._lgos.get((ied, stream))
        supervision = self.circuit.values[lgos] if lgos in self._read else None
        return [(dict(cell.inputs), cell.lost) for cell in cells], supervision

    def _close_instant(self) -> None:
        now = self._clock.now
        if self._script and self._script[0].at <= now:
            detail = f"the scenario has changed, and left the script at {format_duration(now)}"
            self._monitors.extra = (Verdict(REPLAY, True, detail, exercised=False, t_ns=now),)
            self._script.clear()
            self._looks_for_deadlock = False
        elif not self._script and self._looks_for_deadlock and now >= self._deadlock_at:
            self._monitors.extra = (self._deadlock_verdict(),)
        held, self._held = self._held, {}
        for steps in held.values():
            for step in steps:
                step()
        if self._script or now < self._deadlock_at:
            self._await_next()

    def _waiting(self) -> list[str]:
        cells = self.circuit.cells.values()
        return [cell.node.ref for cell in cells if cell.node.machine.waits(cell.state)]

    def _deadlock_verdict(self) -> Verdict:
        waiting, now = self._waiting(), self._clock.now
        busy = any(
            timer.due is not None
            for node, timers in self._timers.items()
            # A continuous machine's timer only samples. The script's author saw it stand still.
            if not (node.machine.environment or node.machine.continuous)
            for timer in timers.values()
        )
        since = self._waits_since if self._waiter else None if busy else now
        waiting = [ref for ref in waiting if self._waiter in (None, ref)]
        if since is None or not waiting:
            return Verdict(NO_DEADLOCK, True, "the script ends in none")
        detail = f"from {format_duration(since)}, no answer can come for {', '.join(waiting)}"
        detail += ", though timers still run" * busy
        self.journal.emit("failed", name=NO_DEADLOCK, detail=detail)
        return Verdict(NO_DEADLOCK, False, detail, t_ns=now)

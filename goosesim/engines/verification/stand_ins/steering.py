"""From a run with stand-ins to runs of the real parts that may do the same.

A real part takes its own time. So each timer's end and each lost frame is tied to a change of a
stand-in's output, and moves with that change. If that is not enough, the run probably needs one
machine to stay behind while a real part catches up: each is then made to repeat one choice.
"""

import itertools
from bisect import bisect_left
from collections import Counter, deque
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from goose.message import Message
from goose.values import Value
from goosesim.engines.simulation.observers import Observers
from goosesim.engines.verification.goals import Goal
from goosesim.engines.verification.path_to_run import Script
from goosesim.engines.verification.stand_ins.following import Log
from goosesim.engines.verification.stand_ins.substitution import substitutes
from goosesim.engines.verification.stand_ins.trials import Trial
from goosesim.engines.verification.witness import Witness, expectation_of, replay
from goosesim.model.model import Node, System
from plant import Choice, Span
from plant.units import SECOND, format_duration, parse_duration

_ROUNDS = 4
_MOST_HOLDS = 48
_SETTLING = 30 * SECOND

Anchor = tuple[str, str, Value, int]  # a stand-in, an output, a value, and how often it has had it
Times = Mapping[Anchor | None, int]  # None is the start


class _Hold(NamedTuple):
    node: str
    after: int  # so many of its choices
    option: int


class Steering:
    """`model` is the system of which `script` is a run."""

    def __init__(
        self, real: System, model: System, script: Script, losses: int, look: Callable[[], None]
    ) -> None:
        self._real, self._script, self._losses, self._look = real, script, losses, look
        self._stand_ins = substitutes(real)
        planned = Trial(script)
        planned.run(model, self._stand_ins, [], look)
        self._planned = _times(planned.logs)
        self._ends: dict[tuple[str, str], list[int]] = {}
        for step in script.replay.get("steps", ()):
            if "timer" in step:
                ends = self._ends.setdefault((step["node"], step["timer"]), [])
                ends.append(parse_duration(step["at"]))
        self._choices: Mapping[str, list[int]] = script.replay.get("choices", {})
        self._end = max(real.spec.duration, 2 * script.end + _SETTLING)

    def trials(self, goal: Goal | None) -> Iterator[Trial]:
        """The likeliest first. Each keeps to the proof's assumptions."""
        options: dict[str, int] = {}
        for trial in itertools.chain(self._rounds(goal, False), self._rounds(goal, True)):
            options |= trial.options
            yield trial
        holds = (
            _Hold(node, after, option)
            for back in (0, 1)
            for node, count in options.items()
            if (after := len(self._choices.get(node, ())) - back) >= 0
            for option in reversed(range(count))
        )
        for hold in itertools.islice(sorted(holds, key=lambda h: -h.option), _MOST_HOLDS):
            yield from self._rounds(goal, False, hold)

    def _rounds(
        self, goal: Goal | None, nearest: bool, hold: _Hold | None = None
    ) -> Iterator[Trial]:
        """Each round knows, from the last, when the real parts will do what."""
        known: Times = {None: 0}
        tried = []
        for _ in range(_ROUNDS if hold is None else 1 + bool(self._script.faults)):
            warp = _Warp(self._planned, nearest)
            faults = [self._moved(fault, warp, known) for fault in self._script.faults]
            trial = Trial(Script(self._end, faults, {}, self._script.seed))
            draws = _SteeredDraws(self._ends, self._choices, hold, warp, known, trial.logs)
            sent: list[Message] = []
            observers = Observers(sent=[sent.append] if any("count" in f for f in faults) else [])
            trial.run(
                self._real,
                self._stand_ins,
                [goal] if goal else [],
                self._look,
                draws,
                observers,
                True,
            )
            if trial.script in tried:
                return
            tried.append(trial.script)
            if _longest_loss(self._real, faults, sent) <= self._losses:
                yield trial
            known = _times(trial.logs)

    def _moved(self, fault: dict[str, Any], warp: "_Warp", known: Times) -> dict[str, Any]:
        if "at" not in fault:
            return fault
        at = warp(parse_duration(fault["at"]), known)
        return fault | {"at": format_duration(self._end if at is None else max(at, 0))}


def confirmed(real: System, trial: Trial, goal: Goal) -> Witness | None:
    """A failure counts only if the trial's script makes the simulator repeat it."""
    if goal.is_deadlock:
        quiet = max(_times(trial.logs).values())
        if quiet + _SETTLING > trial.script.end:
            return None
        script = trial.until(quiet + _SETTLING // 2)
        script.replay.update(deadlock=True, deadlock_at=format_duration(script.end))
    elif verdict := trial.met.get(goal):
        script = trial.until(verdict.t_ns or 0)
        if not goal.is_failure:
            return Witness(script, verdict, [])
    else:
        return None
    return replay(real, script, expectation_of(goal))


class _Warp:
    """Moves a time as the last change before it has moved, or else as the `nearest` has."""

    def __init__(self, planned: Times, nearest: bool) -> None:
        self._planned, self._nearest = planned, nearest

    def __call__(self, time: int, real: Times) -> int | None:
        """None if the real parts have yet to make that change."""
        before = [a for a, at in self._planned.items() if at <= time]
        anchor = max(before, key=self._planned.__getitem__)
        if self._nearest:
            anchor = min(
                (a for a in self._planned if a in real), key=lambda a: abs(self._planned[a] - time)
            )
        return real[anchor] + time - self._planned[anchor] if anchor in real else None


class _SteeredDraws:
    def __init__(
        self,
        ends: Mapping[tuple[str, str], Sequence[int]],
        choices: Mapping[str, Sequence[int]],
        hold: _Hold | None,
        warp: _Warp,
        known: Times,
        logs: Mapping[str, Log],
    ) -> None:
        self._ends = {timer: deque(times) for timer, times in ends.items()}
        self._choices, self._hold, self._warp = choices, hold, warp
        self._known, self._logs = known, logs
        self._made: Counter[str] = Counter()
        self._due: dict[tuple[str, str], int] = {}

    def duration(self, node: Node, timer: str, span: Span, now: int) -> int:
        if self._hold and node.ref == self._hold.node and self._made[node.ref] > self._hold.after:
            return span.high - 1  # just before whatever else takes as long
        key = node.ref, timer
        ends = self._ends.get(key)
        if ends and self._due.get(key, now + 1) <= now:
            ends.popleft()  # it ran out, and was not cancelled
        end = self._warp(ends[0], {**self._known, **_times(self._logs)}) if ends else None
        wait = span.high if end is None else min(max(end - now, span.low, 1), span.high)
        self._due[key] = now + wait
        return wait

    def choose(self, node: Node, choice: Choice[Any]) -> int:
        made, planned = self._made[node.ref], self._choices.get(node.ref, ())
        self._made[node.ref] += 1
        index = planned[made] if made < len(planned) else None
        if self._hold and node.ref == self._hold.node and made >= self._hold.after:
            index = self._hold.option
        if index is not None and index < len(choice.steps):
            return index
        return choice.weights.index(max(choice.weights)) if choice.weights else 0


def _times(logs: Mapping[str, Log]) -> Times:
    times: dict[Anchor | None, int] = {None: 0}
    for name, log in logs.items():
        counts: Counter[tuple[str, Value]] = Counter()
        for time, seen in log[1:]:
            for change in seen.changes:
                counts[change] += 1
                times[name, *change, counts[change]] = time
    return times


def _longest_loss(system: System, faults: Collection[dict[str, Any]], sent: list[Message]) -> int:
    """Drops that have moved may have come to lie end to end."""
    frames: dict[str, list[int]] = {}
    for message in sent:
        frames.setdefault(message.state.block.gocb_ref, []).append(message.sent_at)
    longest = 0
    for subscription in system.subscriptions:
        times, lost = frames.get(subscription.stream, []), set[int]()
        for fault in faults:
            names = fault.get("stream", subscription.stream), fault.get("ied", subscription.ied)
            if "count" in fault and names == (subscription.stream, subscription.ied):
                first = bisect_left(times, parse_duration(fault.get("at", 0)))
                lost.update(range(first, min(first + fault["count"], len(times))))
        for _, streak in itertools.groupby(enumerate(sorted(lost)), lambda pair: pair[1] - pair[0]):
            longest = max(longest, len(list(streak)))
    return longest

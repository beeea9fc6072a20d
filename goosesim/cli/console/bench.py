"""A run on the bench: whether its time moves, how fast, and to where."""

import math
import time
from collections.abc import Callable
from typing import Literal, NamedTuple

from goosesim import InputError, Run
from goosesim.cli.console.directory import Directory
from goosesim.cli.console.recorder import Recorder
from goosesim.results import StreamStatus
from goosesim.wording import show_time

State = Literal["running", "paused", "ended", "failed"]

NOT_BEGUN = "not begun"

_MS, _SECOND = 10**6, 10**9
_WIRE_SLICE = 10 * _MS  # a command waits for at most this long
_SLICE_SECONDS = 0.02  # likewise, of simulating
_LEAST_STRIDE, _MOST_STRIDE = 10_000, 10 * _SECOND
_MOST_LAG_SECONDS = 0.5


class Reply(NamedTuple):
    text: str
    kind: Literal["done", "answer", "error"] = "done"


class Goal(NamedTuple):
    """Where time is going."""

    until_ns: int | None = None
    hurried: bool = False  # or else it keeps the pace
    condition: str | Callable[[], bool] | None = None
    in_vain: str = ""  # what to say if the condition does not come true


class Bench:
    """`proceed` moves the run by a short slice, so that commands are heard in between.

    At `end_ns`, virtual time pauses, and a run on a wire ends.
    """

    def __init__(self, run: Run, recorder: Recorder, end_ns: int | None, pace: float) -> None:
        self.run, self.recorder, self.end_ns, self.pace = run, recorder, end_ns, pace
        self.directory = Directory(run.station)
        self.wire = run.wire
        self.goal: Goal | None = None
        self.news: list[Reply] = []  # what nobody asked for. Whoever tells it clears it
        self.is_behind = False
        self.has_ended = False
        self.took_standard_output = False
        self._stride = _MS
        self._anchor = 0.0, 0  # a real time and a virtual one that go together

    def begin(self) -> None:
        """On a wire, this sends the first frames."""
        self._move(0, None)
        ours = self.run.station.simulated
        self.recorder.assume_on(mod for ied in ours for mod in self.directory.mods_of[ied])

    @property
    def state(self) -> State:
        if self.run.failure or self.has_ended:
            return "failed" if self.run.failure else "ended"
        return "running" if self.goal or self.wire else "paused"

    @property
    def end_ahead(self) -> int | None:
        return self.end_ns if self.end_ns and self.end_ns > self.run.now_ns else None

    def status(self, stream: str) -> StreamStatus:
        """Until time moves, no stream has been enabled, which is not the same as silenced."""
        status = self.run.status(stream)
        return status if self.run.now_ns or status.frames else status._replace(health=NOT_BEGUN)

    def aim(self, goal: Goal | None) -> None:
        self.goal, self.is_behind = goal, False
        self._anchor = time.monotonic(), self.run.now_ns

    def proceed(self) -> float:
        """Returns the seconds for which there is nothing more to do."""
        if self.state != "running":
            return math.inf
        goal, now = self.goal or Goal(), self.run.now_ns
        reach = self._wire_reach() if self.wire else self._virtual_reach(goal)
        span = max(min(reach, reach if goal.until_ns is None else goal.until_ns) - now, 0)
        began = time.monotonic()
        is_met = self._move(span, goal.condition)
        if (spent := time.monotonic() - began) > _SLICE_SECONDS:
            self._stride = max(min(self._stride, span) // 2, _LEAST_STRIDE)
        elif span == self._stride and spent < _SLICE_SECONDS / 2:
            self._stride = min(2 * self._stride, _MOST_STRIDE)
        self._arrive(goal, is_met)
        return 0 if self.wire or goal.hurried or reach >= now + self._stride // 2 else 0.01

    def end(self) -> None:
        """Completes the files at once. The run can still be read and saved."""
        if not self.has_ended:
            self.has_ended, self.goal = True, None
            if self.run.failure:
                self.news.append(Reply(f"the run has failed: {self.run.failure}", "error"))
            self.run.close()

    def _wire_reach(self) -> int:
        reach = self.run.now_ns + _WIRE_SLICE
        return min(reach, self.end_ns or reach)

    def _virtual_reach(self, goal: Goal) -> int:
        now = self.run.now_ns
        reach = now + self._stride
        if not goal.hurried and self.pace < math.inf:
            real, virtual = self._anchor
            due = virtual + int((time.monotonic() - real) * self.pace * _SECOND)
            most_lag = int(_MOST_LAG_SECONDS * self.pace * _SECOND)
            self.is_behind = due - reach > most_lag / 2
            if due - reach > most_lag:  # time that was lost is not made up for
                self._anchor = time.monotonic(), reach + most_lag
            # Round times are kinder in a saved scenario.
            reach = min(reach, due - due % (_MS if self.pace >= 0.1 else 1000))
        return reach

    def _move(self, span: int, condition: str | Callable[[], bool] | None) -> bool:
        try:
            if condition:
                return self.run.run_until(condition, within=f"{span} ns")
            self.run.advance(f"{span} ns")
        except InputError as error:
            if self.run.failure:
                self.end()
            else:
                self.goal = None
                self.news.append(Reply(str(error), "error"))
        return False

    def _arrive(self, goal: Goal, is_met: bool) -> None:
        now = self.run.now_ns
        if self.goal and (is_met or (goal.until_ns is not None and now >= goal.until_ns)):
            self.aim(None)
            if is_met and isinstance(goal.condition, str):
                self.news.append(Reply(f"True at {show_time(now)}: {goal.condition}", "answer"))
            elif goal.condition and not is_met:
                self.news.append(Reply(goal.in_vain, "answer"))
            elif now == self.end_ns and not self.wire:
                self.news.append(Reply("The scenario ends here. Space or `run` goes on past it."))
        if self.wire and self.end_ns and now >= self.end_ns and not self.has_ended:
            self.end()
            self.news.append(
                Reply("The run has ended, and sends nothing more. `save` still works.")
            )

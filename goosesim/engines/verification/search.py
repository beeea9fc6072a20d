"""Decides, for each goal, whether it can be reached."""

import itertools
import time
from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass

from goosesim.engines.verification.events import LimitReached
from goosesim.engines.verification.explorer import Explorer
from goosesim.engines.verification.goals import Goal
from goosesim.engines.verification.plain_runs import allowed_scripts, witnesses_among
from goosesim.engines.verification.witness import Witness, expectation_of, witness_of_path
from goosesim.engines.verification.world import World
from goosesim.model.model import System
from plant.units import SECOND, format_duration

DEFAULT_MAX_STATES = 500_000
STATES_AFTER_A_VIOLATION = 10_000
_QUICK_TRIES = 4
_EXACT_TRIES = 300
_RUNS_AFTER_A_LIMIT = 4
_TICKS_PER_LOOK = 256


@dataclass(frozen=True)
class Limits:
    """With no `states`, a search also ends soon after its first violation."""

    states: int | None = None
    time: int = 300 * SECOND


class Search:
    """After `run`, a goal is in `witnesses`, or in `out_of_reach`, or is undecided.

    `progress` is called with the count of states, and returns true to stop.
    """

    def __init__(
        self,
        system: System,
        goals: Sequence[Goal],
        losses: int,
        limits: Limits,
        progress: Callable[[int], bool],
    ) -> None:
        self.states = 0
        self.witnesses: dict[Goal, Witness] = {}
        self.out_of_reach: set[Goal] = set()
        self.worst_responses: dict[Goal, int] = {}
        self.limit_reached: str | None = None
        self._system, self._goals, self._losses = system, goals, losses
        self._limits, self._progress = limits, progress
        self._stop_at: int | None = None
        self._deadline = time.monotonic_ns() + limits.time
        self._ticks = 0

    def run(self) -> None:
        verify = self._system.spec.verify
        failures = verify.failures if verify.may_fail else 0
        try:
            if failures:
                # Failures multiply the states, and most witnesses need none.
                self._seek([goal for goal in self._goals if not goal.is_failure], 0, decisive=False)
            if verify.unconstrained:
                self._rule_out(failures, verify.unconstrained)
            self._seek(self._undecided(), failures, decisive=True)
            self._try_plain_runs()
            # A trip makes for short paths, but real frames can seldom bring it about just then.
            self._seek(self._undecided(), 0, decisive=False, trips=False)
        except LimitReached as limit:
            self.limit_reached = str(limit)
            with suppress(LimitReached):
                self._try_plain_runs(_RUNS_AFTER_A_LIMIT)

    def _undecided(self) -> list[Goal]:
        return [g for g in self._goals if g not in self.witnesses and g not in self.out_of_reach]

    def _try_plain_runs(self, most: int | None = None) -> None:
        goals = {e: goal for goal in self._undecided() if (e := expectation_of(goal))}
        scripts = itertools.islice(allowed_scripts(self._system, self._losses), most)
        for expectation, witness in witnesses_among(self._system, scripts, goals, self.look):
            self._record(goals[expectation], witness)

    def _rule_out(self, failures: int, unconstrained: Sequence[str]) -> None:
        goals = [goal for goal in self._undecided() if goal.is_failure and not goal.is_deadlock]
        if not goals:
            return
        world = World(self._system, goals, self._losses, failures, unconstrained)
        explorer = Explorer(world, self._tick)
        met = 0
        for edge in explorer.over_approximate():
            met |= edge.goals
            if met.bit_count() == len(goals):
                return
        for index, goal in enumerate(goals):
            if not met >> index & 1:
                self._proved(explorer, goal)

    def _seek(self, goals: list[Goal], failures: int, decisive: bool, trips: bool = True) -> None:
        if not goals:
            return
        world = World(self._system, goals, self._losses, failures, trips=trips)
        explorer = Explorer(world, self._tick)
        tries: Counter[Goal] = Counter()
        worth_trying = (1 << len(goals)) - 1
        for edge in explorer.over_approximate():
            if not edge.goals & worth_trying:
                continue
            for index, goal in enumerate(goals):
                if (edge.goals & worth_trying) >> index & 1:
                    tries[goal] += 1
                    self._record(goal, witness_of_path(explorer, explorer.path_to(edge), goal))
                    if goal in self.witnesses or tries[goal] == _QUICK_TRIES:
                        worth_trying ^= 1 << index
            if all(goal in self.witnesses for goal in goals):
                return
        for goal in goals:
            if decisive and goal not in tries:
                self._proved(explorer, goal)
        for goal in tries:
            if goal not in self.witnesses:
                self._seek_exactly(explorer, goal, decisive)

    def _seek_exactly(self, explorer: Explorer, goal: Goal, decisive: bool) -> None:
        paths = explorer.exact(explorer.world.goals.index(goal))
        path = None
        for path in itertools.islice(paths, _EXACT_TRIES):
            self._record(goal, witness_of_path(explorer, path, goal))
            if goal in self.witnesses:
                return
        if path is None and decisive:
            self.out_of_reach.add(goal)

    def _proved(self, explorer: Explorer, goal: Goal) -> None:
        if goal.overdue and explorer.can_stop_time():
            raise LimitReached("a loop that takes no time may keep the deadline from ever coming")
        self.out_of_reach.add(goal)
        if goal.overdue:
            self.worst_responses[goal] = explorer.worst_response(explorer.world.goals.index(goal))

    def _record(self, goal: Goal, witness: Witness | None) -> None:
        if witness:
            self.witnesses[goal] = witness
            if goal.is_failure and self._limits.states is None and self._stop_at is None:
                self._stop_at = self.states + STATES_AFTER_A_VIOLATION

    def _tick(self, new_states: int) -> None:
        self.states += new_states
        self._ticks += 1
        if self.states > (most := self._limits.states or DEFAULT_MAX_STATES):
            raise LimitReached(f"the limit of {most:,} states was reached (--max-states)")
        if self._stop_at is not None and self.states > self._stop_at:
            raise LimitReached(
                f"the search stops {STATES_AFTER_A_VIOLATION:,} states after a violation, "
                "unless --max-states is given"
            )
        if self._ticks % _TICKS_PER_LOOK == 0:
            self.look()

    def look(self) -> None:
        """Shows progress. Raises LimitReached if the time is up, or the user says stop."""
        if time.monotonic_ns() > self._deadline:
            limit = format_duration(self._limits.time)
            raise LimitReached(f"the limit of {limit} was reached (--max-time)")
        if self._progress(self.states):
            raise LimitReached("the search was interrupted")

"""Decides, for each goal, whether it can be reached: what to search, and in which order."""

import itertools
from collections.abc import Callable, Collection, Iterable, Sequence
from contextlib import suppress
from typing import Any

from goosesim.engines.verification.advice import advice
from goosesim.engines.verification.budget import Budget, Limits, Spent
from goosesim.engines.verification.events import LimitReached
from goosesim.engines.verification.explorer import Explorer
from goosesim.engines.verification.findings import Findings, Tick
from goosesim.engines.verification.goals import Goal
from goosesim.engines.verification.localising import Localiser
from goosesim.engines.verification.path_to_run import Script
from goosesim.engines.verification.plain_runs import (
    allowed_scripts,
    sample_scripts,
    witnesses_among,
)
from goosesim.engines.verification.purity import Purity
from goosesim.engines.verification.slices import Slices
from goosesim.engines.verification.unconstrained import can_be_free
from goosesim.engines.verification.witness import expectation_of
from goosesim.model.model import System

__all__ = ["REDUCTIONS", "Limits", "Search"]

REDUCTIONS = ("slicing", "localising", "lagging")
_RUNS_AFTER_A_LIMIT = 4
_SECOND_LOOK = 5_000  # states, for a search that can only settle what the first left open
_CLOSE_LOOK = 60_000  # likewise, for one that is likely to
_SIDE_LOOK = 2_000  # states, for machines that no goal depends on

_LARGE = 5_000  # states, at which a search first gets help
_RUNS_IF_LARGE = 16


class _Settled(Exception):
    """Other means have decided all that a search was for."""


class Search:
    """After `run`, a goal is in `witnesses`, or in `out_of_reach`, or is undecided.

    `progress` is called with the count of states, and returns true to stop. `without` names
    reductions that are not to be used.
    """

    def __init__(
        self,
        system: System,
        goals: Sequence[Goal],
        losses: int,
        limits: Limits,
        progress: Callable[[int], bool],
        without: Collection[str] = (),
        purity: Purity | None = None,
    ) -> None:
        self._budget = Budget(limits, progress)
        purity, lagging = purity or Purity(system.nodes), "lagging" not in without
        self._found = found = Findings(system, losses, self._budget, purity, lagging)
        self.witnesses, self.out_of_reach = found.witnesses, found.out_of_reach
        self.worst_responses = found.worst_responses
        self.loose_bounds = found.loose_bounds
        self._localises = "localising" not in without
        self.limit_reached: str | None = None
        self.look = self._budget.look
        self.slices = Slices(system, goals, "slicing" not in without)
        self._system, self._goals, self._losses = system, goals, losses
        verify = system.spec.verify
        self._failures = verify.failures if verify.may_fail else 0
        self._latest: Explorer | None = None

    @property
    def states(self) -> int:
        return self._budget.states

    def reason(self, goal: Goal) -> str | None:
        """Why a goal is undecided, unless it is just that no run of real frames was found."""
        return self._found.reasons.get(goal) or self.limit_reached

    def run(self) -> None:
        try:
            for part, goals in self.slices.groups():
                self._settle(part, goals)
            if part_left := self.slices.users_machines_left():
                # They can change no verdict, but one that raises would end a run.
                with self._budget.if_affordable():
                    self._seek(part_left, [], self._budget.allowance(_SIDE_LOOK), decisive=False)
        except Spent as limit:
            self.limit_reached = str(limit)
            if limit.is_too_large and self._latest:
                self.limit_reached += f". {advice(self._latest)}"
            with suppress(LimitReached):
                self._try_runs(self._goals, self._scripts(_RUNS_AFTER_A_LIMIT))
        self._latest = None

    def _settle(self, part: System, goals: list[Goal]) -> None:
        left, tick = self._found.undecided, self._budget.until_violated()
        try:
            examples = [goal for goal in goals if not goal.is_failure]
            if self._failures and examples:
                # Failures multiply the states, and most witnesses need none.
                with self._budget.if_affordable():
                    self._seek(part, examples, self._budget.allowance(_LARGE), decisive=False)
            with self._budget.if_affordable():
                self._rule_out_unconstrained(part, goals, tick)
            if left(goals):
                with suppress(_Settled):
                    helped = self._with_help(part, goals, tick)
                    self._seek(part, left(goals), helped, decisive=True, failures=self._failures)
            self._try_runs(goals, self._scripts())
            if left(goals):
                # A trip makes for short paths, but real frames can seldom bring it about just then.
                self._seek(part, left(goals), tick, decisive=False, trips=False)
        except Spent:
            raise
        except LimitReached as limit:
            self._found.reasons |= dict.fromkeys(goals, str(limit))
            self._try_runs(goals, self._scripts(_RUNS_AFTER_A_LIMIT))
            return
        self._look_again(part, goals)

    def _with_help(self, part: System, goals: list[Goal], tick: Tick) -> Tick:
        """A `tick` that, each time that the search has grown fourfold, tries other means."""
        localiser = Localiser(self._found, part, self._failures)
        states, pause_at = 0, _LARGE

        def helped(new_states: int) -> None:
            nonlocal states, pause_at
            tick(new_states)
            states += new_states
            if states < pause_at:
                return
            if pause_at == _LARGE:
                self._try_runs(goals, sample_scripts(self._system, self._losses, _RUNS_IF_LARGE))
            pause_at *= 4
            if self._localises:
                localiser.settle(goals, states)
            if not self._found.undecided(goals):
                raise _Settled

        return helped

    def _look_again(self, part: System, goals: list[Goal]) -> None:
        """For goals that the guarantee allows, and for which no real frames have been found."""
        if not (left := self._found.undecided(goals)) or not self._latest:
            return
        wider = self.slices.wider(part, left)
        looks: list[tuple[System, dict[str, bool], int]] = []
        if any(state.lagging for state in self._latest.states):
            is_restless = any(goal.is_deadlock and goal in self._found.reasons for goal in left)
            looks.append((part, {"lagging": False}, _CLOSE_LOOK if is_restless else _SECOND_LOOK))
        if any(channel.has_windows for channel in self._latest.world.channels):
            # Whatever drives a stream's other members starts its curve again.
            how = {"lagging": False, "on_curve": True}
            looks += [(where, how, _CLOSE_LOOK) for where in (part, *wider)]
        looks += [(part, {"lagging": False, "on_frames": True}, _SECOND_LOOK)] * (self._losses > 0)
        looks += [(where, {}, _SECOND_LOOK) for where in wider]
        for where, how, states in looks:
            if left := self._found.undecided(goals):
                tick = self._budget.allowance(states)
                with self._budget.if_affordable():
                    self._seek(where, left, tick, decisive=True, failures=self._failures, **how)

    def _seek(
        self, part: System, goals: list[Goal], tick: Tick, decisive: bool, **how: Any
    ) -> None:
        self._latest = self._found.explorer(part, goals, tick, **how)
        self._found.seek(self._latest, decisive)

    def _rule_out_unconstrained(self, part: System, goals: list[Goal], tick: Tick) -> None:
        named = [ied for ied in part.spec.verify.unconstrained if can_be_free(part, ied)]
        goals = [g for g in self._found.undecided(goals) if g.is_failure and not g.is_deadlock]
        if not named or not goals:
            return
        how: dict[str, Any] = {"failures": self._failures, "unconstrained": named}
        self._latest = explorer = self._found.explorer(part, goals, tick, **how)
        met = 0
        for edge in explorer.over_approximate():
            met |= edge.goals
            if met.bit_count() == len(goals) or met >> len(goals):
                return
        for index, goal in enumerate(goals):
            if not met >> index & 1:
                self._found.rule_out(explorer, goal)

    def _scripts(self, most: int | None = None) -> Iterable[Script]:
        return itertools.islice(allowed_scripts(self._system, self._losses), most)

    def _try_runs(self, goals: Iterable[Goal], scripts: Iterable[Script]) -> None:
        sought = {e: goal for goal in self._found.undecided(goals) if (e := expectation_of(goal))}
        for expectation, witness in witnesses_among(self._system, scripts, sought, self.look):
            self._found.record(sought[expectation], witness)

"""Decides, for each goal, whether it can be reached: what to search, and in which order."""

import itertools
from collections.abc import Callable, Collection, Iterable, Sequence
from contextlib import suppress
from typing import Any

from goosesim.engines.verification.advice import advice
from goosesim.engines.verification.budget import DEFAULT_MAX_STATES, Budget, Limits, Spent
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
from goosesim.engines.verification.witness import expectation_of
from goosesim.model.model import System

__all__ = ["REDUCTIONS", "Limits", "Search"]

REDUCTIONS = ("slicing", "lagging", "localising", "sheltering")
_RUNS_AFTER_A_LIMIT = 4
_SECOND_LOOK = 5_000  # states, for a search that can only settle what the first left open
_CLOSE_LOOK = 60_000  # likewise, for one that is likely to
_SIDE_LOOK = 2_000  # states, for machines that no goal depends on

_LARGE = 5_000  # states, at which a search first gets help
_RUNS_IF_LARGE = 16
_ROUNDS_IF_HOPELESS = 2
_HOPELESS = "supervision can trip on {} subscriptions, in more ways than there may be states. {}"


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
        self._shelters = self._localises and "sheltering" not in without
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
            if limit.is_too_large and (explorer := self._latest or self._found.latest):
                self.limit_reached += f". {advice(explorer)}"
            with suppress(LimitReached):
                self._try_runs(self._goals, self._scripts(_RUNS_AFTER_A_LIMIT))
        self._latest = self._found.latest = None

    def _settle(self, part: System, goals: list[Goal]) -> None:
        left, tick = self._found.undecided, self._budget.until_violated()
        is_hopeless, self._latest = False, None
        try:
            examples = [goal for goal in goals if not goal.is_failure]
            if self._failures and examples:
                # Failures multiply the states, and most witnesses need none.
                with self._budget.if_affordable():
                    self._seek(part, examples, self._budget.allowance(_LARGE), decisive=False)
            if part.spec.verify.unconstrained:
                with self._budget.if_affordable():
                    self._localiser(part, goals).try_unconstrained(tick)
            if left(goals):
                is_hopeless = not self._seek_with_help(part, goals, tick)
            self._try_runs(goals, self._scripts())
            if left(goals):
                # A trip makes for short paths, but real frames can seldom bring it about just then.
                tick = self._budget.allowance(_CLOSE_LOOK) if is_hopeless else tick
                self._seek(part, left(goals), tick, decisive=False, trips=False)
        except Spent:
            raise
        except LimitReached as limit:
            if not is_hopeless:
                self._found.reasons |= dict.fromkeys(goals, str(limit))
            self._try_runs(goals, self._scripts(_RUNS_AFTER_A_LIMIT))
            return
        if not is_hopeless:
            self._look_again(part, goals)

    def _seek_with_help(self, part: System, goals: list[Goal], tick: Tick) -> bool:
        """Tries other means each time that the search has grown fourfold.

        False if it could never end, so that only those were tried.
        """
        left = self._found.undecided
        states, pause_at, localiser = 0, _LARGE, None

        def help_(allowed: int) -> None:
            nonlocal localiser
            if allowed == _LARGE:
                self._try_runs(goals, sample_scripts(self._system, self._losses, _RUNS_IF_LARGE))
            if self._localises:
                localiser = localiser or self._localiser(part, left(goals))
                localiser.settle(allowed)

        def helped(new_states: int) -> None:
            nonlocal states, pause_at
            tick(new_states)
            states += new_states
            if states >= pause_at:
                help_(pause_at)
                pause_at *= 4
                if not left(goals):
                    raise _Settled

        self._latest = explorer = self._found.explorer(
            part, left(goals), helped, failures=self._failures
        )
        tripping = sum(c.can_trip and c.enabled and not c.ignored for c in explorer.world.channels)
        if 2**tripping <= max(self._budget.most_states, DEFAULT_MAX_STATES):
            with suppress(_Settled):
                self._found.seek(explorer, decisive=True)
            return True
        for round_ in range(_ROUNDS_IF_HOPELESS):
            help_(_LARGE * 4**round_)
        if left(goals):
            with self._budget.if_affordable():
                tick = self._budget.allowance(_SIDE_LOOK)
                self._seek(part, left(goals), tick, decisive=False, failures=self._failures)
            reason = _HOPELESS.format(tripping, advice(self._latest))
            self._found.reasons |= dict.fromkeys(goals, reason)
        return False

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

    def _localiser(self, part: System, goals: list[Goal]) -> Localiser:
        return Localiser(self._found, part, goals, self._failures, self._shelters)

    def _seek(
        self, part: System, goals: list[Goal], tick: Tick, decisive: bool, **how: Any
    ) -> None:
        self._latest = self._found.explorer(part, goals, tick, **how)
        self._found.seek(self._latest, decisive)

    def _scripts(self, most: int | None = None) -> Iterable[Script]:
        return itertools.islice(allowed_scripts(self._system, self._losses), most)

    def _try_runs(self, goals: Iterable[Goal], scripts: Iterable[Script]) -> None:
        sought = {e: goal for goal in self._found.undecided(goals) if (e := expectation_of(goal))}
        for expectation, witness in witnesses_among(self._system, scripts, sought, self.look):
            self._found.record(sought[expectation], witness)

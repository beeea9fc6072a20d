"""The plain searches that make up one proof. They share its time, and each has its states."""

import time
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace

from goosesim.engines.verification.budget import STATES_AFTER_A_VIOLATION, Budget, Limits
from goosesim.engines.verification.events import LimitReached
from goosesim.engines.verification.goals import Goal
from goosesim.engines.verification.purity import Purity
from goosesim.engines.verification.refusals import require_explorable
from goosesim.engines.verification.search import Search
from goosesim.engines.verification.stand_ins.joint_slices import JointSlices
from goosesim.model.model import System

_CUT_SHORT = (
    f"a search stops at {STATES_AFTER_A_VIOLATION:,} states once a run has failed or has refuted "
    "a stand-in, unless --max-states is given"
)


class Searches:
    def __init__(
        self,
        losses: int,
        limits: Limits,
        progress: Callable[[int], bool],
        without: Collection[str],
        purity: Purity,
    ) -> None:
        self.states = 0
        self.look = Budget(limits, lambda _: progress(self.states)).look
        self._losses, self._limits, self._progress, self._purity = losses, limits, progress, purity
        # Stand-ins are the user's own choice of what to leave out. To guess at more seldom pays.
        self._without = {*without, "localising"}
        self._deadline = time.monotonic_ns() + limits.time

    def run(self, system: System, goals: Sequence[Goal], has_failed: bool, lagging: bool) -> Search:
        """Raises LimitReached if no time is left, and InputError if it cannot be explored."""
        self.look()
        is_short = has_failed and self._limits.states is None
        states = STATES_AFTER_A_VIOLATION if is_short else self._limits.states
        limits = replace(self._limits, states=states, time=self._deadline - time.monotonic_ns())
        before = self.states

        def progress(states: int) -> bool:
            return self._progress(before + states)

        without = self._without if lagging else {*self._without, "lagging"}
        search = Search(system, goals, self._losses, limits, progress, without, self._purity)
        if "slicing" not in without:
            search.slices = JointSlices(system, goals)
        require_explorable(search.slices.needed())
        search.run()
        self.states += search.states
        if search.limit_reached:
            try:
                self.look()
                search.limit_reached = _CUT_SHORT if is_short else search.limit_reached
            except LimitReached as limit:  # it names the proof's limit, not what was left of that
                search.limit_reached = str(limit)
        return search

"""What is known of each goal so far, and the search of one world that adds to it."""

import itertools
from collections import Counter
from collections.abc import Callable, Iterable
from typing import Any

from goosesim.engines.verification.advice import listed
from goosesim.engines.verification.bounded_timers import has_bounded_timers
from goosesim.engines.verification.budget import Budget
from goosesim.engines.verification.endless_waits import endless_waits, restless_states
from goosesim.engines.verification.explorer import Edge, Explorer
from goosesim.engines.verification.goals import Goal
from goosesim.engines.verification.in_order import in_order_of_time
from goosesim.engines.verification.lagging import LaggingWorld
from goosesim.engines.verification.purity import Purity
from goosesim.engines.verification.witness import Witness, witness_of_path
from goosesim.engines.verification.world import World
from goosesim.model.model import System

Tick = Callable[[int], None]

_QUICK_TRIES = 4
_EXACT_TRIES = 300
_FEW_TRIES = 12
_PATHS_TO_ANYWHERE = 20_000
_TIME_STOPS = "a loop that takes no time may keep the deadline from ever coming"
_RESTLESS = "timers may keep running while a machine waits, in too many ways to look through"
_STARVES = (
    "timers keep running while {} waits, and no run was found in which an answer cannot come, but "
    "unlucky timing may keep it away for ever. A `when`/`then` bound can tell"
)


class Findings:
    """A goal is in `witnesses`, or in `out_of_reach`, or is undecided, perhaps for a `reason`.

    Worlds may be of any part of the system. Witnesses are always runs of the whole.
    """

    def __init__(
        self, system: System, losses: int, budget: Budget, purity: Purity, lagging: bool
    ) -> None:
        self._lagging = lagging
        self.system, self.losses, self.budget = system, losses, budget
        self.witnesses: dict[Goal, Witness] = {}
        self.out_of_reach: set[Goal] = set()
        self.worst_responses: dict[Goal, int] = {}
        self.loose_bounds: set[Goal] = set()  # found with IEDs that may do anything
        self.reasons: dict[Goal, str] = {}
        self.purity = purity
        self.latest: Explorer | None = None

    def undecided(self, goals: Iterable[Goal]) -> list[Goal]:
        return [g for g in goals if g not in self.witnesses and g not in self.out_of_reach]

    def explorer(
        self, part: System, goals: list[Goal], tick: Tick, lagging: bool = True, **how: Any
    ) -> Explorer:
        """`how` is for the World. Its last goal is that a machine fails."""
        crash = Goal("A machine fails", True, is_crash=True)
        kind = LaggingWorld if lagging and self._lagging else World
        world = kind(part, [*goals, crash], self.losses, purity=self.purity, **how)
        self.latest = Explorer(world, tick)
        return self.latest

    def seek(self, explorer: Explorer, decisive: bool) -> None:
        """Looks for witnesses. If it is `decisive`, what is not in its world cannot happen."""
        *goals, crash = every = explorer.world.goals
        tries: Counter[Goal] = Counter()
        worth_trying = (1 << len(every)) - 1
        for edge in explorer.over_approximate():
            if not edge.goals & worth_trying:
                continue
            for index, goal in enumerate(every):
                if (edge.goals & worth_trying) >> index & 1:
                    tries[goal] += 1
                    self.try_path(explorer, explorer.path_to(edge), goal)
                    if goal in self.witnesses or tries[goal] == _QUICK_TRIES:
                        worth_trying ^= 1 << index
            if goals and not self.undecided(goals):
                return
        if crash in tries and (path := self._seek_exactly(explorer, crash)):
            # Had a replay confirmed it, that would have raised. What follows it is not known.
            failure = explorer.world.failure(explorer.states[path[-1].target])
            cause = "the stream guarantee allows an exception, but no run of real frames was found"
            self.reasons |= dict.fromkeys(goals, f"{cause} that does: {failure and failure.cause}")
            decisive = False
        for goal in self.undecided(goals):
            if decisive and goal not in tries:
                self.rule_out(explorer, goal)
        for goal in self.undecided(goals):
            if goal in tries and not self._seek_exactly(explorer, goal) and decisive:
                self.rule_out(explorer, goal)

    def rule_out(self, explorer: Explorer, goal: Goal) -> None:
        """The explorer has been everywhere, and time allows no path to the goal."""
        if goal.overdue and explorer.can_stop_time():
            self.reasons[goal] = _TIME_STOPS
            return
        if goal.is_deadlock and self._may_wait_for_ever(explorer, goal):
            return
        self.out_of_reach.add(goal)
        if goal.overdue:
            self.worst_responses[goal] = explorer.worst_response(explorer.world.goals.index(goal))

    def try_path(self, explorer: Explorer, path: list[Edge], goal: Goal) -> None:
        if self.undecided([goal]):
            self.budget.look()  # a replay finds no states, so no tick would see the time run out
            for plain, steps in in_order_of_time(explorer, path):
                self.record(goal, witness_of_path(self.system, plain, steps, goal))
                if goal in self.witnesses:
                    return

    def record(self, goal: Goal, witness: Witness | None) -> None:
        if witness:
            self.witnesses[goal] = witness
            if goal.is_failure:
                self.budget.note_violation()

    def _may_wait_for_ever(self, explorer: Explorer, goal: Goal) -> bool:
        """In a system that does not come to rest. It leaves a witness, or a reason, if so."""
        if not (restless := restless_states(explorer)):
            return False
        world = explorer.world
        if any(state.lagging for state in explorer.states):
            self.reasons[goal] = _RESTLESS
            return True
        world = world.in_step() if isinstance(world, LaggingWorld) else world
        stuck, unsure = endless_waits(explorer, world, restless, self.budget.tick)
        if unsure:
            self.reasons[goal] = _STARVES.format(listed(unsure))
        quick = map(explorer.path_into, sorted(stuck)[:_QUICK_TRIES])
        exact = itertools.islice(explorer.exact(None), _PATHS_TO_ANYWHERE if stuck else 0)
        paths = itertools.chain(quick, (path for path in exact if path[-1].target in stuck))
        for path in itertools.islice(paths, _FEW_TRIES):
            wait = stuck[path[-1].target]
            self.record(goal, witness_of_path(self.system, explorer, path, goal, wait))
            if goal in self.witnesses:
                break
        return bool(unsure)

    def _seek_exactly(self, explorer: Explorer, goal: Goal) -> list[Edge] | None:
        """The last path that was tried, if time allows any."""
        paths, path = explorer.exact(explorer.world.goals.index(goal)), None
        # A trip at just any time seldom replays, and a later search follows the curves.
        is_rough = any(c.has_windows and not c.on_curve for c in explorer.world.channels)
        most = _FEW_TRIES if is_rough or has_bounded_timers(explorer.world.system) else _EXACT_TRIES
        for path in itertools.islice(paths, most):
            self.try_path(explorer, path, goal)
            if goal in self.witnesses:
                break
        return path

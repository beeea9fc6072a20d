"""Decides goals with stand-ins: tests them, proves those that it can, and searches with them.

It answers as `Search` does, and of the real system: its witnesses are runs of the real parts, and a
goal is out of reach only if every stand-in that this takes on trust has passed.
"""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import replace

from goosesim.engines.verification.budget import Limits
from goosesim.engines.verification.events import LimitReached
from goosesim.engines.verification.goals import Goal
from goosesim.engines.verification.purity import Purity
from goosesim.engines.verification.search import Search
from goosesim.engines.verification.slices import Slices
from goosesim.engines.verification.stand_ins.models import Models, PartModel, waiting
from goosesim.engines.verification.stand_ins.monitor import Monitor
from goosesim.engines.verification.stand_ins.result import Standing, StandInResult
from goosesim.engines.verification.stand_ins.searches import Searches
from goosesim.engines.verification.stand_ins.steering import Steering, confirmed
from goosesim.engines.verification.stand_ins.substitution import Substituted
from goosesim.engines.verification.stand_ins.testing import Tests, parting_in
from goosesim.engines.verification.stand_ins.trials import Trial
from goosesim.engines.verification.witness import Witness
from goosesim.model.model import StandIn, System
from goosesim.wording import counted

_NOT_REAL = "the stand-ins allow it, but no run of the real parts was found that does"
_NO_FRAMES = "the stream guarantee allows a parting, but no run of real frames was found that does"


class StandInSearch:
    """After `run`, `results` has each stand-in."""

    def __init__(
        self,
        system: System,
        goals: Sequence[Goal],
        losses: int,
        limits: Limits,
        progress: Callable[[int], bool],
        without: Collection[str],
        purity: Purity,
    ) -> None:
        models = Models(system)
        in_whole = [goal for goal in goals if not models.whole.lacks(goal.refs)]
        self.slices = Slices(models.whole.system, [*in_whole, *models.context_partings.values()])
        self.witnesses: dict[Goal, Witness] = {}
        self.out_of_reach: set[Goal] = set()
        self.worst_responses: dict[Goal, int] = {}
        self.limit_reached: str | None = None
        self.results: list[StandInResult] = []
        self._searches = Searches(losses, limits, progress, without, purity)
        self.look = self._searches.look
        self._models, self._goals, self._losses = models, goals, losses
        self._rests_on: dict[Goal, list[StandInResult]] = {}
        self._tests = Tests(models)
        self._reasons: dict[Goal, str] = {}
        self._unreached: dict[Goal, list[Substituted]] = {}  # the models that cannot reach it
        self._proofs: dict[StandIn, StandInResult] = {}

    @property
    def states(self) -> int:
        return self._searches.states

    def reason(self, goal: Goal) -> str | None:
        return self._reasons.get(goal) or self.limit_reached

    def rests_on(self, *goals: Goal | None) -> tuple[StandInResult, ...]:
        """The stand-ins because of which the goals count as out of reach."""
        behind = [result for goal in goals if goal for result in self._rests_on.get(goal, ())]
        return tuple(result for result in self.results if result in behind)

    def run(self) -> None:
        models = self._models
        try:
            self._tests.run(self._goals, self._losses, self.look)
            self._adopt(goal for goal in self._goals if not goal.is_failure)
            self._search_whole()
            for stand_in, part in models.parts.items():
                self._prove(stand_in, part)
            self._conclude()
            self._search_real()
        except LimitReached as limit:
            self.limit_reached = str(limit)
            self._conclude()

    def _adopt(self, goals: Iterable[Goal]) -> None:
        for goal in goals:
            if goal not in self.witnesses and (trial := self._tests.met.get(goal)):
                if witness := confirmed(self._models.real, trial, goal):
                    self.witnesses[goal] = witness
                else:
                    self._reasons[goal] = "it failed in a test run, which would not replay"

    def _at_home_in(self, model: Substituted) -> list[Goal]:
        left = (g for g in self._goals if g not in self.witnesses and not g.is_deadlock)
        return [goal for goal in left if self._models.home_of(goal) is model]

    def _deadlocks(self) -> list[Goal]:
        return [g for g in self._goals if g.is_deadlock and g not in self.witnesses]

    def _search_whole(self) -> None:
        whole = self._models.whole
        goals = self._at_home_in(whole) + list(self._models.context_partings.values())
        goals += self._deadlocks() if waiting(whole.system.nodes) else []
        while goals:
            search = self._search(whole.system, goals)
            self._learn(search, whole, goals)
            # A search ends soon after a violation, which is too soon if that was no real one.
            violated = [goal for goal in search.witnesses if goal.is_failure]
            if not violated or any(goal in self.witnesses for goal in violated):
                return
            goals = [g for g in goals if g not in search.witnesses and g not in search.out_of_reach]
            self._reasons = {g: reason for g, reason in self._reasons.items() if g not in goals}

    def _prove(self, stand_in: StandIn, part: PartModel) -> None:
        goals = self._at_home_in(part.around)
        goals += self._deadlocks() if self._models.waiting_in(stand_in) else []
        sought = goals if stand_in in self._tests.partings else [part.parting, *goals]
        if not sought:
            return
        search = self._search(part.system, sought)
        self._learn(search, part.around, goals)
        result = replace(self._tested(stand_in), status=Standing.UNKNOWN, states=search.states)
        if part.parting in search.out_of_reach:
            result = replace(
                result, status=Standing.PROVED, detail="it allows all that its part does"
            )
        elif found := search.witnesses.get(part.parting):
            result = self._refute(result, stand_in, part, found)
        else:
            result = replace(result, detail=search.reason(part.parting) or _NO_FRAMES)
        self._proofs[stand_in] = result

    def _refute(
        self, result: StandInResult, stand_in: StandIn, part: PartModel, found: Witness
    ) -> StandInResult:
        real, imitation = self._models.real, self._models.imitations[stand_in]
        trial = Trial(found.script)
        trial.run(part.system, [stand_in], [], self.look)
        trial.forget(Monitor.ref(stand_in))
        if not (parting := parting_in(trial, imitation)):
            cause = "the proof lost track of it. Let each of its timers with a span end visibly"
            return replace(result, detail=cause)
        replays = not part.around.stand_ins
        if not replays:
            trials = Steering(real, part.system, found.script, self._losses, self.look).trials(None)
            if on_real := next(filter(None, (parting_in(t, imitation) for t in trials)), None):
                parting, replays = on_real, True
        return _refuted(result, parting, replays)

    def _learn(self, search: Search, model: Substituted, goals: Sequence[Goal]) -> None:
        for goal in goals:
            if goal in search.out_of_reach:
                self._unreached.setdefault(goal, []).append(model)
                if goal in search.worst_responses:
                    self.worst_responses[goal] = search.worst_responses[goal]
            elif (found := search.witnesses.get(goal)) is None:
                self._reasons[goal] = search.reason(goal) or ""
            elif goal not in self._goals:
                self._reasons[goal] = self._context_fault(goal, found)
            elif witness := self._on_real_parts(model, goal, found):
                self.witnesses[goal] = witness
            else:
                self._reasons[goal] = f"{_NOT_REAL}. With them: {found.verdict.detail}"
                self._adopt([goal])

    def _on_real_parts(self, model: Substituted, goal: Goal, found: Witness) -> Witness | None:
        real = self._models.real
        trials = Steering(real, model.system, found.script, self._losses, self.look).trials(goal)
        return next(filter(None, (confirmed(real, trial, goal) for trial in trials)), None)

    def _context_fault(self, goal: Goal, found: Witness) -> str:
        models = self._models
        (context,) = [
            s.context for s, parting in models.context_partings.items() if parting is goal
        ]
        assert context
        trial = Trial(found.script)
        trial.run(models.whole.system, [context], [], self.look)
        parting = parting_in(trial, models.imitations[context])
        return parting.verdict.detail if parting else "the proof lost track of it"

    def _search_real(self) -> None:
        """What the stand-ins leave open, a finite system can still settle as it is."""
        real = self._models.real
        left = [g for g in self._goals if g not in self.witnesses and g not in self.out_of_reach]
        if not left or self._models.is_continuous:
            return
        if all(result.passed for result in self.results):
            search = self._search(real, left)
            self.witnesses |= search.witnesses
            self.out_of_reach |= search.out_of_reach
            self.worst_responses |= search.worst_responses

    def _search(self, system: System, goals: Sequence[Goal]) -> Search:
        failures = (goal for goal in (*self.witnesses, *self._tests.met) if goal.is_failure)
        has_failed = any(failures) or bool(self._tests.partings)
        # The stand-in of a continuous part can wait for very long. Lagging then only adds states.
        is_slow = system is self._models.whole.system and self._models.is_continuous
        return self._searches.run(system, goals, has_failed, lagging=not is_slow)

    def _conclude(self) -> None:
        models = self._models
        results = {stand_in: self._result(stand_in) for stand_in in models.real.stand_ins}
        self.results = list(results.values())
        results |= {s.context: results[s] for s in models.context_partings if s.context}
        self._adopt(self._goals)
        for goal in self._goals:
            if goal in self.witnesses or goal in self._tests.met:
                continue
            if gap := self._gap(goal):
                self._reasons[goal] = gap
            elif goal not in self._reasons and goal in self._unreached:
                trusted = (
                    s for model in self._unreached[goal] for s in models.trusted(model, goal)
                )
                behind = list({results[s].name: results[s] for s in trusted}.values())
                if failed := next((result for result in behind if not result.passed), None):
                    self._reasons[goal] = f"it rests on {failed.name}, which is {failed.status}"
                else:
                    self.out_of_reach.add(goal)
                    self._rests_on[goal] = behind
        for goal in set(self.worst_responses) - self.out_of_reach:
            del self.worst_responses[goal]

    def _gap(self, goal: Goal) -> str | None:
        models = self._models
        if goal.is_deadlock:
            unsearched = (s for s in models.parts if models.waiting_in(s) and s not in self._proofs)
            if stand_in := next(unsearched, None):
                return f"the part that {stand_in.name} replaces was not searched"
            return models.deadlock_gap()
        return None if models.home_of(goal) else f"it depends on {models.whole.lacks(goal.refs)}"

    def _result(self, stand_in: StandIn) -> StandInResult:
        models, tests = self._models, self._tests
        result = self._tested(stand_in)
        if parting := tests.partings.get(stand_in):
            return _refuted(result, parting, replays=True)
        if stand_in in models.parts:
            stopped = replace(result, status=Standing.UNKNOWN, detail=self.limit_reached or "")
            result = self._proofs.get(stand_in, stopped)
        if not result.passed or not (goal := models.context_partings.get(stand_in)):
            return result
        if stand_in.context and (parting := tests.partings.get(stand_in.context)):
            fault = parting.verdict.detail
        elif goal not in self._unreached:
            fault = self.reason(goal) or _NO_FRAMES
        else:
            return result
        detail = f"its context is not shown to allow all that the rest of the system does: {fault}"
        return replace(result, status=Standing.UNKNOWN, detail=detail)

    def _tested(self, stand_in: StandIn) -> StandInResult:
        runs, changes = self._tests.runs[stand_in], self._tests.changes[stand_in]
        why = self._models.only_tested.get(stand_in)
        status, detail = (
            Standing.TESTED,
            f"it followed {counted(changes, 'change')} in {counted(runs, 'run')}",
        )
        detail += f", and is not proved, as {why}"
        if runs < self._models.real.spec.verify.runs:
            status, detail = Standing.UNKNOWN, self.limit_reached or ""
        elif not changes:
            cause = "its part changed no output in any run. Lengthen `duration`, or add a timeline"
            status, detail = Standing.UNKNOWN, cause
        return StandInResult(stand_in.name, stand_in.replaces, status, detail, runs, changes)


def _refuted(result: StandInResult, parting: Witness, replays: bool) -> StandInResult:
    detail = parting.verdict.detail
    return replace(result, status=Standing.REFUTED, detail=detail, parting=parting, replays=replays)

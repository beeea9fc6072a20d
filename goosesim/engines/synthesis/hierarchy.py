"""Synthesis in two levels, and all at once for comparison.

Each subsystem gets a local supervisor, which is projected onto the events that the upper level
sees. The projections, composed, are the plant of the upper supervisor.
"""

from collections.abc import Iterable, Sequence
from functools import partial

from goosesim.engines.synthesis.automaton import Automaton
from goosesim.engines.synthesis.library import Generator, Library, TooLarge
from goosesim.engines.synthesis.problem import (
    MONOLITHIC,
    PLANT,
    PROJECTION,
    SUPERVISOR,
    UPPER,
    Problem,
    Subsystem,
    events_of,
)
from goosesim.engines.synthesis.result import Check, Level, Synthesis
from goosesim.errors import InputError

MAX_STATES = 50_000
_NO_SUPERVISOR = (
    "whatever is disabled, uncontrollable events can break a specification, "
    "or no marked state stays in reach"
)


def synthesise(problem: Problem, max_states: int = MAX_STATES) -> Synthesis:
    return _Synthesiser(problem, max_states).run()


class _Synthesiser:
    def __init__(self, problem: Problem, max_states: int) -> None:
        self._problem = problem
        self._library = Library(events_of(problem.all_plants()), problem.controllable, max_states)
        self._result = Synthesis(problem, notes=list(problem.assumed))
        self._too_large = f"more than {max_states:,} states (see --max-states)"

    def run(self) -> Synthesis:
        problem = self._problem
        try:
            if not problem.subsystems:
                self._monolithic()
                return self._result
            supervisors = self._hierarchy()
        except TooLarge:
            cause = f"a composition has {self._too_large}. Smaller subsystems need fewer"
            raise InputError(f"{problem.name}: {cause}") from None
        try:
            whole = self._monolithic()
            if supervisors:
                together = self._library.compose(supervisors)
                self._result.equals_monolithic = self._library.are_equal(together, whole)
        except TooLarge:
            self._result.notes.append(f"The comparison is left out: it needs {self._too_large}.")
        return self._result

    def _hierarchy(self) -> list[Generator]:
        """All its supervisors, or none if one of them does not exist."""
        locals_ = [self._local(subsystem) for subsystem in self._problem.subsystems]
        if any(projection is None for _, projection in locals_):
            return []
        projections = [projection for _, projection in locals_]
        upper = self._supervise(UPPER, projections, self._problem.specifications)
        if not self._exists(upper):
            return []
        supervisors = [*(supervisor for supervisor, _ in locals_), upper]
        agree = self._library.are_nonconflicting(supervisors)
        detail = "together they can reach a state from which no marked state can be reached"
        self._check("nonconflicting", "all", agree, detail)
        return supervisors

    def _local(self, subsystem: Subsystem) -> tuple[Generator, Generator | None]:
        library, name = self._library, subsystem.name
        plants = self._generators(subsystem.plants)
        supervisor = self._supervise(name, plants, subsystem.specifications)
        if not self._exists(supervisor):
            return supervisor, None
        events = self._problem.upper_events(subsystem)
        projection = library.project(supervisor, events)
        self._keep(f"{name}/{PROJECTION}", projection)
        levels = self._result.levels
        levels[-1] = levels[-1]._replace(
            projection=library.size(projection), upper_events=tuple(sorted(events))
        )
        if library.is_observer(supervisor, events):
            self._check("observer", name, True)
        else:
            more = ", ".join(sorted(library.observer_events(supervisor, events) - events))
            detail = f"hidden events decide what the upper level can do. Add [{more}] to `exposes`"
            self._check("observer", name, False, detail)
        return supervisor, projection

    def _monolithic(self) -> Generator:
        plants = self._generators(self._problem.all_plants())
        return self._supervise(MONOLITHIC, plants, self._problem.all_specifications())

    def _supervise(
        self, name: str, plants: Sequence[Generator], specifications: Iterable[Automaton]
    ) -> Generator:
        library = self._library
        plant = library.compose(plants)
        supervisor = library.supervisor(plant, self._generators(specifications))
        self._result.levels.append(Level(name, library.size(plant), library.size(supervisor)))
        self._keep(f"{name}/{PLANT}", plant)
        self._keep(f"{name}/{SUPERVISOR}", supervisor)
        self._check("exists", name, self._exists(supervisor), _NO_SUPERVISOR)
        if self._exists(supervisor):
            self._check("controllable", name, library.is_controllable(plant, supervisor))
            self._check("nonblocking", name, library.is_nonblocking(supervisor))
        return supervisor

    def _exists(self, supervisor: Generator) -> bool:
        return self._library.size(supervisor).states > 0

    def _generators(self, automata: Iterable[Automaton]) -> list[Generator]:
        return [self._library.generator(automaton) for automaton in automata]

    def _keep(self, name: str, generator: Generator) -> None:
        self._result.automata[name] = partial(self._library.automaton, name, generator)

    def _check(self, name: str, subject: str, passed: bool, if_failed: str = "") -> None:
        self._result.checks.append(Check(name, subject, passed, "" if passed else if_failed))

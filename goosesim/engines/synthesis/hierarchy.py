"""Synthesis level by level, and all at once for comparison.

Each subsystem gets a supervisor, which is projected onto the events that the level above sees. The
projections, composed, are that level's plant.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import partial
from itertools import chain

from goosesim.engines.synthesis.automaton import Automaton
from goosesim.engines.synthesis.library import Generator, Library, TooLarge
from goosesim.engines.synthesis.problem import (
    MONOLITHIC,
    PLANT,
    PROJECTION,
    SUPERVISOR,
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
        self._supervisors: list[Generator] = []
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
        top = self._problem.top
        upper = self._level(top, frozenset())
        if upper is None:
            return []
        if top.exposes:
            self._project(top.name, upper, top.exposes)
        agree = self._library.are_nonconflicting(self._supervisors)
        detail = "together they can reach a state from which no marked state can be reached"
        self._check("nonconflicting", "all", agree, detail)
        return self._supervisors

    def _level(self, subsystem: Subsystem, outside: frozenset[str]) -> Generator | None:
        """Its supervisor, if that and all below exist. Other levels name `outside`."""
        plants = self._generators(subsystem.plants)
        wanted = outside | events_of(subsystem.specifications) | subsystem.exposes
        alphabets = [events_of(part.all_plants()) for part in subsystem.subsystems]
        shared = {event for event, users in Counter(chain(*alphabets)).items() if users > 1}
        for part, alphabet in zip(subsystem.subsystems, alphabets, strict=True):
            seen = alphabet & (wanted | shared)
            if (lower := self._level(part, seen)) is not None:
                plants.append(self._project(part.name, lower, seen | part.exposes))
        if len(plants) < len(subsystem.subsystems):
            return None
        below = tuple(part.name for part in subsystem.subsystems)
        supervisor = self._supervise(subsystem.name, plants, subsystem.specifications, below)
        self._supervisors.append(supervisor)
        return supervisor if self._exists(supervisor) else None

    def _project(self, name: str, supervisor: Generator, events: frozenset[str]) -> Generator:
        """Of the supervisor that was made last."""
        library = self._library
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
        return projection

    def _monolithic(self) -> Generator:
        plants = self._generators(self._problem.all_plants())
        return self._supervise(MONOLITHIC, plants, self._problem.all_specifications())

    def _supervise(
        self,
        name: str,
        plants: Sequence[Generator],
        specifications: Iterable[Automaton],
        below: tuple[str, ...] = (),
    ) -> Generator:
        library = self._library
        plant = library.compose(plants)
        supervisor = library.supervisor(plant, self._generators(specifications))
        sizes = library.size(plant), library.size(supervisor)
        self._result.levels.append(Level(name, *sizes, subsystems=below))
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

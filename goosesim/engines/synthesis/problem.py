"""Reads a file of automata, and checks that its parts fit together."""

import pathlib
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from goosesim.engines.synthesis.automaton import Automaton
from goosesim.engines.synthesis.spec import AutomatonSpec, PlantSpec, ProblemSpec, SubsystemSpec
from goosesim.errors import InputError, suggest
from goosesim.format.yaml_tree.tree import Map, Path, locate
from goosesim.format.yaml_tree.validation import validate
from goosesim.loading.bundled import ROOT, find_file
from goosesim.loading.loader import Loader

UPPER, MONOLITHIC = "upper", "monolithic"
PLANT, SUPERVISOR, PROJECTION = "plant", "supervisor", "projection"


@dataclass(frozen=True)
class Subsystem:
    name: str
    plants: tuple[Automaton, ...]
    specifications: tuple[Automaton, ...]
    exposes: frozenset[str]


@dataclass(frozen=True)
class Problem:
    """A subsystem's automata are named as in `vehicle/doors`."""

    name: str
    controllable: frozenset[str]
    plants: tuple[Automaton, ...]  # none if there are subsystems
    subsystems: tuple[Subsystem, ...]
    specifications: tuple[Automaton, ...]
    files: tuple[pathlib.Path, ...] = ()
    assumed: tuple[str, ...] = ()  # in reading them, such as an encoding

    def all_plants(self) -> list[Automaton]:
        return [*self.plants, *(plant for part in self.subsystems for plant in part.plants)]

    def all_specifications(self) -> list[Automaton]:
        local = (each for part in self.subsystems for each in part.specifications)
        return [*local, *self.specifications]

    def upper_events(self, subsystem: Subsystem) -> frozenset[str]:
        """What the upper level sees of a subsystem."""
        others = (p for other in self.subsystems if other is not subsystem for p in other.plants)
        wanted = events_of(others) | events_of(self.specifications) | subsystem.exposes
        return events_of(subsystem.plants) & wanted


def events_of(automata: Iterable[Automaton]) -> frozenset[str]:
    return frozenset(event for automaton in automata for event in automaton.events)


def bundled_problems() -> list[str]:
    paths = ROOT.glob("*/automata/*.yaml")
    return sorted(path.relative_to(ROOT).with_suffix("").as_posix() for path in paths)


def load_problem(name: str | pathlib.Path, settings: Mapping[str, object] | None = None) -> Problem:
    bundled = f"Bundled: {', '.join(bundled_problems())}"
    try:
        path = find_file(name)
    except InputError:
        raise InputError(f"there is no file of automata {str(name)!r}. {bundled}") from None
    loader = Loader(ProblemSpec)
    document = loader.load(path, settings or {})
    if "ieds" in document:
        raise InputError(f"this is a scenario, not a file of automata. {bundled}", document.place)
    spec = validate(ProblemSpec, document)
    problem = _Reader(document).problem(spec, path.stem)
    assumed = tuple(f"{finding.place}: {finding.message}." for finding in loader.findings)
    return replace(problem, files=tuple(loader.files), assumed=assumed)


class _Reader:
    def __init__(self, document: Map) -> None:
        self._document = document
        self._owners: dict[str, tuple[str, bool]] = {}  # by event: a plant, and if controllable
        self._names: set[str] = set()

    def problem(self, spec: ProblemSpec, stem: str) -> Problem:
        if bool(spec.plants) == bool(spec.subsystems):
            raise self._error(("plants",), "a file of automata needs either plants or subsystems")
        plants = self._plants(spec.plants, (), "")
        subsystems = tuple(
            self._subsystem(part, ("subsystems", index))
            for index, part in enumerate(spec.subsystems)
        )
        specifications = self._specifications(spec.specifications, (), "", self._owners)
        controllable = frozenset(event for event, (_, can) in self._owners.items() if can)
        return Problem(spec.name or stem, controllable, plants, subsystems, specifications)

    def _subsystem(self, spec: SubsystemSpec, path: Path) -> Subsystem:
        prefix = f"{spec.name}/"
        if spec.name in (UPPER, MONOLITHIC):
            raise self._error((*path, "name"), f"the name {spec.name!r} is kept for a result")
        self._claim(prefix, path)
        plants = self._plants(spec.plants, path, prefix)
        events = events_of(plants)
        for index, event in enumerate(spec.exposes):
            self._require(event, events, (*path, "exposes", index), "no plant here has the event")
        specifications = self._specifications(spec.specifications, path, prefix, events)
        return Subsystem(spec.name, plants, specifications, frozenset(spec.exposes))

    def _plants(self, specs: Sequence[PlantSpec], at: Path, prefix: str) -> tuple[Automaton, ...]:
        plants = []
        for index, spec in enumerate(specs):
            path = (*at, "plants", index)
            plant = self._automaton(spec, path, prefix)
            for number, event in enumerate(spec.controllable):
                place = (*path, "controllable", number)
                self._require(event, plant.events, place, f"{plant.name} has no event")
            for event in sorted(plant.events):
                can = event in spec.controllable
                owner, could = self._owners.setdefault(event, (plant.name, can))
                if can != could:
                    yes, no = (plant.name, owner) if can else (owner, plant.name)
                    cause = f"{event!r} is controllable in {yes}, but not in {no}"
                    raise self._error((*path, "controllable"), cause)
            plants.append(plant)
        return tuple(plants)

    def _specifications(
        self, specs: Sequence[AutomatonSpec], at: Path, prefix: str, events: Collection[str]
    ) -> tuple[Automaton, ...]:
        lacking = f"no plant{' of this subsystem' if prefix else ''} has the event"
        made = []
        for index, spec in enumerate(specs):
            path = (*at, "specifications", index)
            for state, moves in spec.states.items():
                for event in moves:
                    self._require(event, events, (*path, "states", state, event), lacking)
            for number, event in enumerate(spec.forbids):
                self._require(event, events, (*path, "forbids", number), lacking)
            made.append(self._automaton(spec, path, prefix))
        return tuple(made)

    def _automaton(self, spec: AutomatonSpec, path: Path, prefix: str) -> Automaton:
        name, states = prefix + spec.name, spec.states
        if prefix and spec.name in (PLANT, SUPERVISOR, PROJECTION):
            raise self._error((*path, "name"), f"the name {spec.name!r} is kept for a result")
        self._claim(name, path)
        lacking = f"{name} has no state"
        initial = spec.initial or next(iter(states))
        self._require(initial, states, (*path, "initial"), lacking)
        for index, state in enumerate(spec.marked or ()):
            self._require(state, states, (*path, "marked", index), lacking)
        if spec.marked == []:
            raise self._error((*path, "marked"), f"{name} needs a marked state")
        for state, moves in states.items():
            for event, target in moves.items():
                place = (*path, "states", state, event)
                self._require(target, states, place, lacking)
                if event in spec.forbids:
                    raise self._error(place, f"{name} forbids {event!r}, but has this transition")
        events = frozenset(spec.forbids).union(*states.values())
        marked = frozenset(spec.marked or [initial])
        return Automaton(name, events, {initial: states[initial], **states}, marked)

    def _claim(self, name: str, path: Path) -> None:
        if name in self._names:
            raise self._error((*path, "name"), f"the name {name.rstrip('/')!r} is given twice")
        self._names.add(name)

    def _require(self, name: str, known: Collection[str], path: Path, cause: str) -> None:
        if name not in known:
            raise self._error(path, f"{cause} {name!r}{suggest(name, sorted(known))}")

    def _error(self, path: Path, cause: str) -> InputError:
        return InputError(cause, locate(self._document, path))

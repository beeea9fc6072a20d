"""Reads a file of automata, and checks that its parts fit together."""

import pathlib
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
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
MAX_LEVELS = 100


@dataclass(frozen=True)
class Subsystem:
    name: str
    plants: tuple[Automaton, ...]  # none if there are subsystems
    specifications: tuple[Automaton, ...]
    exposes: frozenset[str]
    subsystems: tuple["Subsystem", ...] = ()

    def all_plants(self) -> list[Automaton]:
        return [*self.plants, *(plant for part in self.subsystems for plant in part.all_plants())]

    def all_specifications(self) -> list[Automaton]:
        lower = (each for part in self.subsystems for each in part.all_specifications())
        return [*lower, *self.specifications]


@dataclass(frozen=True)
class Problem:
    """A subsystem's automata are named as in `vehicle/doors`, at any level."""

    name: str
    controllable: frozenset[str]
    plants: tuple[Automaton, ...]  # none if there are subsystems
    subsystems: tuple[Subsystem, ...]
    specifications: tuple[Automaton, ...]
    files: tuple[pathlib.Path, ...] = ()
    assumed: tuple[str, ...] = ()  # in reading them, such as an encoding
    exposes: frozenset[str] = frozenset()

    @property
    def top(self) -> Subsystem:
        return Subsystem(UPPER, self.plants, self.specifications, self.exposes, self.subsystems)

    def all_plants(self) -> list[Automaton]:
        return self.top.all_plants()

    def all_specifications(self) -> list[Automaton]:
        return self.top.all_specifications()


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


def _is_only_a_name(spec: SubsystemSpec) -> bool:
    return spec.model_fields_set == {"name"}


def _taken_by(spec: SubsystemSpec) -> Iterator[str]:
    for part in spec.subsystems:
        yield from [part.name] if _is_only_a_name(part) else _taken_by(part)


class _Reader:
    def __init__(self, document: Map) -> None:
        self._document = document
        self._owners: dict[str, tuple[str, bool]] = {}  # by event: a plant, and if controllable
        self._names: set[str] = set()
        self._listed: dict[str, tuple[SubsystemSpec, Path]] = {}  # the file's own `subsystems`

    def problem(self, spec: ProblemSpec, stem: str) -> Problem:
        if bool(spec.plants) == bool(spec.subsystems):
            raise self._error(("plants",), "a file of automata needs either plants or subsystems")
        if spec.exposes and spec.plants:
            raise self._error(("exposes",), "`exposes` needs subsystems, and this file has plants")
        plants = self._plants(spec.plants, (), "")
        for index, part in enumerate(spec.subsystems):
            if part.name in self._listed:
                cause = f"the name {part.name!r} is given twice"
                raise self._error(("subsystems", index, "name"), cause)
            self._listed[part.name] = part, ("subsystems", index)
        taken = {name for part in spec.subsystems for name in _taken_by(part)}
        subsystems = tuple(
            self._subsystem(*found, 1) for name, found in self._listed.items() if name not in taken
        )
        for name, (_, path) in self._listed.items():
            if f"{name}/" not in self._names:
                cause = f"{name} is below no upper level: some subsystem is a part of itself"
                raise self._error(path, cause)
        exposes = self._exposed(spec.exposes, (), self._owners)
        specifications = self._specifications(spec.specifications, (), "", self._owners)
        controllable = frozenset(event for event, (_, can) in self._owners.items() if can)
        name = spec.name or stem
        return Problem(name, controllable, plants, subsystems, specifications, exposes=exposes)

    def _subsystem(self, spec: SubsystemSpec, path: Path, depth: int) -> Subsystem:
        prefix = f"{spec.name}/"
        if spec.name in (UPPER, MONOLITHIC):
            raise self._error((*path, "name"), f"the name {spec.name!r} is kept for a result")
        if depth > MAX_LEVELS:
            raise self._error(path, f"there are over {MAX_LEVELS} levels of subsystems")
        if bool(spec.plants) == bool(spec.subsystems):
            raise self._error(path, f"{spec.name} needs either plants or subsystems")
        self._claim(prefix, path)
        plants = self._plants(spec.plants, path, prefix)
        below = tuple(
            self._subsystem(*self._definition(part, (*path, "subsystems", index)), depth + 1)
            for index, part in enumerate(spec.subsystems)
        )
        events = events_of(plants).union(*(events_of(part.all_plants()) for part in below))
        exposes = self._exposed(spec.exposes, path, events)
        specifications = self._specifications(spec.specifications, path, prefix, events)
        return Subsystem(spec.name, plants, specifications, exposes, below)

    def _definition(self, spec: SubsystemSpec, path: Path) -> tuple[SubsystemSpec, Path]:
        if not _is_only_a_name(spec):
            return spec, path
        self._require(spec.name, self._listed, path, "the file's `subsystems` have no")
        if f"{spec.name}/" in self._names:
            raise self._error(path, f"{spec.name} can be a part of only one subsystem")
        return self._listed[spec.name]

    def _exposed(self, names: Sequence[str], at: Path, events: Collection[str]) -> frozenset[str]:
        for index, event in enumerate(names):
            self._require(event, events, (*at, "exposes", index), "no plant here has the event")
        return frozenset(names)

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

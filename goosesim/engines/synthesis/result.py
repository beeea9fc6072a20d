"""What a synthesis found, as plain data."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from goosesim.engines.synthesis.automaton import Automaton, Size
from goosesim.engines.synthesis.problem import MONOLITHIC, PROJECTION, SUPERVISOR, Problem
from goosesim.tables import Tabular


class Check(NamedTuple):
    name: str  # exists, controllable, nonblocking, observer or nonconflicting
    subject: str
    passed: bool
    detail: str = ""


class Level(NamedTuple):
    """A subsystem, the upper level, or the whole system at once."""

    name: str
    plant: Size
    supervisor: Size
    projection: Size | None = None
    upper_events: tuple[str, ...] = ()
    subsystems: tuple[str, ...] = ()  # whose projections are its plant


@dataclass
class Synthesis(Tabular):
    problem: Problem
    levels: list[Level] = field(default_factory=list)
    checks: list[Check] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    equals_monolithic: bool | None = None
    not_drawn: list[str] = field(default_factory=list)  # the automata too large for a drawing
    # By names such as `vehicle/supervisor`. Large ones are slow to make, so they wait until asked.
    automata: dict[str, Callable[[], Automaton]] = field(default_factory=dict)

    @property
    def name(self) -> str:
        return self.problem.name

    @property
    def passed(self) -> bool:
        return all(check.passed for check in self.checks)

    def working_levels(self) -> list[Level]:
        """Those whose supervisors do the controlling."""
        is_flat = not self.problem.subsystems
        return [level for level in self.levels if (level.name == MONOLITHIC) == is_flat]

    def supervisors(self) -> Mapping[str, Automaton]:
        names = (level.name for level in self.working_levels())
        return {name: self.automata[f"{name}/{SUPERVISOR}"]() for name in names}

    def to_json(self) -> dict[str, Any]:
        return {
            "name": self.problem.name,
            "passed": self.passed,
            "supervisors": [_level_json(level) for level in self.levels],
            "checks": [check._asdict() for check in self.checks],
            "equals_monolithic": self.equals_monolithic,
            "notes": self.notes,
        }


def _level_json(level: Level) -> dict[str, Any]:
    entry = {"name": level.name, **level.supervisor._asdict(), "plant": level.plant._asdict()}
    if level.projection:
        entry[PROJECTION] = {**level.projection._asdict(), "events": list(level.upper_events)}
    if level.subsystems:
        entry["subsystems"] = list(level.subsystems)
    return entry

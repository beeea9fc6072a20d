"""A sweep: what it is to run, and what it has found so far."""

import re
import shlex
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, ClassVar

from goosesim.engines.sweep.confidence import CONFIDENCE
from goosesim.engines.sweep.totals import Tally
from goosesim.findings import Finding
from goosesim.tables import Row, Tabular
from goosesim.wording import counted, exact_time

# Not `0010` or `1E10`, which may be an appid.
_NUMBER = re.compile(r"-?(0|[1-9][0-9]{0,14})?(\.[0-9]+)?(?<=[0-9])([eE]-[0-9]+)?")

_COLUMNS = ("name", "runs", "passed", "failed", "interval", "ied", "stream", "states", "lost")


@dataclass(frozen=True, eq=False)
class Point:
    """One combination of the varied settings."""

    settings: Mapping[str, str]
    seeds: range
    duration_ns: int
    run_arguments: tuple[str, ...]  # what `goosesim run` needs but for the seed, if it can run it
    packed_point: bytes = field(repr=False)  # all that a worker needs
    tally: Tally
    transfer_limits: tuple[int, ...]  # that its expectations set
    load_arguments: str = ""  # in Python, for a scenario that only Python can name

    @property
    def label(self) -> str:
        return " ".join(f"{path}={value}" for path, value in self.settings.items())

    def command(self, seed: int) -> str:
        """The shell command that repeats one run, or the call if only Python can name it."""
        if not self.run_arguments:
            duration = exact_time(self.duration_ns)
            return f"load(...{self.load_arguments}).run(seed={seed}, duration={duration!r})"
        file, *options = self.run_arguments
        return shlex.join(["goosesim", "run", file, "--seed", str(seed), *options])

    def to_json(self) -> dict[str, Any]:
        return {
            "settings": {path: _typed(value) for path, value in self.settings.items()},
            "first_seed": self.seeds.start,
            "duration_ns": self.duration_ns,
            **self.tally.to_json(),
        }


@dataclass(frozen=True, kw_only=True)
class Sweep(Tabular):
    confidence: ClassVar[float] = CONFIDENCE  # of the intervals

    name: str
    description: str = ""
    fixed: Mapping[str, str]  # the settings that every point has
    planned_runs: int
    points: tuple[Point, ...]
    findings: tuple[Finding, ...]
    files: tuple[Path, ...]  # that it was read from

    @property
    def runs(self) -> int:
        return sum(point.tally.runs for point in self.points)

    @property
    def failed_runs(self) -> int:
        return sum(point.tally.failed_runs for point in self.points)

    @property
    def interrupted(self) -> bool:
        return self.runs < self.planned_runs

    @property
    def passed(self) -> bool:
        return not self.failed_runs

    @property
    def extent(self) -> str:
        """Its runs, seeds and points in a few words."""
        if self.interrupted:
            return f"Interrupted after {self.runs:,} of {counted(self.planned_runs, 'run')}"
        seeds = self.points[0].seeds
        which = f"seeds {seeds[0]} to {seeds[-1]}" if len(seeds) > 1 else f"seed {seeds[0]}"
        if any(point.seeds != seeds for point in self.points):
            which = counted(len(seeds), "seed")
        where = f" at each of {len(self.points):,} points" if len(self.points) > 1 else ""
        return f"{counted(self.runs, 'run')}: {which}{where}"

    def to_json(self) -> dict[str, Any]:
        return {
            "name": self.name,
            "set": {path: _typed(value) for path, value in self.fixed.items()},
            "planned_runs": self.planned_runs,
            "runs": self.runs,
            "interrupted": self.interrupted,
            "passed": self.passed,
            "confidence": CONFIDENCE,
            "points": [point.to_json() for point in self.points],
            "findings": [finding.to_json() for finding in self.findings],
        }

    def tables(self) -> dict[str, list[Row]]:
        """Each row begins with its point's settings."""
        tables = super().tables()
        for row in tables["points"]:
            row.pop("expectations", None)  # which is left if no point has any
        tables["points"] = [
            self._labels(row) | _without(row, "settings") for row in tables["points"]
        ]
        return {"expectations": [], **tables}

    def _labels(self, row: Row) -> Row:
        # A parameter may have the name of one of our columns.
        return {f"params.{k}" if k in _COLUMNS else k: v for k, v in row["settings"].items()}


def _without(row: Row, key: str) -> Row:
    return {name: value for name, value in row.items() if name != key}


def _typed(value: str) -> object:
    if _NUMBER.fullmatch(value):
        return int(value) if value.lstrip("-").isdecimal() else float(value)
    return {"true": True, "false": False}.get(value, value)

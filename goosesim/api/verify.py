"""`Scenario.verify`."""

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from goosesim import collector
from goosesim.api.arguments import names, nanoseconds, whole_number
from goosesim.api.progress import OnProgress, Reporter, Stop
from goosesim.api.source import Source
from goosesim.errors import InputError, suggest
from goosesim.outputs import Format, Outputs, Target, write_json

if TYPE_CHECKING:
    from goosesim.engines.verification.proof import Proof
    from goosesim.format.ranges import Range
    from goosesim.model.model import System

_MOST_LOSSES = 64


def verify(
    self: Source,
    *,
    losses: int | None = None,
    find: str | None = None,
    step: str | float | None = None,
    without: str | Iterable[str] = (),
    max_states: int | None = None,
    max_time: str = "5min",
    counterexample: Target | None = None,
    report: Target | None = None,
    json: Target | None = None,
    junit: Target | None = None,
    on_progress: OnProgress | None = None,
    stop: Stop | None = None,
) -> "Proof":
    """Checks the expectations on every run in which a subscriber loses up to `losses` in a row.

    It has `passed` only if every one is proved. Those that are open when `max_states`, `max_time`
    or `stop` ends the search are `unknown`. `counterexample` is written only if there is one.
    `report` is a page for a design review. Raises InputError if the scenario cannot be explored.

    `find` is `PATH=LOW..HIGH`: the proof is then of the least of those values, `step` apart, at
    which everything holds, and its `found` tells of the others. `counterexample` is then for the
    value one step below. `without` names reductions not to use: `slicing`, `lagging`, `localising`,
    `sheltering` or `all`.
    """
    from goosesim.engines.verification.proof import prove
    from goosesim.engines.verification.search import Limits

    if losses is not None:
        losses = whole_number("losses", losses, 0, _MOST_LOSSES)
    if max_states is not None:
        max_states = whole_number("max_states", max_states, 1)
    limits = Limits(max_states, nanoseconds("--max-time", max_time))
    left_out, reporter = _reductions(without), Reporter(on_progress, stop)
    if find is None and step is not None:
        raise InputError("--step is the step of --find, which is not given")
    sought = None if find is None else _sought(self, find, step)
    system, files = _load_with(self, sought[0], sought[1].value(0)) if sought else self._load()
    name = system.name

    def progress(states: int) -> bool:
        return reporter.tell(name, states, None, f"{states:,} states")

    def search() -> "tuple[System, Proof]":
        if sought is None:
            return system, prove(system, losses, limits, progress, left_out)
        from goosesim.engines.verification.least_setting import LeastSetting

        path, values = sought
        return LeastSetting(
            path,
            values,
            lambda value: _load_with(self, path, value)[0],
            losses,
            limits,
            lambda value, states: reporter.tell(name, states, None, f"{value}: {states:,} states"),
            left_out,
        ).run()

    with Outputs(files) as outputs:
        json_file = outputs.open(json, Format.JSON) if json else None
        junit_file = outputs.open(junit, Format.JUNIT) if junit else None
        scenario_file = outputs.open(counterexample, Format.YAML) if counterexample else None
        report_file = outputs.open(report, Format.HTML) if report else None
        if report and system.spec.report.drawings:
            from goosesim.export.report.picture.drawings import read_drawings

            read_drawings(system)  # a mistake in one should not cost a long search
        with collector.paused(lasting=True):
            system, proof = search()
        if json_file:
            write_json(json_file, proof.to_json())
        if junit_file:
            from goosesim.export.junit import proof_cases, write_junit

            write_junit(junit_file, proof.name, proof_cases(proof), proof.assumptions)
        if report_file:
            from goosesim.export.report.proof_page import write_proof_report

            write_proof_report(report_file, proof, system, files, self._settings)
        if scenario_file and (replay := _first_counterexample(system, proof)):
            scenario_file.write(replay.encode())
        elif scenario_file:
            outputs.discard(scenario_file)
    return proof


def _reductions(given: str | Iterable[str]) -> set[str]:
    from goosesim.engines.verification.search import REDUCTIONS

    chosen = {name.strip() for listed in names(given) for name in listed.split(",")}
    if unknown := sorted(chosen - {"all", *REDUCTIONS}):
        hint = suggest(unknown[0], ("all", *REDUCTIONS))
        raise InputError(f"--without: there is no reduction {unknown[0]!r}{hint}")
    return set(REDUCTIONS) if "all" in chosen else chosen


def _sought(source: Source, find: str, step: str | float | None) -> "tuple[str, Range]":
    from goosesim.engines.sweep.grid import spelling
    from goosesim.format.ranges import parse_range

    path, equals, values = (part.strip() for part in str(find).partition("="))
    if not path or not equals:
        raise InputError(f"--find: expected PATH=LOW..HIGH, got {find!r}")
    if spelling(path) in map(spelling, source._settings):
        raise InputError(f"--find {path}: it is also given a fixed value")
    try:
        return path, parse_range(values, None if step is None else str(step))
    except ValueError as error:
        raise InputError(f"--find {path}: {error}") from None


def _load_with(source: Source, path: str, value: str) -> "tuple[System, list[Path]]":
    from goosesim.loading.systems import load_system

    try:
        return load_system(source._origin, source._nodes, source._settings | {path: value})
    except InputError as error:
        raise InputError(f"{error.cause} (with {path}={value})", error.place) from None


def _first_counterexample(system: "System", proof: "Proof") -> str | None:
    from goosesim.format.keys.spec import in_reading_order
    from goosesim.format.yaml_tree.yaml_writer import format_yaml

    witness = proof.counterexample
    if proof.found and proof.found.system:
        system = proof.found.system
    if witness is None:
        return None
    comment = f"A run of {system.name}, found by goosesim verify.\n{witness.verdict.detail}"
    return format_yaml(in_reading_order(witness.document(system)), comment)

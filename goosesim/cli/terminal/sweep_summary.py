"""The result of a sweep."""

import re

from rich.console import Console

from goosesim.cli.terminal.findings import show_findings
from goosesim.cli.terminal.printing import safe, show_remainder, table
from goosesim.results import ExpectationTally, Point, Sweep
from goosesim.wording import counted, milliseconds, printable, rounded_time

_MOST_ROWS = 40
_MOST_COMMANDS = 12
_FIGURES_WIDTH = 46

_Row = tuple[tuple[str, ...], ExpectationTally]  # its labels, and its figures


def show_sweep(console: Console, sweep: Sweep) -> None:
    if console.quiet:
        return
    console.print(safe(sweep.name, "bold"))
    console.print(safe(sweep.extent))
    points = [point for point in sweep.points if point.tally.runs]
    _show_transfer_times(console, points)
    _show_expectations(console, points)
    if sweep.findings:
        console.print()
        show_findings(console, sweep.findings, examples=1)
    if not sweep.passed:
        console.print()
        show_failures(console, sweep)
    elif any(point.tally.expectations for point in points):
        console.print(safe(f"\n{counted(sweep.runs, 'run')} passed", "bold green"))


def show_failures(console: Console, sweep: Sweep) -> None:
    """Each expectation that failed at each point, with commands that repeat its first failures."""
    failures = [(p, e) for p in sweep.points for e in p.tally.expectations if e.failed]
    each = min(max(_MOST_COMMANDS // len(failures), 1), 5)
    for point, expectation in failures[:_MOST_ROWS]:
        where = f" with {point.label}" if point.settings else ""
        detail = f": in {expectation.failed:,} of {counted(point.tally.runs, 'run')}{where}"
        line = safe("FAIL ", "bold red").append(safe(expectation.name, "not bold default"))
        console.print(line + safe(detail, "not bold default dim"), soft_wrap=True)
        for seed in expectation.failing_seeds[:each]:
            console.print(safe(f"  {point.command(seed)}"), soft_wrap=True)
        if expectation.failed > each:
            more = counted(expectation.failed - each, "more seed")
            console.print(safe(f"  and {more}, which --json lists", "dim"))
    show_remainder(console, len(failures), _MOST_ROWS)
    total = f"{sweep.failed_runs:,} of {counted(sweep.runs, 'run')} failed"
    console.print(safe(f"\n{total}", "bold red"))


def _show_transfer_times(console: Console, points: list[Point]) -> None:
    rows = [
        (
            *point.settings.values(),
            *(milliseconds(ns, point.transfer_limits) for ns in times.values()),
        )
        for point in points
        if (times := point.tally.transfer().to_json())
    ]
    if rows:
        console.print(safe("\nTransfer times in ms, of all subscriptions", "bold"))
        headers = (*_paths(console, points[0]), ">Min", ">Median", ">p99", ">Max")
        console.print(table(headers, rows[:_MOST_ROWS]))
        show_remainder(console, len(rows), _MOST_ROWS)


def _show_expectations(console: Console, points: list[Point]) -> None:
    """A table for each expectation, with a row for each point; or one table, if nothing varies."""
    by_name: dict[str, list[_Row]] = {}
    for point in points:
        for expectation in point.tally.expectations:
            labels = tuple(point.settings.values()) or (expectation.name,)
            title = expectation.name if point.settings else ""
            by_name.setdefault(title, []).append((labels, expectation))
    for title, rows in by_name.items():
        console.print(safe(f"\n{title}" if title else "", "bold"))
        _show_rates(console, _paths(console, points[0]) or ["Expectation"], rows)
        _show_responses(console, _paths(console, points[0]) or ["Expectation"], rows)


def _show_rates(console: Console, headers: list[str], found: list[_Row]) -> None:
    idle = any(expectation.unexercised for _, expectation in found)
    counts = [">Runs", ">Failed", *[">Unexercised"] * idle]
    rows = [
        (
            *labels,
            f"{expectation.passed + expectation.failed:,}",
            safe(f"{expectation.failed:,}", "red" if expectation.failed else ""),
            *[safe(f"{expectation.unexercised:,}", "yellow")] * idle,
            *expectation.rate_in_words(),
        )
        for labels, expectation in found[:_MOST_ROWS]
    ]
    console.print(
        table([*headers, *counts, ">Pass rate", f">{Sweep.confidence:.0%} interval"], rows)
    )
    show_remainder(console, len(found), _MOST_ROWS)
    for labels, expectation in found[:_MOST_ROWS]:
        if expectation.remark:
            console.print(safe(f"{', '.join(labels)}: {expectation.remark}", "yellow"))


def _show_responses(console: Console, headers: list[str], found: list[_Row]) -> None:
    rows = [
        (
            *labels,
            f"{e.responses.count:,}",
            *(rounded_time(ns, [e.within_ns]) for ns in times.values()),
        )
        for labels, e in found
        if (times := e.responses.to_json())
    ]
    if rows:
        console.print(safe("\nResponse times, of those that came, in time or late"))
        figures = (">Responses", ">Min", ">Median", ">p99", ">Max")
        console.print(table([*headers, *figures], rows[:_MOST_ROWS]))
        show_remainder(console, len(rows), _MOST_ROWS)


def _paths(console: Console, point: Point) -> list[str]:
    """As headers. Where there is no room, they fold at their dots rather than inside a word."""
    paths = [printable(path) for path in point.settings]
    fit = sum(len(path) + 2 for path in paths) <= console.width - _FIGURES_WIDTH
    return paths if fit else [re.sub(r"\.(?=[^0-9])", ".\n", path) for path in paths]

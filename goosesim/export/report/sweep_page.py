"""The report of a sweep."""

from typing import BinaryIO

from goosesim.engines.sweep.confidence import CONFIDENCE
from goosesim.engines.sweep.result import Point, Sweep
from goosesim.engines.sweep.totals import ExpectationTally
from goosesim.export.report.distributions import sweep_responses_section, transfer_section
from goosesim.export.report.page import Html, Page, badge, findings_table, note, table, tag
from goosesim.export.report.pass_rates import rates_chart
from goosesim.wording import counted

_MOST_POINTS = 400
_MOST_REMARKS = 40


def write_sweep_report(file: BinaryIO, sweep: Sweep) -> None:
    page = Page(sweep.name, sweep.extent, _outcome(sweep), sweep.description)
    points = [point for point in sweep.points if point.tally.runs]
    tallies = [(point, tally) for point in points for tally in point.tally.expectations]
    headers = (
        "Verdict",
        "Expectation",
        "Settings",
        ">Failed",
        ">Pass rate",
        f">{CONFIDENCE:.0%} interval",
    )
    rows = (_row(*pair) for pair in sorted(tallies, key=lambda pair: not pair[1].failed))
    remarks = [
        note(f"{tally.name}{f' with {point.label}' if point.settings else ''}: {tally.remark}.")
        for point, tally in tallies
        if tally.remark
    ]
    verdicts = table(headers, rows) if tallies else note("There are no expectations.")
    page.section("Verdicts", verdicts, *remarks[:_MOST_REMARKS])
    if any(tally.exercised for _, tally in tallies):
        text = f"Bars are {CONFIDENCE:.0%} Wilson intervals."
        page.section("Pass rates", note(text), *rates_chart(page, points[:_MOST_POINTS]))
    sweep_responses_section(page, tallies)
    limits = [limit for point in points for limit in point.transfer_limits]
    times = {point.label or "All subscriptions": point.tally.transfer() for point in points}
    transfer_section(page, "Settings", times, limits)
    if failures := [(point, tally) for point, tally in tallies if tally.failed]:
        commands = (
            (tally.name, tag("code", point.command(tally.failing_seeds[0])), _seeds(tally))
            for point, tally in failures
        )
        page.section("Failing seeds", table(("Expectation", "Repeat the first", "Seeds"), commands))
    if sweep.findings:
        page.section("Findings", findings_table(sweep.findings))
    page.write(file)


def _outcome(sweep: Sweep) -> Html:
    runs = counted(sweep.runs, "run")
    if not sweep.passed:
        return badge(f"{sweep.failed_runs:,} of {runs} failed", "bad")
    tallies = [tally for point in sweep.points for tally in point.tally.expectations]
    if untested := {tally.name for tally in tallies if not tally.exercised}:
        return badge(f"{runs} passed, {counted(len(untested), 'expectation')} untested", "warn")
    if not tallies:
        return badge("No expectations", "plain")
    return badge(f"{runs} passed", "warn" if sweep.interrupted else "good")


def _row(point: Point, tally: ExpectationTally) -> tuple[Html | str, ...]:
    mark = badge("PASS", "good") if tally.exercised else badge("UNTESTED", "warn")
    failed = f"{tally.failed:,} of {point.tally.runs:,}"
    return (
        badge("FAIL", "bad") if tally.failed else mark,
        tally.name,
        point.label,
        failed,
        *tally.rate_in_words(),
    )


def _seeds(tally: ExpectationTally) -> str:
    first = tally.failing_seeds[:8]
    return ", ".join(map(str, first)) + ", …" * (tally.failed > len(first))

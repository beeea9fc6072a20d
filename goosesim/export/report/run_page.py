"""The report of a run."""

from collections.abc import Iterator
from typing import BinaryIO

from goosesim.engines.simulation.result import Result
from goosesim.export.report import diagrams, motion, sections
from goosesim.export.report.distributions import responses_section, transfer_section
from goosesim.export.report.messages import message_row
from goosesim.export.report.page import Html, Page, badge, findings_table, note, table, tag
from goosesim.export.report.plots import TimeAxis
from goosesim.export.report.recorder import Context, Recorder
from goosesim.export.report.signals import Signal
from goosesim.wording import counted, show_time

_DEFAULT_LANES = 16
_MOST_LANES = 64
_MOST_SEQUENCES = 20
_MARKS = {
    "fault": "Frames hit by a fault",
    "refused": "Frames refused",
    "lost": "Streams lost",
    "unheard": "Streams never heard",
}


def write_run_report(file: BinaryIO, recorder: Recorder, result: Result) -> None:
    system, end = recorder.system, result.duration_ns
    facts = (
        f"{counted(result.frames, 'frame')} sent in {show_time(end)} · "
        f"{counted(len(system.ieds), 'IED')} · {counted(len(system.streams), 'stream')} · "
        f"seed {result.seed}"
    )
    page = Page(result.title, facts, _outcome(result), system.spec.description)
    failures = [
        (v.name, v.t_ns) for v in result.expectations if not v.passed and v.t_ns is not None
    ]
    time = TimeAxis(end, _faults(recorder, end), [at for _, at in failures])
    if result.passed and not result.unjudged:  # then the verdicts can wait
        _picture(page, recorder, end, failures)
        _verdicts(page, result)
    else:
        _verdicts(page, result)
        _picture(page, recorder, end, failures)
    if recorder.failures:
        page.section("Failures", *_sequences(recorder, result))
    if trains := _trains(recorder, end)[:_MOST_LANES]:
        sections.trains_section(page, time, trains)
    marks = {_MARKS[kind]: [t for t, _ in s.points()] for kind, s in recorder.trouble.items()}
    advice = "A scenario chooses its signals with report.signals."
    sections.signals_section(page, time, _lanes(recorder, result), marks, advice)
    responses_section(page, result.expectations)

    troubled = [stream for context in recorder.failures for stream in sorted(context.streams)]
    troubled += [s.stream for s in result.subscriptions if s.trouble]
    streams = [recorder.counters[name] for name in dict.fromkeys([*troubled, *system.streams])]
    sections.counters_section(page, time, streams, system)
    times = {f"{s.stream} → {s.ied}": s.transfer for s in result.subscriptions}
    transfer_section(page, "Subscription", times, system.transfer_limits())
    links = [diagrams.Link(s.stream, s.ied, s.trouble) for s in result.subscriptions]
    sections.subscriptions_section(page, links)
    if result.links:
        page.section("Links", _links(result))
    if result.findings:
        page.section("Findings", findings_table(result.findings))
    page.write(file)


def _faults(recorder: Recorder, end: int) -> list[tuple[str, int, int]]:
    """Windows of one kind that overlap are shaded as one."""
    merged: list[tuple[str, int, int]] = []
    for window in sorted(recorder.windows, key=lambda window: window.event["fault"]):
        kind, start = window.event["fault"], window.event["t_ns"]
        stop = end if window.end is None else min(window.end, end)
        if merged and merged[-1][0] == kind and start <= merged[-1][2]:
            _, start, earlier_stop = merged.pop()
            stop = max(stop, earlier_stop)
        merged.append((kind, start, stop))
    return merged


def _trains(recorder: Recorder, end: int) -> list[Signal]:
    """Their distances. These, and their speeds, become curves."""
    pairs = [pair for train in recorder.trains if len(pair := recorder.recorded(train)) == 2]
    for distance, speed in pairs:
        distance.curve = motion.distances(distance.series, speed.series, end)
        speed.curve = motion.speeds(distance.series, speed.series)
    return [distance for distance, _ in pairs]


def _outcome(result: Result) -> Html:
    """It is green only if the run was whole, and every expectation was put to the test."""
    doubts = [f"{counted(len(result.unjudged), 'expectation')} not judged"] * bool(result.unjudged)
    doubts += ["the run was cut short"] * bool(result.failure or result.interrupted)
    words = ", ".join([result.outcome] * bool(result.expectations or not result.unjudged) + doubts)
    if not result.passed:
        return badge(words, "bad")
    if doubts or not all(verdict.exercised for verdict in result.expectations):
        return badge(words, "warn")
    return badge(words, "good" if result.expectations else "plain")


def _verdicts(page: Page, result: Result) -> None:
    parts = [tag("p", f"The run was cut short: {result.failure}")] if result.failure else []
    if result.expectations or result.unjudged:
        parts.append(sections.verdicts_table(result.expectations, result.unjudged))
    else:
        parts.append(note("The scenario has no expectations, so nothing was judged."))
    page.section("Verdicts", *parts)


def _picture(page: Page, recorder: Recorder, end: int, failures: list[tuple[str, int]]) -> None:
    if recorder.film:
        from goosesim.export.report.picture.player import player

        page.section("Moving picture", *player(page, recorder.film, end, failures))


def _sequences(recorder: Recorder, result: Result) -> Iterator[Html]:
    yield note("The messages and changes around each failure, in order but not to scale.")
    limits = {verdict.name: verdict.limit_ns for verdict in result.expectations}
    for context in recorder.failures[:_MOST_SEQUENCES]:
        yield tag("h3", context.name, " ", _zoom(context))
        rows = (
            message_row(recorder.system, event, limits.get(context.name))._replace(at=event["t_ns"])
            for event in context.events
        )
        yield diagrams.sequence(list(rows))
    if (left := len(recorder.failures) - _MOST_SEQUENCES) > 0:
        yield note(f"The verdicts list {counted(left, 'more failure')}.")


def _zoom(context: Context) -> Html:
    times = [event["t_ns"] for event in context.events]
    failure = next(i for i, event in enumerate(context.events) if event["kind"] == "failed")
    # Back to the last thing that happened in an earlier instant, and at least four events.
    earlier = [time for time in times[: max(failure - 3, 1)] if time < times[failure]]
    return sections.zoom_button(earlier[-1] if earlier else times[0], times[failure])


def _lanes(recorder: Recorder, result: Result) -> list[Signal]:
    """The scenario's choice, or else what changes. What a failure reads is always there."""
    failing = [v for v in result.expectations if not v.passed and v.t_ns is not None]
    refs = dict.fromkeys(recorder.system.report_signals[:_MOST_LANES])
    if not refs:
        published = {ref for stream in recorder.system.streams.values() for ref in stream.refs}
        others = sorted(recorder.signals, key=lambda ref: ref not in published)
        candidates = dict.fromkeys([*recorder.wanted, *others])
        changing = [s.ref for s in recorder.recorded(candidates) if s.series.count > 1]
        refs = dict.fromkeys((changing or list(recorder.wanted))[:_DEFAULT_LANES])
    read = dict.fromkeys(ref for verdict in failing for ref in verdict.values if ref not in refs)
    return recorder.recorded([*list(read)[:_MOST_LANES], *refs])


def _links(result: Result) -> Html:
    headers = ("From", "To", "LAN", ">Frames", ">Load", ">Deepest queue", ">Overflows", ">Cut")
    rows = (
        (
            k.sender,
            k.receiver,
            k.lan or "",
            f"{k.frames:,}",
            f"{k.load:.1%}",
            k.deepest_queue,
            k.overflows,
            k.cut,
        )
        for k in result.links
        if k.frames or k.overflows or k.cut
    )
    return table(headers, rows)

"""The report of an inspection."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import BinaryIO

from goosesim.engines.inspection.findings import CaptureFinding, stream_label
from goosesim.engines.inspection.result import Inspection, StreamReport
from goosesim.engines.inspection.sample_report import SampledStream
from goosesim.export.report import diagrams, sections
from goosesim.export.report.capture_recorder import MOST_PINS, CaptureRecorder, Entry, Mark, Review
from goosesim.export.report.distributions import responses_section
from goosesim.export.report.messages import clock
from goosesim.export.report.page import TONES, Html, Page, Row, badge, note, table, tag
from goosesim.export.report.plots import TimeAxis
from goosesim.findings import Severity
from goosesim.model.model import System
from goosesim.model.units import signal_units
from goosesim.wording import counted, show_time

_MOST_SEQUENCES = 12


def write_capture_report(
    file: BinaryIO, recorder: CaptureRecorder, inspection: Inspection, against: System | None
) -> None:
    streams = (*inspection.streams, *inspection.routed_streams)
    facts = (
        f"{counted(inspection.frames, 'frame')} in {show_time(inspection.duration_ns)} · "
        f"{counted(inspection.goose_frames + inspection.routed_goose, 'GOOSE frame')} in "
        f"{counted(len(streams), 'stream')}"
    )
    page = Page(
        Path(inspection.name).name,
        facts + " · interrupted" * inspection.interrupted,
        _outcome(inspection),
        against.spec.description if against else "",
    )
    findings = sorted(inspection.findings, key=lambda f: list(Severity).index(f.severity))
    marks = {f: (_label(f), f.frame) for f in findings if f.frame and f.severity != Severity.INFO}
    firsts = {f.kind: f for f in reversed(marks) if _label(f) in recorder.streams}
    drawn = {f: marks[f] for f in [f for f in marks if firsts.get(f.kind) is f][:_MOST_SEQUENCES]}
    review = recorder.review(set(marks.values()), set(drawn.values()))
    _verdicts(page, inspection, findings, review)
    if drawn:
        text = "The frames around the first finding of each kind."
        if left := len(firsts) - len(drawn):
            text += f" The verdicts list {counted(left, 'more kind')}."
        page.section("Failures", note(text), *_sequences(review, drawn))
    timed = [(f, review.times[frame]) for f, (_, frame) in marks.items() if frame in review.times]
    errors = [v.t_ns for v in inspection.expectations if not v.passed and v.t_ns is not None]
    errors += [at for finding, at in timed if finding.severity is Severity.ERROR]
    time = TimeAxis(inspection.duration_ns, failures=errors[:MOST_PINS])
    times: dict[str, list[int]] = {}
    for finding, at in timed:
        times.setdefault(f"{finding.severity}: {finding.kind}", []).append(at)
    signals, units = list(recorder.signals.values()), signal_units(against) if against else {}
    for signal in signals:
        signal.unit = units.get(signal.ref, "")
    advice = _caption(recorder, against)
    if len(errors) > MOST_PINS:
        advice += f" The first {MOST_PINS} errors are ruled."
    sections.signals_section(page, time, signals, times, advice)
    responses_section(page, inspection.expectations)
    order = dict.fromkeys([*(_label(finding) for finding, _ in timed), *recorder.streams])
    counters = [review.counters[name] for name in order if name in review.counters]
    sections.counters_section(page, time, counters, against)
    if inspection.streams:
        page.section("Streams", _streams(inspection.streams))
    if inspection.routed_streams:
        page.section("Routed streams", _streams(inspection.routed_streams))
    if inspection.sv_streams:
        page.section("Sampled Values", _sampled(inspection.sv_streams))
    if against:
        heard = {name for s in streams for name in (s.gocb_ref, s.gocb_ref.replace("$RG$", "$GO$"))}
        absent = against.streams.keys() - heard
        links = [
            diagrams.Link(s.stream, s.ied, "not in the capture" * (s.stream in absent))
            for s in against.subscriptions
        ]
        sections.subscriptions_section(page, links)
    page.write(file)


def _caption(recorder: CaptureRecorder, against: System | None) -> str:
    if not recorder.signals:
        return "No member of a data set changes in this capture, so only the findings are marked."
    text = "These are the members that change."
    if recorder.undrawn:
        text = f"These are the first members to change, and {len(recorder.undrawn):,} more do."
    return text + " --against names them." * (not against)


def _label(finding: CaptureFinding) -> str | None:
    return finding.gocb_ref and stream_label(finding.gocb_ref, finding.routed)


def _outcome(inspection: Inspection) -> Html:
    has_failed = not all(verdict.passed for verdict in inspection.expectations)
    errors, warnings = (inspection.total(s) for s in (Severity.ERROR, Severity.WARNING))
    if errors and not has_failed:
        return badge(counted(errors, "error"), "bad")
    if has_failed or inspection.unjudged:
        return badge(inspection.outcome, "warn" if inspection.passed else "bad")
    if warnings:
        return badge(counted(warnings, "warning"), TONES[Severity.WARNING])
    if inspection.is_clean:
        return badge("Nothing wrong found", "good")
    gap = "Interrupted" if inspection.interrupted else inspection.outcome or "No streams"
    return badge(gap, "warn")


def _verdicts(
    page: Page, inspection: Inspection, findings: list[CaptureFinding], review: Review
) -> None:
    def row(finding: CaptureFinding, *cells: object) -> Row:
        at = review.times.get(finding.frame or 0)
        return Row(cells, {} if at is None else sections.moment(at))

    firsts = {(finding.severity, finding.kind): finding for finding in reversed(findings)}
    kinds = [
        row(
            f,
            badge(f.severity, TONES[f.severity]),
            f.kind,
            f"{inspection.finding_counts[key]:,}",
            f.frame or "",
            f.message,
        )
        for f in findings
        if firsts[key := (f.severity, f.kind)] is f
    ]
    parts = [table(("Severity", "Kind", ">Count", ">Frame", "The first"), kinds)]
    if len(findings) > len(kinds):
        rows = (row(f, f.frame or "", f.kind, f.message) for f in findings)
        every = [table((">Frame", "Kind", "Finding"), rows)]
        if left := inspection.findings_left_out:
            every.append(note(f"Beyond those, {left:,} more are only counted."))
        parts.append(tag("details", tag("summary", "Each finding"), *every))
    if not kinds:
        parts = [note("There are no findings.")]
    if inspection.expectations or inspection.unjudged:
        parts.insert(0, sections.verdicts_table(inspection.expectations, inspection.unjudged))
    page.section("Verdicts", *parts)


def _sequences(review: Review, drawn: Mapping[CaptureFinding, Mark]) -> Iterator[Html]:
    """Findings whose frames overlap share one sequence, so that no frame is drawn twice."""
    groups: list[tuple[str, set[Entry], list[CaptureFinding]]] = []
    for finding, mark in sorted(drawn.items(), key=lambda pair: (pair[1][0] or "", pair[1][1])):
        stream, window = mark[0] or "", set(review.around[mark])
        if not (groups and groups[-1][0] == stream and groups[-1][1] & window):
            groups.append((stream, set(), []))
        groups[-1][1].update(window)
        groups[-1][2].append(finding)
    for stream, entries, findings in sorted(groups, key=lambda group: min(group[1])):
        publisher = stream.partition("/")[0] or "Publisher"
        rows = [
            (
                entry.frame,
                diagrams.Row(
                    clock(entry.time),
                    f"Frame {entry.frame}: stNum {entry.st_num}, sqNum {entry.sq_num}",
                    publisher,
                    "The capture",
                ),
            )
            for entry in entries
        ]
        for finding in findings:
            frame = drawn[finding][1]
            at, said = review.times[frame], finding.message.removeprefix(f"{stream}: ")
            rows.append((frame, diagrams.Row(clock(at), said, at=at)))
        kinds = ", ".join(finding.kind for finding in findings)
        yield tag("h3", f"{kinds}: {stream} ", sections.zoom_button(min(entries).time, at))
        yield diagrams.sequence([row for _, row in sorted(rows, key=lambda pair: pair[0])])


def _streams(streams: Sequence[StreamReport]) -> Html:
    headers = ("Stream", ">Frames", ">States", ">APPID", ">VLAN", ">confRev", ">Heartbeat")
    rows = (
        (
            s.gocb_ref,
            f"{s.frames:,}",
            f"{s.states:,}",
            f"{s.appid:04X}",
            *("-" if number is None else number for number in (s.vlan, s.conf_rev)),
            show_time(s.heartbeat_ns) if s.heartbeat_ns else "-",
            s.source + (f" to {s.routing.destination}" if s.routing else ""),
        )
        for s in streams
    )
    return table((*headers, "Source"), rows)


def _sampled(streams: Sequence[SampledStream]) -> Html:
    headers = ("svID", ">Frames", ">Samples/s", ">Missing", ">Repeated", ">Jitter", "smpSynch")
    rows = (
        (
            s.sv_id,
            f"{s.frames:,}",
            f"{s.rate:,}" if s.rate else "-",
            f"{s.missing:,}",
            f"{s.repeated:,}",
            "-" if s.jitter_ns is None else show_time(s.jitter_ns),
            s.smp_synch,
            s.rms_in_words,
        )
        for s in streams
    )
    return table((*headers, "RMS"), rows)

"""The report of an inspection."""

from array import array
from bisect import bisect_left
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

from goose.values import plain
from goosesim.engines.inspection.findings import CaptureFinding
from goosesim.engines.inspection.result import Inspection, Sighting
from goosesim.export.report import diagrams, sections
from goosesim.export.report.page import TONES, Html, Page, badge, note, table, tag
from goosesim.export.report.plots import TimeAxis
from goosesim.export.report.signals import Counters, Signal
from goosesim.findings import Severity
from goosesim.model.model import System
from goosesim.wording import counted, show_time

_POINTS = 1500
_MOST_LANES = 20
_MOST_SEQUENCES = 12
_MOST_RULES = 30
_FRAMES_BEFORE, _FRAMES_AFTER = 5, 3


class CaptureRecorder:
    """Keeps 32 bytes a frame, since only at the end is it known which frames have findings."""

    def __init__(self) -> None:
        self.frames: dict[str, tuple[array[int], ...]] = {}  # numbers, times, stNums and sqNums
        self.signals: dict[tuple[str, str], Signal] = {}
        self._last: dict[tuple[str, str], tuple[int, bool | int | float | str]] = {}

    def __call__(self, seen: Sighting) -> None:
        if seen.gocb_ref not in self.frames:
            self.frames[seen.gocb_ref] = tuple(array("q") for _ in range(4))
        time = max(-(2**63), min(seen.t_ns, 2**63 - 1))
        entry = seen.frame, time, seen.st_num, seen.sq_num
        for column, number in zip(self.frames[seen.gocb_ref], entry, strict=True):
            column.append(number)
        for name, value in (seen.values or {}).items():
            self._note((seen.gocb_ref, name), time, plain(value))

    def _note(self, key: tuple[str, str], time: int, value: bool | int | float | str) -> None:
        last = self._last.setdefault(key, (time, value))
        if value == last[1]:
            return
        self._last[key] = time, value
        is_instant = isinstance(value, str) and value[:4].isdecimal() and "Z" in value
        if key not in self.signals and len(self.signals) < _MOST_LANES and not is_instant:
            stream, name = key
            self.signals[key] = Signal(name if "/" in name else f"{stream} {name}", _POINTS)
            self.signals[key].add(*last)
        if key in self.signals:
            self.signals[key].add(time, value)

    def time_of(self, finding: CaptureFinding) -> int | None:
        """A frame that could not be read gets the time of the nearest that could."""
        if finding.frame is None or not self.frames:
            return None
        known = self.frames.get(finding.gocb_ref or "")
        nearest = []
        for numbers, times, *_ in [known] if known else self.frames.values():
            index = min(bisect_left(numbers, finding.frame), len(numbers) - 1)
            nearest.append((abs(numbers[index] - finding.frame), times[index]))
        return min(nearest)[1]


def write_capture_report(
    file: BinaryIO, recorder: CaptureRecorder, inspection: Inspection, against: System | None
) -> None:
    facts = (
        f"{counted(inspection.goose_frames, 'GOOSE frame')} of {inspection.frames:,} in "
        f"{show_time(inspection.duration_ns)} · {counted(len(inspection.streams), 'stream')}"
    )
    page = Page(
        Path(inspection.name).name,
        facts + " · interrupted" * inspection.interrupted,
        _outcome(inspection),
    )
    findings = sorted(inspection.findings, key=lambda f: list(Severity).index(f.severity))
    _verdicts(page, inspection, findings)
    timed = [
        (f, at)
        for f in findings
        if f.severity is not Severity.INFO and (at := recorder.time_of(f)) is not None
    ]
    if sequences := list(_sequences(recorder, timed)):
        page.section(
            "Failures", note("The frames around the first finding of each kind."), *sequences
        )
    errors = [at for finding, at in timed if finding.severity is Severity.ERROR]
    time = TimeAxis(inspection.duration_ns, failures=errors[:_MOST_RULES])
    marks: dict[str, list[int]] = {}
    for finding, at in timed:
        marks.setdefault(f"{finding.severity}: {finding.kind}", []).append(at)
    advice = "These are the first members to change." + " --against names them." * (not against)
    sections.signals_section(page, time, list(recorder.signals.values()), marks, advice)
    order = dict.fromkeys([*(finding.gocb_ref for finding, _ in timed), *recorder.frames])
    flagged = {finding.frame for finding, _ in timed}
    size = max(100, min(_POINTS, 100_000 // max(len(order), 1)))
    streams = [
        _counters(recorder, name, flagged, size) for name in order if name in recorder.frames
    ]
    sections.counters_section(page, time, streams, against)
    if inspection.streams:
        page.section("Streams", _streams(inspection))
    if against:
        absent = against.streams.keys() - recorder.frames.keys()
        links = [
            diagrams.Link(s.stream, s.ied, "not in the capture" * (s.stream in absent))
            for s in against.subscriptions
        ]
        sections.subscriptions_section(page, links)
    page.write(file)


def _outcome(inspection: Inspection) -> Html:
    for severity in (Severity.ERROR, Severity.WARNING):
        if count := sum(n for (s, _), n in inspection.finding_counts.items() if s is severity):
            return badge(counted(count, severity), TONES[severity])
    return badge("Nothing wrong", "good")


def _verdicts(page: Page, inspection: Inspection, findings: list[CaptureFinding]) -> None:
    firsts = {(finding.severity, finding.kind): finding for finding in reversed(findings)}
    kinds = [
        (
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
        every = table(
            (">Frame", "Kind", "Finding"), ((f.frame or "", f.kind, f.message) for f in findings)
        )
        parts.append(tag("details", tag("summary", "Each finding"), every))
    page.section("Verdicts", *(parts if kinds else [note("There are no findings.")]))


def _sequences(
    recorder: CaptureRecorder, timed: list[tuple[CaptureFinding, int]]
) -> Iterator[Html]:
    shown: set[str] = set()
    for finding, at in timed:
        stream = finding.gocb_ref
        if finding.kind in shown or stream not in recorder.frames or len(shown) == _MOST_SEQUENCES:
            continue
        shown.add(finding.kind)
        numbers, times, st_nums, sq_nums = recorder.frames[stream]
        index = bisect_left(numbers, (finding.frame or 0) + 1)
        window = range(max(index - _FRAMES_BEFORE, 0), min(index + _FRAMES_AFTER, len(numbers)))
        rows = [
            diagrams.Row(
                f"{times[i] / 1e9:.6f} s",
                f"Frame {numbers[i]}: stNum {st_nums[i]}, sqNum {sq_nums[i]}",
                stream.partition("/")[0] or "Publisher",
                "The capture",
            )
            for i in window
        ]
        said = finding.message.removeprefix(f"{stream}: ")
        rows.insert(index - window.start, diagrams.Row(f"{at / 1e9:.6f} s", said))
        yield tag("h3", f"{finding.kind}: {stream} ", sections.zoom_button(times[window.start], at))
        yield diagrams.sequence(rows)


def _counters(
    recorder: CaptureRecorder, name: str, flagged: set[int | None], size: int
) -> Counters:
    counters, pins = Counters(name, size), 0
    for number, time, st_num, sq_num in zip(*recorder.frames[name], strict=True):
        counters.add(time, st_num, sq_num)
        if number in flagged and (pins := pins + 1) <= _MOST_RULES:
            counters.pin()
    return counters


def _streams(inspection: Inspection) -> Html:
    headers = (
        "Stream",
        ">Frames",
        ">States",
        ">APPID",
        ">VLAN",
        ">confRev",
        ">Heartbeat",
        "Source",
    )
    rows = (
        (
            s.gocb_ref,
            f"{s.frames:,}",
            f"{s.states:,}",
            f"{s.appid:04X}",
            *("-" if number is None else number for number in (s.vlan, s.conf_rev)),
            show_time(s.heartbeat_ns) if s.heartbeat_ns else "-",
            s.source,
        )
        for s in inspection.streams
    )
    return table(headers, rows)

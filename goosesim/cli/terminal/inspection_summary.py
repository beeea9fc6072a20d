"""What a capture shows."""

from collections.abc import Iterator

from rich.console import Console
from rich.padding import Padding
from rich.table import Table
from rich.text import Text

from goosesim.cli.terminal.findings import STYLES, show_finding
from goosesim.cli.terminal.printing import safe, table
from goosesim.cli.terminal.run_summary import show_line, show_responses, show_verdict
from goosesim.results import Change, Inspection, SampledStream, Severity, StateChange, StreamReport
from goosesim.wording import counted, show_time, show_value

_MOST_ROWS = 40
_MOST_DETAILED = 12
_MOST_CHANGES = 8
_MOST_VALUES = 12
_EXAMPLES = 3
_REMARKS = {Change.RESTART: "(restart) ", Change.SAME_ST_NUM: "(same stNum) "}


def show_inspection(console: Console, inspection: Inspection, chosen: str | None = None) -> None:
    """Streams whose name contains `chosen` are shown in full, and the others not at all."""
    console.print(safe(inspection.name, "bold"), soft_wrap=True)
    console.print(safe(_summary(inspection)))
    part, streams = (chosen or "").lower(), []
    for title, found in (
        ("Stream", inspection.streams),
        ("Routed stream", inspection.routed_streams),
    ):
        if listed := [stream for stream in found if part in stream.gocb_ref.lower()]:
            console.print()
            headers = (title, ">APPID", ">VLAN", ">Frames", ">States", ">Heartbeat")
            console.print(table(headers, map(_row, listed[:_MOST_ROWS])))
            _show_more(console, len(listed) - _MOST_ROWS, "stream", "--json lists all")
            streams += listed
    for stream in streams if chosen else streams[:_MOST_DETAILED]:
        others = stream.other_publishers[: None if chosen else _EXAMPLES]
        for publisher in (stream, *others):
            _show_stream(console, publisher, in_full=bool(chosen))
        left = len(stream.other_publishers) - len(others)
        _show_more(console, left, "publisher", "--stream NAME shows all")
    if not chosen and len(streams) > _MOST_DETAILED:
        console.print()
        _show_more(console, len(streams) - _MOST_DETAILED, "stream", "--stream NAME shows one")
    _show_sampled(console, [s for s in inspection.sv_streams if part in s.sv_id.lower()])
    show_capture_findings(console, inspection)


def show_capture_findings(console: Console, inspection: Inspection, quiet: bool = False) -> None:
    """And the verdicts. If `quiet`, only what fails the capture."""
    counts = inspection.finding_counts
    if counts and not quiet:
        console.print()
    for severity, kind in sorted(counts, key=lambda key: list(Severity).index(key[0])):
        count = counts[severity, kind]
        if quiet and severity is not Severity.ERROR:
            continue
        times = f" ({count:,})" if count > 1 else ""
        console.print(safe(f"{severity}: {kind}{times}", STYLES[severity]))
        group = [f for f in inspection.findings if (f.severity, f.kind) == (severity, kind)]
        for finding in group[:_EXAMPLES]:
            where = f"frame {finding.frame}: " if finding.frame else ""
            show_finding(console, _line(where + finding.message).plain)
        listed = "all" if len(group) == count else f"{len(group):,}"
        _show_more(console, count - len(group[:_EXAMPLES]), "finding", f"--json lists {listed}", 2)
    if inspection.outcome:
        _show_verdicts(console, inspection, quiet)
    _show_outcome(console, inspection)


def _show_verdicts(console: Console, inspection: Inspection, quiet: bool) -> None:
    if not quiet:
        show_responses(console, inspection.expectations)
        console.print()
    for verdict in inspection.expectations:
        if not (quiet and verdict.passed):
            show_verdict(console, verdict)
    for _, name, reason, awaited in inspection.unjudged:
        if awaited or not quiet:
            show_line(console, "NOT JUDGED", "red" if awaited else "yellow", name, reason)


def _show_outcome(console: Console, inspection: Inspection) -> None:
    errors, warnings = inspection.total(Severity.ERROR), inspection.total(Severity.WARNING)
    lines = [inspection.outcome] * bool(inspection.outcome)
    style = STYLES[Severity.WARNING if inspection.passed else Severity.ERROR]
    if errors or warnings:
        lines.append(f"{counted(errors, 'error')}, {counted(warnings, 'warning')}")
    elif not inspection.has_streams:
        lines.append(f"No GOOSE{' or Sampled Values' * _had_samples(inspection)} found")
    elif inspection.interrupted:
        lines.append("No finding up to the interruption")
    elif inspection.is_clean:
        lines.append("Nothing wrong found")
        style = "bold green"
    console.print(safe("\n" + "\n".join(lines), style))


def _summary(inspection: Inspection) -> str:
    text = f"{counted(inspection.frames, 'frame')} in {show_time(inspection.duration_ns)}"
    if inspection.start and inspection.frames:
        text += f" from {inspection.start[:19]}Z"
    text += f"\n{counted(inspection.goose_frames, 'GOOSE frame')}"
    text += f" in {counted(len(inspection.streams), 'stream')}"
    if inspection.routed_goose:
        text += f", {inspection.routed_goose:,} routed in {len(inspection.routed_streams):,}"
    if inspection.malformed:
        text += f", {inspection.malformed:,} malformed"
    if inspection.sampled_values:
        text += f"\n{counted(inspection.sampled_values, 'frame')} of Sampled Values"
        text += f" in {counted(len(inspection.sv_streams), 'stream')}"
    text += ", when interrupted" * inspection.interrupted
    return text + "\nSampled Values were not listened to" * (not _had_samples(inspection))


def _had_samples(inspection: Inspection) -> bool:
    """Whether they would have been seen. Naming `LiveInspection` would import the sockets."""
    return getattr(inspection, "hears_sampled_values", True) or bool(inspection.sv_streams)


def _row(stream: StreamReport) -> tuple[object, ...]:
    return (
        _line(stream.gocb_ref),
        f"{stream.appid:04X}",
        "-" if stream.vlan is None else stream.vlan,
        f"{stream.frames:,}",
        f"{stream.states:,}",
        show_time(stream.heartbeat_ns) if stream.heartbeat_ns else "-",
    )


def _show_stream(console: Console, stream: StreamReport, in_full: bool) -> None:
    console.print()
    flag = safe(" (routed)" * bool(stream.routing)) + safe(
        " (simulated)" * stream.simulation, "yellow"
    )
    console.print(_line(stream.gocb_ref, "bold") + flag, soft_wrap=True)
    _show_facts(console, _facts(stream))
    changes = stream.changes if in_full else stream.changes[:_MOST_CHANGES]
    device = stream.gocb_ref.partition("/")[0] + "/"  # which members need not repeat
    if changes:
        rows = [
            (c.frame, f"{c.t_ns / 1e9:.6f}", c.st_num, _values(c, device, in_full)) for c in changes
        ]
        _show_indented(console, table((">Frame", ">Time, s", ">stNum", "What changed"), rows))
    hidden = len(stream.changes) - len(changes) + stream.changes_left_out
    advice = "--events lists all" if in_full else "--stream NAME shows more"
    _show_more(console, hidden, "change", advice, 2)


def _facts(stream: StreamReport) -> Iterator[tuple[str, str]]:
    destination = stream.routing.destination if stream.routing else stream.mac
    route = stream.source + (f" to {destination}" if destination else "")
    yield "From", route + ("" if stream.priority is None else f", priority {stream.priority}")
    if routing := stream.routing:
        signed = f"signed with {routing.signature}" if routing.signature else "not signed"
        yield "Session", f"version {routing.version}, {signed}"
    if stream.dat_set is not None:
        revision = "" if stream.conf_rev is None else f", confRev {stream.conf_rev}"
        yield "datSet", stream.dat_set + revision
    if stream.go_id not in (None, stream.gocb_ref):
        yield "goID", str(stream.go_id)
    if stream.curve:
        gaps, expected = [], 1
        for step in stream.curve:
            gaps += ["..."] * (step.sq_num > expected)
            gaps.append(
                f"{step.gap_ns / 1e6:.{3 if step.gap_ns < 10**7 else 1}f}".rstrip("0").rstrip(".")
            )
            expected = step.sq_num + 1
        ending = "the last repeats" if stream.heartbeat_ns else "no heartbeat seen"
        yield "Gaps, ms", f"{' '.join(gaps)} ({ending})"


def _show_sampled(console: Console, streams: list[SampledStream]) -> None:
    for stream in streams[:_MOST_ROWS]:
        console.print()
        console.print(_line(f"Sampled Values {stream.sv_id}", "bold"), soft_wrap=True)
        _show_facts(console, _sampled_facts(stream))
    _show_more(console, len(streams) - _MOST_ROWS, "stream", "--json lists all")


def _sampled_facts(stream: SampledStream) -> Iterator[tuple[str, str]]:
    route = stream.source + (f" to {stream.destination}" if stream.destination else "")
    yield "From", f"{route}, APPID {stream.appid:04X}"
    rate = f" at {stream.rate:,} a second" if stream.rate else ""
    counts = f"{stream.missing:,} missing, {stream.repeated:,} repeated"
    yield "Samples", f"{stream.samples:,} in {counted(stream.frames, 'frame')}{rate}; {counts}"
    if stream.interval_ns and stream.jitter_ns is not None:
        least, most = (show_time(stream.interval_ns[key]) for key in ("min", "max"))
        yield "Jitter", f"{show_time(stream.jitter_ns)}; frames are {least} to {most} apart"
    yield "smpSynch", f"{stream.smp_synch}, {counted(stream.smp_synch_changes, 'change')}"
    yield "Quality", counted(stream.quality_changes, "change")
    if stream.rms:
        yield "RMS", stream.rms_in_words


def _show_facts(console: Console, facts: Iterator[tuple[str, str]]) -> None:
    grid = Table.grid(padding=(0, 2))
    grid.add_column(style="dim", no_wrap=True)
    grid.add_column(overflow="fold")
    for name, text in facts:
        grid.add_row(name, _line(text))
    _show_indented(console, grid)


def _values(change: StateChange, device: str, in_full: bool) -> Text:
    remark = safe(_REMARKS.get(change.how, ""), "yellow")
    if not change.values:
        return remark + safe("not readable" if change.values is None else "nothing", "dim")
    values = [
        _line(f"{name.removeprefix(device)}={show_value(value)}")
        for name, value in change.values.items()
    ]
    if len(values) > _MOST_VALUES and not in_full:
        values[_MOST_VALUES:] = [safe(f"and {len(values) - _MOST_VALUES} more", "dim")]
    return remark + Text(", ").join(values)


def _line(text: str, style: str = "") -> Text:
    """Text from the wire may not begin a line of its own."""
    return safe(text.replace("\n", "\\n"), style)


def _show_indented(console: Console, what: Table) -> None:
    console.print(Padding(what, (0, 0, 0, 2), expand=False))


def _show_more(console: Console, count: int, noun: str, advice: str, indent: int = 0) -> None:
    if count > 0:
        console.print(safe(f"{' ' * indent}and {counted(count, f'more {noun}')}; {advice}", "dim"))

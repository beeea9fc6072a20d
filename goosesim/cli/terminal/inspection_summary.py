"""What a capture shows."""

from collections.abc import Iterator

from rich.console import Console
from rich.padding import Padding
from rich.table import Table
from rich.text import Text

from goosesim.cli.terminal.findings import STYLES, show_finding
from goosesim.cli.terminal.printing import safe, table
from goosesim.results import Change, Inspection, Severity, StateChange, StreamReport
from goosesim.wording import counted, show_time, show_value

_MOST_ROWS = 40
_MOST_DETAILED = 12
_MOST_CHANGES = 8
_MOST_VALUES = 12
_EXAMPLES = 3
_REMARKS = {Change.RESTART: "(restart) ", Change.SAME_ST_NUM: "(same stNum) "}


def show_inspection(console: Console, inspection: Inspection, chosen: str | None = None) -> None:
    """Streams whose gocbRef contains `chosen` are shown in full, and the others not at all."""
    console.print(safe(inspection.name, "bold"), soft_wrap=True)
    console.print(safe(_summary(inspection)))
    streams = [s for s in inspection.streams if (chosen or "").lower() in s.gocb_ref.lower()]
    if streams:
        console.print()
        headers = ("Stream", ">APPID", ">VLAN", ">Frames", ">States", ">Heartbeat")
        console.print(table(headers, map(_row, streams[:_MOST_ROWS])))
        _show_more(console, len(streams) - _MOST_ROWS, "stream", "--json lists all")
    for stream in streams if chosen else streams[:_MOST_DETAILED]:
        for publisher in (stream, *stream.other_publishers[: None if chosen else _EXAMPLES]):
            _show_stream(console, publisher, in_full=bool(chosen))
    if not chosen and len(streams) > _MOST_DETAILED:
        console.print()
        _show_more(console, len(streams) - _MOST_DETAILED, "stream", "--stream NAME shows one")
    show_capture_findings(console, inspection)


def show_capture_findings(console: Console, inspection: Inspection, quiet: bool = False) -> None:
    """If `quiet`, only the errors."""
    totals = dict.fromkeys(Severity, 0)
    counts = inspection.finding_counts
    if not quiet:
        console.print()
    for severity, kind in sorted(counts, key=lambda key: list(Severity).index(key[0])):
        count = counts[severity, kind]
        totals[severity] += count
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
    errors, warnings = totals[Severity.ERROR], totals[Severity.WARNING]
    if errors or warnings:
        style = STYLES[Severity.ERROR if errors else Severity.WARNING]
        console.print(safe(f"\n{counted(errors, 'error')}, {counted(warnings, 'warning')}", style))
    elif inspection.streams:
        console.print(safe("\n" * bool(counts) + "Nothing wrong found", "bold green"))
    else:
        console.print(safe("\n" * bool(counts) + "No layer-2 GOOSE found", "yellow"))


def _summary(inspection: Inspection) -> str:
    text = f"{counted(inspection.frames, 'frame')} in {show_time(inspection.duration_ns)}"
    if inspection.start and inspection.frames:
        text += f" from {inspection.start[:19]}Z"
    text += f"\n{counted(inspection.goose_frames, 'GOOSE frame')}"
    text += f" in {counted(len(inspection.streams), 'stream')}"
    if inspection.malformed:
        text += f", {inspection.malformed:,} malformed"
    return text + ", when interrupted" * inspection.interrupted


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
    flag = safe(" (simulated)" * stream.simulation, "yellow")
    console.print(_line(stream.gocb_ref, "bold") + flag, soft_wrap=True)
    facts = Table.grid(padding=(0, 2))
    facts.add_column(style="dim", no_wrap=True)
    facts.add_column(overflow="fold")
    for name, text in _facts(stream):
        facts.add_row(name, _line(text))
    _show_indented(console, facts)
    changes = stream.changes if in_full else stream.changes[:_MOST_CHANGES]
    device = stream.gocb_ref.partition("/")[0] + "/"  # which members need not repeat
    if changes:
        rows = [
            (c.frame, f"{c.t_ns / 1e9:.6f}", c.st_num, _values(c, device, in_full)) for c in changes
        ]
        _show_indented(console, table((">Frame", ">Time, s", ">stNum", "What changed"), rows))
    hidden = stream.states - sum(change.how is not Change.SAME_ST_NUM for change in changes)
    advice = "--events lists all" if in_full else "--stream NAME shows more"
    _show_more(console, hidden, "state", advice, 2)


def _facts(stream: StreamReport) -> Iterator[tuple[str, str]]:
    route = stream.source + (f" to {stream.mac}" if stream.mac else "")
    yield "From", route + ("" if stream.priority is None else f", priority {stream.priority}")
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

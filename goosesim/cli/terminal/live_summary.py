"""What is said before and after a live run."""

from dataclasses import replace

from rich.console import Console

from goosesim.cli.terminal.findings import show_findings
from goosesim.cli.terminal.named_values import fit_values
from goosesim.cli.terminal.printing import make_console, safe, show_remainder, table
from goosesim.cli.terminal.run_summary import show_line, show_result, show_verdicts
from goosesim.results import LiveResult, PlaybackResult, Result, StreamStatus, Wire
from goosesim.wording import counted, show_time, some

_MOST_ROWS = 40
_VALUES_WIDTH, _VALUES_HEIGHT = 120, 3


def show_start(console: Console, wire: Wire) -> None:
    length = f"for {show_time(wire.duration_ns)}" if wire.duration_ns else "until Ctrl-C"
    opening = f"Live on {wire.interface} {length}"
    if wire.simulation_flag:
        console.print(safe(f"{opening}. Frames carry the simulation flag.", "bold"))
    else:
        warning = "Frames carry NO simulation flag: real devices will act on them."
        console.print(safe(f"{opening}. {warning}", "bold red"))
        if wire.always_flagged:
            kept = some(wire.always_flagged)
            console.print(safe(f"The scenario itself keeps the flag on {kept}."))
    console.print(safe(f"Simulated: {some(wire.ieds) or 'no IEDs'}"))
    if wire.expected:
        ieds = dict.fromkeys(wire.expected.values())
        streams_of = f"{counted(len(wire.expected), 'stream')} of {some(ieds)}"
        console.print(safe(f"Expected from the wire: {streams_of}"))
    if wire.unjudged:
        console.print(safe(f"Cannot be judged here: {some(map(repr, wire.unjudged), 2)}", "yellow"))
    show_findings(console, wire.findings)


def show_live_result(console: Console, result: LiveResult) -> None:
    if console.quiet:
        return
    console.print()
    show_result(console, replace(result, findings=(), expectations=()))
    _show_wire(console, result)
    _show_outcome(console, result)


def show_playback(console: Console, result: Result) -> None:
    assert isinstance(result, PlaybackResult)
    if console.quiet:
        return show_unjudged(make_console(stderr=True), result, only_awaited=True)
    show_result(console, replace(result, findings=(), expectations=()))
    frames = counted(result.counts["received"], "frame")
    text = f"\nSimulated {some(result.ieds)}, with {frames} from {result.capture}"
    console.print(safe(text), soft_wrap=True)
    return _show_outcome(console, result)


def _show_outcome(console: Console, result: Result) -> None:
    if result.findings:
        console.print()
        show_findings(console, result.findings, examples=2)
    if result.expectations:
        console.print()
        show_verdicts(console, result)
    if result.unjudged:
        console.print()
        show_unjudged(console, result)


def show_unjudged(console: Console, result: Result, only_awaited: bool = False) -> None:
    shown = [each for each in result.unjudged if each.awaited or not only_awaited]
    for each in shown:
        show_line(
            console, "NOT JUDGED", "red" if each.awaited else "yellow", each.name, each.reason
        )


def _show_values(console: Console, streams: list[StreamStatus]) -> None:
    width = min(_VALUES_WIDTH, console.width - 3)
    for stream in streams:
        if stream.st_num is not None and stream.values:
            console.print(safe(f"\nLast values of {stream.gocb_ref}"), soft_wrap=True)
            for line in fit_values(stream, range(len(stream.values)), width, _VALUES_HEIGHT):
                console.print(safe(f"  {line}"), soft_wrap=True)


def _show_wire(console: Console, result: LiveResult) -> None:
    heard = [stream for stream in result.statuses if not stream.simulated]
    rows = [
        (
            s.gocb_ref,
            f"{s.frames:,}",
            *("-" if counter is None else counter for counter in (s.st_num, s.sq_num)),
            s.health,
        )
        for s in heard[:_MOST_ROWS]
    ]
    if rows:
        headers = ("Stream from the wire", ">Frames", ">stNum", ">sqNum", "Health")
        console.print()
        console.print(table(headers, rows))
        show_remainder(console, len(heard), _MOST_ROWS)
        _show_values(console, heard[:_MOST_ROWS])
    counts = (f"{n:,} {name}" for name, n in result.counts.items() if n or name == "sent")
    console.print(safe(f"\nFrames on {result.interface}: {', '.join(counts)}"))
    if lateness := result.lateness.to_json():
        figures = (f"{name} {show_time(lateness[name])}" for name in ("median", "p99", "max"))
        console.print(safe(f"Frames left late by: {', '.join(figures)}"))
    from_wire = {stream.gocb_ref for stream in heard}
    timed = {s.stream in from_wire for s in result.subscriptions if s.transfer.count}
    if False in timed:
        console.print(safe("Transfer times between simulated IEDs are simulated too.", "dim"))
    if True in timed:
        note = "Transfer times from the wire hold only if the sender's clock agrees with ours."
        console.print(safe(note, "dim"))

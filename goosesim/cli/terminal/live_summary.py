"""What is said before and after a live run."""

from dataclasses import replace

from rich.console import Console

from goosesim.cli.terminal.findings import show_findings
from goosesim.cli.terminal.live_table import show_leaves
from goosesim.cli.terminal.printing import safe, show_remainder, table
from goosesim.cli.terminal.run_summary import show_line, show_result, show_verdicts
from goosesim.engines.live.result import LiveResult
from goosesim.engines.live.scope import Scope, some
from goosesim.wording import counted, show_time

_MOST_ROWS = 40
_VALUES_WIDTH = 120


def show_start(
    console: Console, scope: Scope, interface: str, flagged: bool, until: int | None
) -> None:
    length = f"for {show_time(until)}" if until else "until Ctrl-C"
    opening = f"Live on {interface} {length}"
    if flagged:
        console.print(safe(f"{opening}. Frames carry the simulation flag.", "bold"))
    else:
        warning = "Frames carry NO simulation flag: real devices will act on them."
        console.print(safe(f"{opening}. {warning}", "bold red"))
        streams = scope.system.streams
        if kept := [n for n, s in streams.items() if s.block.simulation and n not in scope.remote]:
            console.print(safe(f"The scenario itself keeps the flag on {some(kept)}."))
    console.print(safe(f"Simulated: {some(scope.local) or 'no IEDs'}"))
    if scope.remote:
        ieds = dict.fromkeys(stream.ied for stream in scope.remote.values())
        streams_of = f"{counted(len(scope.remote), 'stream')} of {some(ieds)}"
        console.print(safe(f"Expected from the wire: {streams_of}"))
    if scope.unjudged:
        names = (repr(scope.system.expectations[index].name) for index in scope.unjudged)
        console.print(safe(f"Cannot be judged here: {some(names, 2)}", "yellow"))
    show_findings(console, scope.notes)


def show_live_result(console: Console, result: LiveResult) -> None:
    if console.quiet:
        return
    console.print()
    run = result.run
    show_result(console, replace(run, findings=(), expectations=()))
    _show_wire(console, result)
    if run.findings:
        console.print()
        show_findings(console, run.findings, examples=2)
    if run.expectations:
        console.print()
        show_verdicts(console, run)
    if result.unjudged:
        console.print()
        show_unjudged(console, result)


def show_unjudged(console: Console, result: LiveResult, only_awaited: bool = False) -> None:
    shown = [each for each in result.unjudged if each.awaited or not only_awaited]
    for each in shown:
        show_line(
            console, "NOT JUDGED", "red" if each.awaited else "yellow", each.name, each.reason
        )


def _show_wire(console: Console, result: LiveResult) -> None:
    heard = [stream for stream in result.streams if not stream.simulated]
    rows = [
        (
            s.gocb_ref,
            f"{s.frames:,}",
            *("-" if counter is None else counter for counter in (s.st_num, s.sq_num)),
            s.health,
            show_leaves(s.values, min(_VALUES_WIDTH, console.width // 5)),
        )
        for s in heard[:_MOST_ROWS]
    ]
    if rows:
        headers = ("Stream from the wire", ">Frames", ">stNum", ">sqNum", "Health", "Values")
        console.print()
        console.print(table(headers, rows))
        show_remainder(console, len(heard), _MOST_ROWS)
    counts = (f"{n:,} {name}" for name, n in result.counts.items() if n or name == "sent")
    console.print(safe(f"\nFrames on {result.interface}: {', '.join(counts)}"))
    if lateness := result.lateness.to_json():
        figures = (f"{name} {show_time(lateness[name])}" for name in ("median", "p99", "max"))
        console.print(safe(f"Frames left late by: {', '.join(figures)}"))
    from_wire = {stream.gocb_ref for stream in heard}
    timed = {s.stream in from_wire for s in result.run.subscriptions if s.transfer.count}
    if False in timed:
        console.print(safe("Transfer times between simulated IEDs are simulated too.", "dim"))
    if True in timed:
        note = "Transfer times from the wire hold only if the sender's clock agrees with ours."
        console.print(safe(note, "dim"))

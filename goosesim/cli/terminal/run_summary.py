"""The result of a run."""

from collections import defaultdict
from collections.abc import Iterable, Mapping

from rich.console import Console
from rich.table import Table

from goosesim.cli.terminal.findings import show_findings
from goosesim.cli.terminal.printing import safe, show_remainder, table
from goosesim.results import Result, SubscriptionResult, TransferTimes, Value, Verdict
from goosesim.wording import counted, milliseconds, rounded_time, show_time, show_value

_MOST_ROWS = 40
_MOST_VALUES = 16
_BUSY = 0.01  # the load from which a link is worth a row
_TIME_HEADERS = (">Min", ">Median", ">p99", ">Max")


def show_result(console: Console, result: Result) -> None:
    if console.quiet:
        return
    console.print(safe(result.name, "bold"))
    ending = "interrupted after" if result.interrupted else "in"
    frames = f"{counted(result.frames, 'frame')} {ending} {show_time(result.duration_ns)}"
    console.print(safe(f"{frames}, seed {result.seed}\n"))
    _show_streams(console, result)
    _show_subscriptions(console, result)
    _show_traffic(console, result)
    _show_links(console, result)
    show_responses(console, result.expectations)
    if result.findings:
        console.print()
        show_findings(console, result.findings, examples=1)
    if result.expectations:
        console.print()
        show_verdicts(console, result)


def show_verdicts(console: Console, result: Result, only_failed: bool = False) -> None:
    for verdict in result.expectations:
        if not (only_failed and verdict.passed):
            show_verdict(console, verdict)
    passed = all(verdict.passed for verdict in result.expectations)
    if not (only_failed and passed):
        # The heading that also says so has often scrolled away.
        cut = ", but the run was interrupted" if result.interrupted else ""
        console.print(safe(f"\n{result.outcome}{cut}", "bold green" if passed else "bold red"))


def show_line(console: Console, mark: str, style: str, name: str, detail: str) -> None:
    """A verdict's line, which folds under its name."""
    line = Table.grid(padding=(0, 1))
    line.add_column(no_wrap=True)
    line.add_column(overflow="fold")
    line.add_row(safe(mark, style), safe(name) + safe(f": {detail}" if detail else "", "dim"))
    console.print(line)


def show_values(console: Console, values: Mapping[str, Value], indent: int = 7) -> None:
    lines = [f"{ref} = {show_value(value)}" for ref, value in values.items()]
    if len(lines) > _MOST_VALUES:
        lines[_MOST_VALUES:] = [f"and {len(lines) - _MOST_VALUES} more; --json lists all"]
    for line in lines:
        console.print(safe(" " * indent + line), soft_wrap=True)


def show_verdict(console: Console, verdict: Verdict) -> None:
    if verdict.passed:
        style = "green" if verdict.exercised else "yellow"
        show_line(console, "PASS", style, verdict.name, verdict.rounded_detail)
    else:
        show_line(console, "FAIL", "bold red", verdict.name, verdict.rounded_detail)
        show_values(console, verdict.values)


def show_responses(console: Console, verdicts: Iterable[Verdict]) -> None:
    rows = [
        (v.name, f"{v.responses.count:,}", *(rounded_time(ns, [v.limit_ns]) for ns in ts.values()))
        for v in verdicts
        if v.responses and (ts := v.responses.to_json())
    ]
    if rows:
        console.print()
        console.print(table(("Response times", ">Count", *_TIME_HEADERS), rows[:_MOST_ROWS]))
        show_remainder(console, len(rows), _MOST_ROWS)


def _show_streams(console: Console, result: Result) -> None:
    times: dict[str, TransferTimes] = defaultdict(TransferTimes)
    for subscription in result.subscriptions:
        times[subscription.stream].update(subscription.transfer)
    rows = [
        (s.gocb_ref, f"{s.frames:,}", s.st_num, *_milliseconds(times[s.gocb_ref], result))
        for s in result.streams[:_MOST_ROWS]
    ]
    if rows:
        headers = ("Stream, transfer times in ms", ">Frames", ">stNum", *_TIME_HEADERS)
        console.print(table(headers, rows))
        show_remainder(console, len(result.streams), _MOST_ROWS)


def _show_subscriptions(console: Console, result: Result) -> None:
    """Only those that the table of streams does not speak for."""
    by_stream: dict[str, set[tuple[object, ...]]] = defaultdict(set)
    for subscription in result.subscriptions:
        by_stream[subscription.stream].add((*_milliseconds(subscription.transfer, result),))
    sent = {stream.gocb_ref: stream.frames for stream in result.streams}

    def trouble(subscription: SubscriptionResult) -> str:
        unheard = sent.get(subscription.stream) and not subscription.states
        return subscription.trouble or ("never heard" if unheard else "")

    notable = [
        s
        for s in result.subscriptions
        if trouble(s) or len(by_stream[s.stream]) > 1 or s.stream not in sent
    ]
    rows = [
        (f"{s.ied} <- {s.stream}", s.states, *_milliseconds(s.transfer, result), trouble(s))
        for s in notable[:_MOST_ROWS]
    ]
    if rows:
        console.print()
        console.print(table(("Subscription", ">States", *_TIME_HEADERS, "Trouble"), rows))
        show_remainder(console, len(notable), _MOST_ROWS)


def _show_traffic(console: Console, result: Result) -> None:
    rows = [
        (t.name, f"{t.frames:,}", f"{t.received:,}", *_milliseconds(t.transfer, result))
        for t in result.traffic[:_MOST_ROWS]
    ]
    if rows:
        console.print()
        console.print(table(("Other traffic", ">Frames", ">Received", *_TIME_HEADERS), rows))
        show_remainder(console, len(result.traffic), _MOST_ROWS)


def _show_links(console: Console, result: Result) -> None:
    notable = [link for link in result.links if link.load >= _BUSY or link.overflows or link.cut]
    notable.sort(key=lambda link: (-link.overflows - link.cut, -link.load))
    rows = [
        (
            f"{link.sender} -> {link.receiver}" + (f", LAN {link.lan}" if link.lan else ""),
            f"{link.load:.1%}",
            *(f"{count:,}" for count in (link.deepest_queue, link.overflows, link.cut)),
        )
        for link in notable[:_MOST_ROWS]
    ]
    if rows:
        console.print()
        console.print(table(("Link", ">Load", ">Deepest queue", ">Overflowed", ">Cut"), rows))
        show_remainder(console, len(notable), _MOST_ROWS)


def _milliseconds(times: TransferTimes, result: Result) -> list[str]:
    summary, limits = times.to_json(), {verdict.limit_ns for verdict in result.expectations}
    return [milliseconds(ns, limits) for ns in summary.values()] if summary else ["-"] * 4

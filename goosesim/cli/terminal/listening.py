"""What is said while `inspect` listens to a wire: a line for each thing, in a pipe too."""

import queue
import threading
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from rich.console import Console

from goosesim import InputError
from goosesim.cli.terminal.findings import show_findings
from goosesim.cli.terminal.named_values import name_value, one_line
from goosesim.cli.terminal.printing import STANDARD_OUTPUT, make_console, safe
from goosesim.results import Inspection, LiveInspection
from goosesim.wording import counted, show_time

Event = dict[str, Any]

_MOST_WAITING = 10_000  # lines of changes, for a reader that is slow
_MOST_A_SECOND = 5  # changes of one stream, on a terminal
_MOST_VALUES = 8
_COLOURS = {"error": "1;31", "warning": "33", "info": "2", "FAIL": "1;31", "PASS": "32"}
_MARKS = {"first": "new", "restart": "restart"}


@contextmanager
def commentary(
    console: Console, stop: threading.Event, chosen: str | None, quiet: bool
) -> Iterator[Callable[[Event], None]]:
    """Yields what `inspect` takes as its `on_event`. If `quiet`, only failures are told."""
    lines = _Lines(make_console(stderr=True) if quiet else console, stop, chosen or "", quiet)
    try:
        yield lines.take
    finally:
        lines.close()


def end_listening(
    console: Console, heard: Inspection, pcap: str | None, report: str | None, save: str | None
) -> None:
    """Raises InputError if the wire failed."""
    assert isinstance(heard, LiveInspection)
    if heard.save_findings:
        console.print(safe("\nAbout the scenario:"))
        show_findings(console, heard.save_findings)
    is_saved = all(finding.kind != "not_saved" for finding in heard.findings)
    for what, target in (("Capture", pcap), ("Report", report), ("Scenario", is_saved and save)):
        if target and target != STANDARD_OUTPUT:
            console.print(safe(f"{what}: {target}"), soft_wrap=True)
    if heard.failure:
        raise InputError(heard.failure)


class _Lines:
    """A thread does the writing, so that a slow or a paused reader loses no frames."""

    def __init__(self, console: Console, stop: threading.Event, chosen: str, quiet: bool) -> None:
        self._file, self._stop = console.file, stop
        self._chosen, self._quiet = chosen.lower(), quiet
        self._is_watched = console.is_terminal
        self._coloured = console.color_system is not None and not console.no_color
        self._second = 0
        self._in_this_second: Counter[str] = Counter()
        self._left_out = 0
        self._has_begun = False
        self._texts: queue.SimpleQueue[str | None] = queue.SimpleQueue()
        self._writer = threading.Thread(target=self._write, daemon=True)
        self._writer.start()

    def take(self, event: Event) -> None:
        match event["kind"]:
            case "listening":
                self._begin(event)
            case "finding":
                self._finding(event["t_ns"], event["finding"])
            case "verdict":
                self._verdict(event)
            case _ if not self._quiet and self._chosen in event["stream"].lower():
                self._change(event)

    def close(self) -> None:
        self._tell_left_out()
        if self._has_begun and not self._quiet:
            self._texts.put("\n")
        self._texts.put(None)
        self._writer.join()

    def _begin(self, event: Event) -> None:
        """On standard error, even if `quiet`: a script may wait for it."""
        self._has_begun, length = True, event["duration_ns"]
        time = f"for {show_time(length)}" if length else "until Ctrl-C"
        notices = make_console(stderr=True)
        notices.print(safe(f"Listening on {event['interface']} {time}. Nothing is sent.", "bold"))
        if not (self._quiet or event["hears_sampled_values"]):
            text = "It hears GOOSE, routed too. For Sampled Values, add --sampled-values."
            notices.print(safe(text))

    def _change(self, event: Event) -> None:
        stream, changed = event["stream"], event["changed"]
        if (second := event["t_ns"] // 10**9) != self._second:
            self._second = second
            self._in_this_second.clear()
            self._tell_left_out()
        self._in_this_second[stream] += 1
        is_busy = self._is_watched and self._in_this_second[stream] > _MOST_A_SECOND
        if event["kind"] != "first" and (is_busy or self._texts.qsize() > _MOST_WAITING):
            self._left_out += 1
            return
        names = list(changed or ())
        shown = names[: _MOST_VALUES if self._is_watched else None]
        values = [name_value(stream, name, changed[name]) for name in shown]
        values += [f"and {len(names) - len(shown):,} more"] * (len(names) > len(shown))
        text = stream + " (routed)" * event["routed"] + " (simulated)" * event["simulation"]
        text += f" from {event['source']}" * (event["kind"] == "first")
        said = ", ".join(values) or ("not readable" if changed is None else "no value changed")
        mark = _MARKS.get(event["kind"], "change")
        self._say(event["t_ns"], mark, f"{text}, stNum {event['st_num']}: {said}")

    def _finding(self, time: int, finding: Event) -> None:
        if not self._quiet or finding["severity"] == "error":
            where = f" (frame {finding['frame']})" if finding["frame"] else ""
            self._say(time, finding["severity"], f"{finding['kind']}: {finding['message']}{where}")

    def _verdict(self, event: Event) -> None:
        verdict = event["verdict"]
        if not (self._quiet and verdict["passed"]):
            text = f"{verdict['name']}{'' if event['final'] else ', so far'}: {event['text']}"
            self._say(event["t_ns"], "PASS" if verdict["passed"] else "FAIL", text)

    def _tell_left_out(self) -> None:
        if self._left_out and self._texts.qsize() <= _MOST_WAITING:
            more, self._left_out = counted(self._left_out, "more change"), 0
            self._texts.put(f"{'':20}and {more}; --events lists all\n")

    def _say(self, time: int, mark: str, text: str) -> None:
        label = f"{mark:<7}"
        if self._coloured and mark in _COLOURS:
            label = f"\x1b[{_COLOURS[mark]}m{label}\x1b[0m"
        self._texts.put(f"{time / 1e9:9.3f} s {label} {one_line(text)}\n")

    def _write(self) -> None:
        while (text := self._texts.get()) is not None:
            try:
                self._file.write(text)
                if self._texts.empty():
                    self._file.flush()
            except OSError:  # the reader has gone, as `head` does
                self._stop.set()

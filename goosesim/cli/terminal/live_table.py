"""The table of streams that is redrawn during a live run.

It is plain text, since laying out a rich table would hold frames up for many milliseconds.
"""

import queue
import threading
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress

from rich.console import Console

from goosesim import Run
from goosesim.cli.terminal.named_values import RecentFirst, one_line, shorten
from goosesim.results import Finding, StreamStatus

_REDRAW = 250_000_000  # nanoseconds
_COLOURS = {"ok": 32, "lost": 31, "refused": 31, "unheard": 33, "disabled": 2}
_URGENCY = {"lost": -1, "refused": -1, "unheard": 1}
_FIXED_WIDTH = 31  # of all the columns but the names and the values
_LEAST_FOR_VALUES = 26
# A line that wrapped would put the count of lines out.
_NO_WRAP, _WRAP = "\x1b[?7l", "\x1b[?7h"


class LiveTable:
    """A thread does the writing, so that a slow or a paused terminal stops no frames."""

    def __init__(self, console: Console, run: Run, hidden: bool) -> None:
        self._console, self._run = console, run
        self._shown = not hidden and console.is_terminal and not console.is_dumb_terminal
        self._coloured = console.color_system is not None and not console.no_color
        assert run.wire
        self._streams = [*run.wire.expected, *run.wire.sent]
        self._expected = frozenset(run.wire.expected)
        self._longest = max(map(len, ("Stream", *self._streams)))
        self._values: dict[str, RecentFirst] = defaultdict(RecentFirst)
        self._height = self._due = 0
        self._texts: queue.SimpleQueue[str | None] = queue.SimpleQueue()
        self._writer = threading.Thread(target=self._write, daemon=True)
        self._writer.start()

    def update(self, now: int) -> None:
        for finding in self._run.warnings():
            self._warn(finding)
        if self._shown and now >= self._due and self._texts.empty():
            self._due = now + _REDRAW
            lines = list(self._lines(now))
            text = "".join(f"{line}\x1b[K\n" for line in lines)
            self._texts.put(f"{self._rewind()}{_NO_WRAP}{text}{_WRAP}\x1b[J")
            self._height = len(lines)

    def close(self) -> None:
        self._erase()
        self._texts.put(None)
        self._writer.join()

    def _warn(self, finding: Finding) -> None:
        self._erase()
        message = one_line(finding.message)
        self._texts.put(f"{self._paint(f'warning: {finding.kind}:', 33)} {message}\n")

    def _erase(self) -> None:
        if self._height:
            self._texts.put(f"{self._rewind()}\x1b[J")
            self._height = 0

    def _rewind(self) -> str:
        return f"\r\x1b[{self._height}A" if self._height else ""

    def _lines(self, now: int) -> Iterator[str]:
        width, height = self._console.size
        names = max(min(self._longest, width - _FIXED_WIDTH - _LEAST_FOR_VALUES), 8)
        room = max(height - 8, 3)  # the start-up message stays in view
        yield self._paint(f"{'Stream':<{names}} Way   stNum   sqNum Health   Values", 1)
        is_crowded = len(self._streams) > room
        shown = sorted(self._streams, key=self._urgency)[:room] if is_crowded else self._streams
        spare = room - len(shown)
        for done, stream in enumerate(shown):
            share = -(-spare // (len(shown) - done))
            rows = self._rows(self._run.status(stream), names, width, share)
            spare -= len(rows) - 1
            yield from rows
        if is_crowded:
            yield f"and {len(self._streams) - room:,} more"
        counts = self._run.counts()
        always = ("sent", "received")
        tally = (f"{count:,} {name}" for name, count in counts.items() if count or name in always)
        yield self._paint(f"{now / 1e9:.1f} s: {', '.join(tally)}"[: width - 1], 2)

    def _urgency(self, stream: str) -> int:
        """On a full screen, real streams in trouble come first, and those never heard last."""
        return _URGENCY.get(self._run.status(stream).health, 0) if stream in self._expected else 0

    def _rows(self, status: StreamStatus, names: int, width: int, spare: int) -> list[str]:
        """Values that do not fit beside the stream go below it, on `spare` lines at most."""
        name, values = one_line(status.gocb_ref), self._values[status.gocb_ref]
        if len(name) > names:
            name = shorten(name.replace("/LLN0$GO$", "/.."), names)
        st_num, sq_num = ("-", "-") if status.st_num is None else (status.st_num, status.sq_num)
        way = "out" if status.simulated else "in "
        health = self._paint(f"{status.health:<8}", _COLOURS[status.health])
        head = f"{name:<{names}} {way} {st_num:>7} {sq_num:>7} {health}"
        beside = max(width - 1 - len(f"{name:<{names}} {way} {st_num:>7} {sq_num:>7} ") - 9, 8)
        lines, is_whole = values.lines(status, beside, 1)
        if spare and not (is_whole and ".." not in "".join(lines)):
            return [head, *(f"  {line}" for line in values.lines(status, width - 3, spare)[0])]
        return [" ".join((head, *lines))]

    def _paint(self, text: str, code: int) -> str:
        return f"\x1b[{code}m{text}\x1b[0m" if self._coloured else text

    def _write(self) -> None:
        while (text := self._texts.get()) is not None:
            with suppress(OSError):
                self._console.file.write(text)
                self._console.file.flush()

"""The table of streams that is redrawn during a live run.

It is plain text, since laying out a rich table would hold frames up for many milliseconds.
"""

import queue
import threading
from collections.abc import Iterator
from contextlib import suppress

from rich.console import Console

from goosesim import Run
from goosesim.results import Finding, StreamStatus, Value
from goosesim.wording import printable, show_value

_REDRAW = 250_000_000  # nanoseconds
_COLOURS = {"ok": 32, "lost": 31, "refused": 31, "unheard": 33, "disabled": 2}
_FIXED_WIDTH = 31  # of all the columns but the names and the values
# A line that wrapped would put the count of lines out.
_NO_WRAP, _WRAP = "\x1b[?7l", "\x1b[?7h"


def show_leaves(values: tuple[Value, ...], width: int) -> str:
    text = printable(" ".join(map(show_value, values[: width // 2 + 1]))).replace("\n", "\\n")
    return text if len(text) <= width else text[: max(width - 3, 0)] + "..."


class LiveTable:
    """A thread does the writing, so that a slow or a paused terminal stops no frames."""

    def __init__(self, console: Console, run: Run, hidden: bool) -> None:
        self._console, self._run = console, run
        self._shown = not hidden and console.is_terminal and not console.is_dumb_terminal
        self._coloured = console.color_system is not None and not console.no_color
        assert run.wire
        self._streams = [*run.wire.expected, *run.wire.sent]
        self._longest = max(map(len, ("Stream", *self._streams)))
        self._values: dict[str, tuple[tuple[Value, ...], int, str]] = {}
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
        message = printable(finding.message).replace("\n", "\\n")
        self._texts.put(f"{self._paint(f'warning: {finding.kind}:', 33)} {message}\n")

    def _erase(self) -> None:
        if self._height:
            self._texts.put(f"{self._rewind()}\x1b[J")
            self._height = 0

    def _rewind(self) -> str:
        return f"\r\x1b[{self._height}A" if self._height else ""

    def _lines(self, now: int) -> Iterator[str]:
        width, height = self._console.size
        names = max(min(self._longest, width - _FIXED_WIDTH - 16), 8)
        room = max(height - 8, 3)  # the start-up message stays in view
        yield self._paint(f"{'Stream':<{names}} Way   stNum   sqNum Health   Values", 1)
        for stream in self._streams[:room]:
            yield self._row(self._run.status(stream), names, width - names - _FIXED_WIDTH)
        if len(self._streams) > room:
            yield f"and {len(self._streams) - room:,} more"
        counts = self._run.counts()
        always = ("sent", "received")
        tally = (f"{count:,} {name}" for name, count in counts.items() if count or name in always)
        yield self._paint(f"{now / 1e9:.1f} s: {', '.join(tally)}"[: width - 1], 2)

    def _row(self, status: StreamStatus, names: int, width: int) -> str:
        name = status.gocb_ref
        last = self._values.get(name)
        if last is None or last[0] is not status.values or last[1] != width:
            last = self._values[name] = status.values, width, show_leaves(status.values, width)
        if len(name) > names:
            name = f"{name[: names // 2 - 1]}..{name[names // 2 + 1 - names :]}"
        st_num, sq_num = ("-", "-") if status.st_num is None else (status.st_num, status.sq_num)
        way = "out" if status.simulated else "in "
        health = self._paint(f"{status.health:<8}", _COLOURS[status.health])
        return f"{printable(name):<{names}} {way} {st_num:>7} {sq_num:>7} {health} {last[2]}"

    def _paint(self, text: str, code: int) -> str:
        return f"\x1b[{code}m{text}\x1b[0m" if self._coloured else text

    def _write(self) -> None:
        while (text := self._texts.get()) is not None:
            with suppress(OSError):
                self._console.file.write(text)
                self._console.file.flush()

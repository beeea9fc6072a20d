"""The console with no screen: commands come from standard input, one a line."""

import codecs
import math
import os
import queue
import threading
from collections.abc import Iterable, Iterator
from contextlib import suppress

from goosesim.cli.console.bench import Bench, Reply
from goosesim.cli.console.controls import Controls
from goosesim.cli.console.recorder import Recorder
from goosesim.cli.console.session import BAD_INPUT, Request, conclude, opened, show_error, stops
from goosesim.cli.console.vocabulary import name_of
from goosesim.cli.terminal.findings import show_findings
from goosesim.cli.terminal.printing import make_console
from goosesim.cli.terminal.trace import trace_to
from goosesim.wording import printable

_READ_AHEAD = 1000  # lines
_IDLE_SECONDS = 0.1  # between two looks for Ctrl-C


def follow(request: Request, lines: Iterable[str]) -> int:
    """Returns the exit status. A wrong line does not stop the rest, but must not pass in CI."""
    scenario, recorder = request.load(), Recorder(request.trace)
    script = _Script(request, lines)
    recorder.echo = trace_to(script.answers)
    with (
        stops() as stop,
        opened(scenario, request._replace(pace=math.inf), recorder, stop) as bench,
    ):
        script.play(bench, stop)
    status = conclude(bench, request, stop.is_set())
    return BAD_INPUT if script.had_errors and not stop.is_set() else status


def standard_input() -> Iterator[str]:
    """Each line as soon as it is whole. `sys.stdin` has a lock, which a thread may not die in."""
    decoder, text = None, ""
    with suppress(OSError):  # it is closed
        while chunk := os.read(0, 1 << 16):
            decoder = decoder or codecs.getincrementaldecoder(_encoding(chunk))("replace")
            lines = (text + decoder.decode(chunk)).replace("\r\n", "\n").replace("\r", "\n")
            *whole, text = lines.split("\n")
            yield from whole
    yield text


def _encoding(start: bytes) -> str:
    return "utf-16" if start[:2] in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE) else "utf-8-sig"


class _Script:
    """A thread waits for the lines, since frames on a wire must go on meanwhile."""

    def __init__(self, request: Request, lines: Iterable[str]) -> None:
        self.had_errors = False
        self.answers = make_console(stderr=request.takes_standard_output)
        self._errors = make_console(stderr=True)
        self._number = 0
        self._lines: queue.Queue[str] = queue.Queue(_READ_AHEAD)
        threading.Thread(target=self._read, args=(lines,), daemon=True).start()

    def play(self, bench: Bench, stop: threading.Event) -> None:
        controls = Controls(bench, has_screen=False)
        bench.begin()
        while not stop.is_set():
            rest = bench.proceed()
            show_findings(self._errors, bench.run.warnings())
            while bench.news:
                self._tell(bench.news.pop(0))
            while not bench.goal and (line := self._next(rest)) is not None:
                if line and not line.startswith("#") and not stop.is_set():
                    if name_of(line) == "quit":
                        return
                    self._tell(controls.obey(line))
                if bench.wire or stop.is_set():
                    break

    def _next(self, patience: float) -> str | None:
        with suppress(queue.Empty):
            line = self._lines.get(timeout=min(patience, _IDLE_SECONDS))
            self._number += 1
            return line.strip()
        return None

    def _tell(self, reply: Reply) -> None:
        if reply.kind == "error":
            self.had_errors = True
            show_error(self._errors, f"standard input:{self._number}: {reply.text}")
        elif reply.kind == "answer":
            self.answers.file.write(f"{printable(reply.text)}\n")
        self.answers.file.flush()

    def _read(self, lines: Iterable[str]) -> None:
        for line in lines:
            self._lines.put(line)
        self._lines.put("quit")

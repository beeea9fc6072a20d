"""The run's side of a console that has a screen. It never waits for the screen."""

import io
import pickle
import queue
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import redirect_stderr, redirect_stdout, suppress
from multiprocessing.connection import Connection

from goosesim import Scenario
from goosesim.cli.console.bench import Bench, Goal, Reply
from goosesim.cli.console.controls import MOST_WAVES, Controls
from goosesim.cli.console.messages import Closed, Gone, Opening, Ready, Standing, Typed, Update
from goosesim.cli.console.recorder import Recorder
from goosesim.cli.console.session import Request, conclude, opened
from goosesim.cli.terminal.progress import exit_status
from goosesim.results import StreamStatus, Verdict

_UPDATE_SECONDS = 0.1
# On a wire, all work between two slices delays a frame. So it is done a little at a time.
_WIRE_SURVEY_SECONDS, _SURVEY_SECONDS = 0.0002, 0.005
_WIRE_VALUES, _VALUES = 400, 5000
_LONGEST_PRINT = 500


def serve(
    connection: Connection, scenario: Scenario, request: Request, stop: threading.Event
) -> int:
    """Returns the exit status. It prints nothing while the screen may be open."""
    recorder, link = Recorder(request.trace), _Link(connection)
    # Nothing goes on a wire until the screen has loaded.
    while (first := link.receive(_UPDATE_SECONDS)) is None and not stop.is_set():
        pass
    if not isinstance(first, Ready):
        return exit_status(passed=False, interrupted=True)
    try:
        with opened(scenario, request, recorder, stop) as bench:
            link.send(Opening(bench.run.station, bench.wire, bench.end_ns))
            printed = _Printed(bench)
            with redirect_stdout(printed), redirect_stderr(printed):
                _Server(bench, link, stop).serve(request.paused)
    finally:
        link.close()
    return conclude(bench, request, stop.is_set())


class _Link:
    """A thread does the writing, so that a screen that is stopped stops no frames."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._has_screen = False
        self._outgoing: queue.SimpleQueue[bytes | None] = queue.SimpleQueue()
        threading.Thread(target=self._write, daemon=True).start()

    def send(self, message: Opening | Update | Closed) -> None:
        self._has_screen |= isinstance(message, Opening)
        self._outgoing.put(pickle.dumps(message, pickle.HIGHEST_PROTOCOL))

    def receive(self, seconds: float) -> Ready | Typed | Gone | None:
        message: Ready | Typed | Gone | None
        try:
            message = self._connection.recv() if self._connection.poll(seconds) else None
        except (EOFError, OSError):
            message = Gone(interrupted=True)
        self._has_screen &= not isinstance(message, Gone)
        return message

    def close(self) -> None:
        """Waits until the terminal is ours again."""
        if self._has_screen:
            self.send(Closed())
        self._outgoing.put(None)
        while self._has_screen:
            self.receive(_UPDATE_SECONDS)

    def _write(self) -> None:
        with suppress(OSError):
            while (message := self._outgoing.get()) is not None:
                self._connection.send_bytes(message)


class _Printed(io.TextIOBase):
    """What a user's node prints goes among the events, and not across the screen."""

    def __init__(self, bench: Bench) -> None:
        self._bench, self._begun = bench, ""
        self.buffer = getattr(sys.stdout, "buffer", None)  # an output may be `-`

    def write(self, text: str) -> int:
        *lines, self._begun = (self._begun[:_LONGEST_PRINT] + text).split("\n")
        for line in lines:
            event = {"kind": "printed", "text": line[:_LONGEST_PRINT]}
            self._bench.recorder.note({"t_ns": self._bench.run.now_ns, **event})
        return len(text)


class _Server:
    def __init__(self, bench: Bench, link: _Link, stop: threading.Event) -> None:
        self._bench, self._run, self._link, self._stop = bench, bench.run, link, stop
        self._controls = Controls(bench, has_screen=True)
        self._is_ready = False
        self._due = 0.0
        self._survey: Iterator[bool] = iter(())
        self._surveyed_at: int | None = None
        self._counts: dict[str, int] = {}
        self._faults = 0
        # What the screen has been told of each, and what it has yet to be told.
        self._told: dict[str | int, object] = {}
        self._statuses: dict[str, StreamStatus] = {}
        self._verdicts: dict[int, Verdict] = {}

    def serve(self, paused: bool) -> None:
        bench, has_drawn = self._bench, False
        for ref in self._run.station.charted[:MOST_WAVES]:
            bench.recorder.watch(ref)
        bench.begin()
        if wire := bench.wire:  # the screen hides what was printed before it opened
            for finding in wire.findings:
                self._note_warning(finding.message)
            for name in wire.unjudged:
                self._note_warning(f"Cannot be judged here: {name}")
        while not self._stop.is_set():
            rest = bench.proceed()
            if not self._look_around():
                rest = 0
            if self._is_ready and time.monotonic() >= self._due:
                self._update()
            match self._link.receive(min(rest, _UPDATE_SECONDS)):
                case Ready():
                    if not has_drawn and not paused and bench.state == "paused":
                        bench.aim(Goal(bench.end_ahead))  # not before anyone can see it
                    self._is_ready = has_drawn = True
                case Typed(line):
                    reply = self._controls.obey(line)
                    # The last stays on the screen, and a failure says more than the reply.
                    bench.news.insert(0 if self._run.failure else len(bench.news), reply)
                    self._due, self._surveyed_at = 0, None
                case Gone(interrupted):
                    if interrupted:
                        self._stop.set()
                    return

    def _look_around(self) -> bool:
        """Reads streams and verdicts for a short while. True if there is no more to read."""
        allowed = _WIRE_SURVEY_SECONDS if self._bench.wire else _SURVEY_SECONDS
        deadline = time.perf_counter() + allowed
        if not next(self._survey, False):
            is_wanted = self._is_ready and time.monotonic() >= self._due - _UPDATE_SECONDS / 2
            if not is_wanted or self._surveyed_at == self._run.now_ns:
                return True
            self._survey, self._surveyed_at = self._read_all(), self._run.now_ns
        return all(time.perf_counter() < deadline for _ in self._survey)

    def _read_all(self) -> Iterator[bool]:
        run, told = self._run, self._told
        for index, verdict in enumerate(run.verdicts()):
            # The detail of one that has failed stays as it is, and its responses go on.
            gist = verdict, verdict.responses.count if verdict.responses else 0
            if told.get(index) != gist:
                told[index], self._verdicts[index] = gist, verdict
        yield True
        for name in run.station.streams:
            status = self._bench.status(name)._replace(refs=(), values=())
            if told.get(name) != status:
                told[name] = self._statuses[name] = status
            yield True
        for finding in run.warnings():
            self._note_warning(finding.message)
            self._bench.news.append(Reply(f"warning: {finding.message}", "error"))
        yield True
        self._counts = self._counts if self._bench.has_ended else run.counts()
        self._faults = len(run.faults())

    def _note_warning(self, text: str) -> None:
        self._bench.recorder.note({"t_ns": self._run.now_ns, "kind": "warning", "text": text})

    def _update(self) -> None:
        bench, recorder = self._bench, self._bench.recorder
        standing = Standing(
            self._run.now_ns, bench.state, bench.pace, bench.is_behind, self._counts, self._faults
        )
        values = recorder.take_changes(_WIRE_VALUES if bench.wire else _VALUES)
        statuses, waves = list(self._statuses.values()), recorder.take_waves()
        events, unlisted = recorder.take_events()
        self._link.send(
            Update(standing, values, statuses, self._verdicts, waves, events, unlisted, bench.news)
        )
        self._statuses, self._verdicts, bench.news = {}, {}, []
        self._is_ready = False
        self._due = time.monotonic() + (0 if recorder.has_changes else _UPDATE_SECONDS)

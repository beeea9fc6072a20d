"""From the command's options to a bench, and from the bench to a summary and an exit status."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, NamedTuple

from rich.console import Console

import goosesim
from goosesim.cli import options
from goosesim.cli.console.bench import Bench
from goosesim.cli.console.recorder import Recorder
from goosesim.cli.terminal.live_summary import (
    show_live_result,
    show_playback,
    show_start,
    show_unjudged,
)
from goosesim.cli.terminal.printing import STANDARD_OUTPUT, make_console, safe
from goosesim.cli.terminal.progress import exit_status, stop_requests
from goosesim.cli.terminal.run_summary import show_result, show_verdicts
from goosesim.results import LiveResult
from goosesim.wording import show_time

BAD_INPUT = 2
OUTPUTS = ("pcap", "events", "labels", "report", "json", "junit")


class Request(NamedTuple):
    file: str
    start: dict[str, Any]  # the keywords of `Scenario.start`
    nodes: list[Path] | None = None
    settings: list[str] | None = None
    pace: float = 1
    paused: bool = False
    trace: bool = False
    quiet: bool = False

    def load(self) -> "goosesim.Scenario":
        return options.scenario(self.file, self.nodes, self.settings)

    @property
    def takes_standard_output(self) -> bool:
        return any(self.start.get(name) == STANDARD_OUTPUT for name in OUTPUTS)


class _StoppedError(Exception):
    """Passes through the run's `with`, so that its result says that it was interrupted."""


@contextmanager
def stops() -> Iterator[threading.Event]:
    """Ctrl-C, SIGTERM and a connection that drops all set the event."""
    with stop_requests() as stop:
        hang_up = getattr(signal, "SIGHUP", None)
        if hang_up is None or signal.getsignal(hang_up) != signal.SIG_DFL:
            yield stop
            return
        signal.signal(hang_up, lambda *_: stop.set())
        try:
            yield stop
        finally:
            signal.signal(hang_up, signal.SIG_DFL)


@contextmanager
def opened(
    scenario: "goosesim.Scenario", request: Request, recorder: Recorder, stop: threading.Event
) -> Iterator[Bench]:
    """However it ends, the run's files are completed."""
    given, notices = request.start, make_console(stderr=True)
    _rehearse()
    with suppress(_StoppedError), scenario.start(**given, on_event=recorder) as run:
        # Whoever stands at a wire decides when to stop, whatever the scenario's duration.
        has_own_end = given.get("capture") or (run.station.duration_ns and not run.wire)
        end = run.duration_ns if given.get("duration") or has_own_end else None
        bench = Bench(run, recorder, end, request.pace)
        if bench.wire:
            show_start(notices, bench.wire._replace(duration_ns=end))
        yield bench
        if stop.is_set() and not bench.has_ended:
            raise _StoppedError


def conclude(bench: Bench, request: Request, stopped: bool) -> int:
    """Prints what `run` would, and returns the exit status."""
    result = bench.run.result()
    aside = request.takes_standard_output or bench.took_standard_output
    console = make_console(quiet=request.quiet, stderr=aside)
    if isinstance(result, LiveResult):
        show_live_result(console, result)
        if request.quiet:
            show_unjudged(make_console(stderr=True), result, only_awaited=True)
    elif request.start.get("capture"):
        show_playback(console, result)
    else:
        show_result(console, result)
    if request.quiet and not all(verdict.passed for verdict in result.expectations):
        show_verdicts(make_console(stderr=True), result, only_failed=True)
    if result.expectations and (end := bench.end_ahead) and not stopped and not result.failure:
        early = f"The run was ended at {show_time(bench.run.now_ns)} of {show_time(end)}"
        console.print(safe(f"{early}. The rest is not judged.", "yellow"))
    for what, name in (("Capture", "pcap"), ("Report", "report")):
        if request.start.get(name) not in (None, STANDARD_OUTPUT):
            console.print(safe(f"{what}: {request.start[name]}"), soft_wrap=True)
    if result.failure:
        raise goosesim.InputError(result.failure)
    return exit_status(result.passed, stopped)


def show_error(console: Console, error: object) -> None:
    console.print(safe("error: ", "bold red") + safe(error), soft_wrap=True)


def _rehearse() -> None:
    """A first change loads code, for tens of milliseconds. Frames and keys would wait for it."""
    node = {"name": "GGIO1", "data": {"Ind1.stVal": "BOOLEAN"}}
    ied = {"name": "A", "ldevices": [{"inst": "LD0", "nodes": [node]}]}
    with goosesim.load({"ieds": [ied]}).start() as run:
        run.set({"ALD0/LLN0.Mod.stVal": "test"})
        run.add_fault("loss", probability=0.5)
        run.run_until("ALD0/GGIO1.Ind1.stVal", within="0 s")

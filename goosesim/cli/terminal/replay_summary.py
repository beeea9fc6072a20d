"""What is said before, during and after a replay."""

import threading
from contextlib import suppress

from rich.console import Console

from goosesim import Progress
from goosesim.cli.terminal.findings import show_findings
from goosesim.cli.terminal.named_values import one_line
from goosesim.cli.terminal.printing import make_console, safe
from goosesim.results import Replay, ReplayPlan, Severity
from goosesim.wording import counted, show_time, some

_REDRAW_SECONDS = 0.5


class ReplayView:
    """A context in which a thread draws the progress, so that a paused terminal stops no frames."""

    def __init__(self, console: Console, quiet: bool) -> None:
        self._console, self._notices, self._quiet = console, make_console(stderr=True), quiet
        self._progress: Progress | None = None
        self._told = 0  # findings
        self._is_over, self._screen = threading.Event(), threading.Lock()
        self._is_drawn = False
        self._drawer = threading.Thread(target=self._draw, daemon=True)

    def __enter__(self) -> None:
        if self._notices.is_terminal and not (self._quiet or self._notices.is_dumb_terminal):
            self._drawer.start()

    def __exit__(self, *_: object) -> None:
        self._is_over.set()
        if self._drawer.is_alive():
            self._drawer.join()
        self._erase()

    def show_plan(self, plan: ReplayPlan) -> None:
        """What goes on a real wire is told even to those who asked for quiet."""
        notices, self._told = self._notices, len(plan.findings)
        what = f"{counted(plan.frames, 'frame')} on {plan.interface}"
        opening = f"Replaying {what} for {show_time(plan.duration_ns)}"
        with self._screen:
            self._erase()
            if plan.simulation_flag:
                notices.print(safe(f"{opening}. Frames carry the simulation flag.", "bold"))
            else:
                warning = "Frames get NO simulation flag: real devices will act on them."
                notices.print(safe(f"{opening}. {warning}", "bold red"))
            if plan.streams:
                names = some(map(one_line, plan.streams))
                notices.print(safe(f"{counted(len(plan.streams), 'stream')}: {names}"))
            shown = (f for f in plan.findings if not self._quiet or f.severity is not Severity.INFO)
            show_findings(notices, shown)

    def show_progress(self, progress: Progress) -> None:
        self._progress = progress

    def show_result(self, result: Replay) -> None:
        troubles = result.findings[self._told :]
        if self._quiet:
            return show_findings(
                self._notices, (f for f in troubles if f.severity is Severity.ERROR)
            )
        console = self._console
        counts = f"{result.sent:,} of {counted(result.frames, 'frame')} sent on {result.interface}"
        counts += f", {result.unsent:,} unsent" * bool(result.unsent)
        if left_out := sum(result.left_out.values()):
            counts += f"; {left_out:,} more in the capture left out"
        console.print(safe(counts + ", when interrupted" * result.interrupted, "bold"))
        if lateness := result.lateness.to_json():
            figures = (f"{name} {show_time(lateness[name])}" for name in ("median", "p99", "max"))
            console.print(safe(f"Frames left late by: {', '.join(figures)}"))
        return show_findings(console, troubles)

    def _draw(self) -> None:
        while not self._is_over.wait(_REDRAW_SECONDS):
            if progress := self._progress:
                text = f"{one_line(progress.task)}: {progress.note}"
                if progress.total:
                    text += f", {progress.done / 1e9:.1f} of {progress.total / 1e9:.1f} s"
                with self._screen:
                    self._write(f"\r{text[1 - self._notices.width :]}\x1b[K")
                    self._is_drawn = True

    def _erase(self) -> None:
        if self._is_drawn:
            self._write("\r\x1b[K")
            self._is_drawn = False

    def _write(self, text: str) -> None:
        with suppress(OSError):
            self._notices.file.write(text)
            self._notices.file.flush()

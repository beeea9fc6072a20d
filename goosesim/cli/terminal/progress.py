"""A progress bar that appears only once the work has proved long, and Ctrl-C as a request."""

import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from goosesim import Progress
from goosesim.wording import printable

if TYPE_CHECKING:
    from rich.progress import Progress as Bar

_INTERRUPTED = 130
_PATIENCE_SECONDS = 0.7
_SAME_REQUEST_SECONDS = 0.5


def exit_status(passed: bool, interrupted: bool) -> int:
    return _INTERRUPTED if interrupted else 0 if passed else 1


@contextmanager
def progress_bar(hidden: bool) -> Iterator[Callable[[Progress], None] | None]:
    """Yields what a call takes as its `on_progress`."""
    if hidden or not sys.stderr.isatty():
        yield None
        return
    began, task = time.monotonic(), None
    bar: Bar | None = None

    def update(progress: Progress) -> None:
        nonlocal bar, task
        if time.monotonic() - began < _PATIENCE_SECONDS:
            return
        bar = bar or _start_bar()
        if progress.task != task:
            task = progress.task
            for earlier in bar.task_ids:
                bar.remove_task(earlier)
            bar.add_task(printable(task)[:24], total=progress.total, note="")
        bar.update(bar.task_ids[0], completed=progress.done, note=progress.note)

    try:
        yield update
    finally:
        if bar:
            bar.stop()


def _start_bar() -> "Bar":
    from rich import progress

    from goosesim.cli.terminal.printing import make_console

    bar = progress.Progress(
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(bar_width=24),
        progress.TaskProgressColumn(),
        progress.TimeRemainingColumn(),
        progress.TextColumn("{task.fields[note]}", markup=False),
        console=make_console(stderr=True),
        transient=True,
        redirect_stdout=False,
    )
    bar.start()
    return bar


@contextmanager
def stop_requests() -> Iterator[threading.Event]:
    """Ctrl-C sets the event, so that work stops where its files are whole. A second one aborts.

    One that follows at once is the same request: `timeout` and `sudo` may pass a signal on twice.
    """
    asked, asked_at = threading.Event(), 0.0

    def ask(number: int, _: object) -> None:
        nonlocal asked_at
        if not asked_at:
            asked_at = time.monotonic()
            asked.set()
        elif number == signal.SIGINT and time.monotonic() - asked_at > _SAME_REQUEST_SECONDS:
            raise KeyboardInterrupt

    previous = {number: signal.signal(number, ask) for number in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield asked
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)

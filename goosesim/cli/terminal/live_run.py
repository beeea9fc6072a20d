"""What the terminal shows while a run is on a real wire."""

from collections.abc import Callable
from contextlib import closing, suppress

from rich.console import Console

from goosesim import InputError, Progress, Run
from goosesim.cli.terminal.live_summary import show_live_result, show_start, show_unjudged
from goosesim.cli.terminal.live_table import LiveTable
from goosesim.cli.terminal.printing import make_console
from goosesim.results import LiveResult


def watch(start: Callable[..., Run], console: Console, hidden: bool) -> LiveResult:
    """Takes a run to its end. `start` lacks only its `on_progress`."""
    # What goes on a real wire is told even to those who asked for quiet.
    notices = make_console(stderr=True)

    def redraw(progress: Progress) -> None:
        table.update(int(progress.done))
        console.file.flush()

    with start(on_progress=redraw) as run:
        assert run.wire
        show_start(notices, run.wire)
        # What happened on a real wire cannot be run again. The result tells of a failure.
        with closing(LiveTable(notices, run, hidden)) as table, suppress(InputError):
            run.advance()
    result = run.result()
    assert isinstance(result, LiveResult)
    show_live_result(console, result)
    if console.quiet:
        show_unjudged(notices, result, only_awaited=True)
    return result

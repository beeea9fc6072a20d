"""Two processes: this one draws, and its child owns the run, its files and the exit status."""

import multiprocessing
import os
import sys
import threading
from contextlib import suppress
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess
from typing import Any

from goosesim import InputError
from goosesim.cli.console.messages import Gone, Ready
from goosesim.cli.console.session import BAD_INPUT, Request, show_error, stops
from goosesim.cli.terminal.printing import make_console, safe
from goosesim.cli.terminal.progress import exit_status

_NICENESS = 3
_PATIENCE_SECONDS = 3
_LOOK_SECONDS = 0.1


def open_screen(request: Request) -> int:
    """Returns the exit status."""
    if request.takes_standard_output and sys.stdout.isatty():
        raise InputError("the screen is in the way of standard output: name a file, or use a pipe")
    ours, child = start_run(request)
    os.dup2(2, 1)  # the screen is drawn on standard error, but measured on standard output
    with stops() as stop:
        interrupted = True
        try:
            interrupted = _draw(ours, child, stop)
        finally:
            with suppress(OSError):
                ours.send(Gone(interrupted))
            status = _wait_for(child, stop)
    return status


def start_run(request: Request) -> tuple[Connection, BaseProcess]:
    """Call it before any thread exists. Told that the screen is `Ready`, it sends an `Opening`."""
    # A fork is quicker, and keeps a file that was named as /dev/fd/N.
    context: Any = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
    ours, theirs = context.Pipe()
    child = context.Process(target=_own_the_run, args=(theirs, ours, request))
    child.start()
    theirs.close()
    return ours, child


def _own_the_run(connection: Connection, other_end: Connection, request: Request) -> None:
    from goosesim.cli.console.serving import serve

    other_end.close()  # or else the screen's death would go unnoticed
    try:
        scenario = request.load()
        with stops() as stop:
            status = serve(connection, scenario, request, stop)
    except KeyboardInterrupt:
        status = exit_status(passed=False, interrupted=True)
    except (InputError, OSError) as error:
        with suppress(OSError):  # the terminal may have gone
            show_error(make_console(stderr=True), error)
        status = BAD_INPUT
    sys.exit(status)


def _draw(connection: Connection, child: BaseProcess, stop: threading.Event) -> bool:
    """True unless the user quit in the ordinary way."""
    from goosesim.cli.console.screen.app import ConsoleApp

    with suppress(OSError):
        connection.send(Ready())
    while not connection.poll(_LOOK_SECONDS):
        if stop.is_set():
            child.terminate()
            return True
    try:
        opening = connection.recv()
    except (EOFError, OSError):  # the child has said why
        return True
    if opening.wire and hasattr(os, "nice"):
        os.nice(_NICENESS)  # if there are too few cores, frames come first
    return not ConsoleApp(connection, opening, stop).run()


def _wait_for(child: BaseProcess, stop: threading.Event) -> int:
    child.join(_PATIENCE_SECONDS)
    if child.exitcode is None:
        with suppress(OSError):
            waiting = "Waiting for the run to end. Ctrl-C twice breaks off a node that is stuck."
            make_console(stderr=True).print(safe(waiting, "dim"))
    while child.exitcode is None:
        with suppress(KeyboardInterrupt):  # the child gets it too
            child.join()
    if child.exitcode < 0 and not stop.is_set():
        raise InputError(f"the run's process was killed by signal {-child.exitcode}")
    return exit_status(passed=False, interrupted=True) if child.exitcode < 0 else child.exitcode

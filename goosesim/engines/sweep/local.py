"""Workers on this computer.

The standard pools will not do: one hangs when a worker dies, the other gives up all its work, and
neither can stop a run that is under way.
"""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection, wait
from typing import Self

from goosesim.engines.sweep.batch import Batch, Outcome, run_batch

_MOST_ON_WINDOWS = 61  # it cannot wait for more pipes at once


def usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class LocalWorkers:
    """A context. Processes start when there is work for them, and end with it."""

    batch_seconds = 0.2

    def __init__(self, jobs: int | None = None) -> None:
        self._jobs = jobs or usable_cores()
        if sys.platform == "win32":
            self._jobs = min(self._jobs, _MOST_ON_WINDOWS)
        self._processes: dict[Connection, multiprocessing.Process] = {}
        self._busy: dict[Connection, Batch] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for pipe in list(self._processes):
            self._end(pipe)

    def capacity(self) -> int:
        return self._jobs

    def submit(self, batch: Batch) -> None:
        pipe = next((p for p in self._processes if p not in self._busy), None) or self._start()
        self._busy[pipe] = batch
        with suppress(OSError):  # it has died, as `collect` will find
            pipe.send(batch)

    def collect(self, timeout: float) -> list[tuple[Batch, Outcome | None]]:
        ready = wait(list(self._busy), timeout)
        ended = [p for p in self._busy if p in ready or not self._processes[p].is_alive()]
        return [(self._busy.pop(pipe), self._receive(pipe)) for pipe in ended]

    def _receive(self, pipe: Connection) -> Outcome | None:
        with suppress(EOFError, OSError):
            if pipe.poll():
                outcome: Outcome = pipe.recv()
                return outcome
        self._end(pipe)
        return None

    def _start(self) -> Connection:
        ours, theirs = multiprocessing.Pipe()
        process = multiprocessing.Process(target=_serve, args=(theirs,), daemon=True)
        with theirs, _interrupts_held():
            process.start()
            self._processes[ours] = process
        return ours

    def _end(self, pipe: Connection) -> None:
        process = self._processes.pop(pipe)
        process.kill()
        process.join()
        pipe.close()


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """Ctrl-C reaches the workers too. One that is still starting must not die of it, noisily."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    if multiprocessing.get_start_method() != "fork":
        from multiprocessing import resource_tracker

        resource_tracker.ensure_running()  # which would otherwise lift the hold as it starts
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _serve(pipe: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    with suppress(EOFError, ConnectionError):
        while True:
            pipe.send(run_batch(pipe.recv()))


def _end_with_parent() -> None:
    """Even if that is killed outright, and this is in the middle of a long run."""
    parent = multiprocessing.parent_process()
    assert parent
    parent.join()
    os._exit(1)

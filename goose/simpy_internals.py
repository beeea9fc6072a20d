"""All that relies on SimPy's private attributes. pyproject.toml bounds its version for that reason.

SimPy's public calls make an event for every wait, which costs a third of a frame. They also cannot
move the time on without an event, or take an event off the queue.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from operator import attrgetter
from typing import Any

import simpy

Entry = tuple[int, float, int, simpy.Event]  # its time, rank and serial number come first


class OpenEnvironment(simpy.Environment):
    """An environment whose time is an integer, and whose queue can be reached."""

    _now: int
    # It is read several times for each frame, and this getter needs no Python call.
    now: int = property(attrgetter("_now"))  # type: ignore[assignment]

    def __init__(self) -> None:
        super().__init__()
        queue: Any = self._queue
        self.heap: list[Entry] = queue
        self.serials: Iterator[int] = self._eid

    def skip_to(self, due: int) -> bool:
        """Moves the time on, unless something else is to happen by then."""
        if due >= self.peek():
            return False
        self._now = due
        return True

    def triggered_event(self, value: object = None) -> simpy.Event:
        """An event that has succeeded, and can be put on the heap any number of times."""
        event = simpy.Event(self)
        event._ok, event._value = True, value
        return event

    @contextmanager
    def process_kept(self) -> Iterator[None]:
        """For a process that steps the environment itself, and must be the active one after."""
        active = self._active_proc
        try:
            yield
        finally:
            self._active_proc = active

"""All that relies on SimPy's private attributes. pyproject.toml bounds its version for that reason.

SimPy's public calls make an event for every wait, and keep books each time that a process resumes.
Together that costs as much as a frame. They also cannot move the time on without an event, or take
an event off the queue.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from heapq import heappop
from itertools import repeat
from typing import Any

import simpy

Entry = tuple[int, float, int, simpy.Event]  # its time, rank and serial number come first


class Alarm(simpy.Event):
    """An event that has succeeded, and can be put on the heap any number of times.

    Resuming `process` must do what its callbacks do, and leave them as they are.
    """

    process: Iterator[object]

    def __init__(self, env: simpy.Environment, value: object = None) -> None:
        super().__init__(env)
        self._ok, self._value = True, value


class OpenEnvironment(simpy.Environment):
    """An environment whose time is an integer, and whose queue can be reached."""

    __slots__ = ("now",)  # in place of SimPy's property: it is read several times for each frame
    now: int

    def __init__(self) -> None:
        super().__init__()
        queue: Any = self._queue
        self.heap: list[Entry] = queue
        self.serials: Iterator[int] = self._eid

    def steps(self, count: int) -> None:
        """As so many calls of `step`, with a short cut for alarms. The heap must not run empty."""
        heap: list[Any] = self.heap
        for _ in repeat(None, count):
            if type(heap[0][3]) is Alarm:
                self.now, _, _, alarm = heappop(heap)
                next(alarm.process)
            else:
                self.step()

    def skip_to(self, due: int) -> bool:
        """Moves the time on, unless something else is to happen by then."""
        if due >= self.peek():
            return False
        self.now = due
        return True

    def triggered_event(self) -> simpy.Event:
        """An event that has succeeded, and is not yet on the heap."""
        event = simpy.Event(self)
        event._ok, event._value = True, None
        return event

    @contextmanager
    def process_kept(self) -> Iterator[None]:
        """For a process that steps the environment itself, and must be the active one after."""
        active = self._active_proc
        try:
            yield
        finally:
            self._active_proc = active


OpenEnvironment._now = vars(OpenEnvironment)["now"]  # SimPy's name for the same slot

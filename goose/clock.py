"""Time in SimPy: integer nanoseconds, and a fixed order for what happens in one instant."""

from collections.abc import Callable, Generator
from enum import IntEnum
from heapq import heapify, heappush
from operator import attrgetter
from typing import Any, cast

import simpy
from simpy.events import EventPriority

MILLISECOND = 10**6
SECOND = 10**9


class Rank(IntEnum):
    """Who goes first within an instant. Equal ranks go in the order they were scheduled."""

    FAULT = 2  # SimPy keeps 0 and 1 for starting and ending processes
    TIMELINE = 3
    DELIVERY = 4
    NODE_TIMER = 5
    RETRANSMISSION = 6  # after every change, which makes it unnecessary
    SUPERVISION = 7  # after every frame, so one that arrives at the deadline is on time
    REPLAY = 8  # what a replayed instant has left over
    EXPECTATION = 9


class Clock(simpy.Environment):
    """A SimPy environment whose time is whole nanoseconds since instant 0."""

    _now: int
    # It is read several times for each frame, and this getter needs no Python call.
    now: int = property(attrgetter("_now"))  # type: ignore[assignment]

    def skip_to(self, due: int) -> bool:
        """Moves the time on, unless something else is to happen by then."""
        if due >= self.peek():
            return False
        self._now = due
        return True

    @property
    def alarms(self) -> int:
        return len(self._queue)

    def forget_stale_alarms(self) -> None:
        """Drops the wake-ups of timers that have moved. A peer can make any number of these."""
        self._queue[:] = [
            entry
            for entry in self._queue
            if not isinstance(timer := entry[3]._value, Timer) or timer.due == entry[0]
        ]
        heapify(self._queue)


class Timer:
    """A SimPy process that sleeps until `due`, which may move, and then calls `action`.

    Moving the time needs no interrupt: the process wakes at the old time too, and sleeps on.
    """

    __slots__ = ("_action", "_alarm", "_clock", "_rank", "due")

    def __init__(self, clock: Clock, rank: float, action: Callable[[], None]) -> None:
        self.due: int | None = None
        self._clock = clock
        self._rank = cast(EventPriority, float(rank))
        self._action = action
        # One event serves every wake-up: making one each time costs a third of a frame.
        self._alarm = simpy.Event(clock)
        self._alarm._ok, self._alarm._value = True, self
        clock.process(self._sleep())

    def set(self, due: int) -> None:
        self.due = due
        clock = self._clock
        # What `schedule` does, without its call.
        heappush(clock._queue, (due, self._rank, next(clock._eid), self._alarm))

    def cancel(self) -> None:
        self.due = None

    def _sleep(self) -> Generator[simpy.Event, Any, None]:
        alarm, clock, action = self._alarm, self._clock, self._action
        while True:
            alarm.callbacks = []
            yield alarm
            if self.due == clock._now:
                self.due = None
                action()

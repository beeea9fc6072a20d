"""Time in SimPy: integer nanoseconds, and a fixed order for what happens in one instant."""

from collections import deque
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


_SUPERVISION = cast(EventPriority, float(Rank.SUPERVISION))


class Clock(simpy.Environment):
    """A SimPy environment whose time is whole nanoseconds since instant 0."""

    _now: int
    # It is read several times for each frame, and this getter needs no Python call.
    now: int = property(attrgetter("_now"))  # type: ignore[assignment]

    def __init__(self) -> None:
        super().__init__()
        self._watched: dict[int, deque[Watchdog]] = {}  # by the instant at which to look
        self._round = simpy.Event(self)
        self._round._ok, self._round._value = True, None
        self._round.callbacks = [self._make_round]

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
        for due, watchdogs in list(self._watched.items()):
            if all(watchdog.due != due for watchdog in watchdogs):
                del self._watched[due]

        def is_wanted(due: float, event: simpy.Event) -> bool:
            if event is self._round:
                return due in self._watched
            return not isinstance(timer := event._value, Timer) or timer.due == due

        self._queue[:] = [entry for entry in self._queue if is_wanted(entry[0], entry[3])]
        heapify(self._queue)

    def _watch(self, watchdog: "Watchdog", due: int) -> None:
        watchdog.due = due
        if due in self._watched:
            self._watched[due].append(watchdog)
        else:
            self._watched[due] = deque((watchdog,))
            heappush(self._queue, (due, _SUPERVISION, next(self._eid), self._round))

    def _make_round(self, event: simpy.Event) -> None:
        event.callbacks = [self._make_round]
        now = self._now
        watchdogs = self._watched.pop(now)
        while watchdogs:
            watchdog = watchdogs.popleft()
            if watchdog.due != now:
                continue
            if watchdog.deadline > now:
                self._watch(watchdog, watchdog.deadline)
                continue
            if watchdogs:  # they wait for whatever its action brings about in this instant
                self._watched[now] = watchdogs
                heappush(self._queue, (now, _SUPERVISION, next(self._eid), event))
            watchdog.due = None
            watchdog.action()
            return


class Watchdog:
    """Calls `action` when a deadline passes that was not renewed.

    A stream's subscribers have the same deadlines, so all that are due together share one event.
    """

    __slots__ = ("_clock", "action", "deadline", "due")

    def __init__(self, clock: Clock, action: Callable[[], None]) -> None:
        self.action = action
        self.deadline = 0
        self.due: int | None = None
        self._clock = clock

    def renew(self, deadline: int) -> None:
        self.deadline = deadline
        # A later deadline needs no event: the clock looks again when the earlier one is due.
        if self.due is None or deadline < self.due:
            self._clock._watch(self, deadline)

    def cancel(self) -> None:
        self.due = None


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

"""Time in SimPy: integer nanoseconds, and a fixed order for what happens in one instant."""

import math
from collections.abc import Callable, Generator, Iterator
from contextlib import contextmanager
from enum import Enum
from heapq import heapify, heappop, heappush
from typing import Any

import simpy
from simpy.events import NORMAL, EventPriority

from goose.simpy_internals import Alarm, Entry, OpenEnvironment

MILLISECOND = 10**6
SECOND = 10**9


class Rank(float, Enum):
    """Who goes first within an instant. Equal ranks go in the order they were scheduled."""

    STOP = -1  # before all else, so a run stops short of its end
    START = 1.5  # SimPy's own events, and so users' processes, have 0 and 1
    FAULT = 2
    TIMELINE = 3
    DELIVERY = 4
    NODE_TIMER = 5
    RETRANSMISSION = 6  # after every change, which makes it unnecessary
    SUPERVISION = 7  # after every frame, so one that arrives at the deadline is on time
    REPLAY = 8  # what a replayed instant has left over
    LAST = 8.5  # the timeline's entries that wait for all the above
    PAUSE = 8.75
    EXPECTATION = 9


_SUPERVISION = Rank.SUPERVISION.value


class Paused(Exception):
    """Raised by `Clock.step`, where `Clock.pause` has asked for it."""


class Clock(OpenEnvironment):
    """A SimPy environment whose time is whole nanoseconds since instant 0."""

    def __init__(self) -> None:
        super().__init__()
        self.is_catching_up = False
        self.before_run: Callable[[], None] = lambda: None  # may refuse SimPy's own `run`
        self._watched: dict[int, list[Watchdog]] = {}  # by the instant at which to look
        self._round = Alarm(self)
        self._round.process = iter(self._make_round, self)  # for ever: it never returns that
        self._round.callbacks = [self._on_round]

    def schedule(
        self, event: simpy.Event, priority: EventPriority = NORMAL, delay: float = 0
    ) -> None:
        """Users write `1e6`, and the time must stay an integer."""
        if 0 < delay < 1:
            raise ValueError(f"the time is in nanoseconds, and {delay} is less than one")
        super().schedule(event, priority, round(delay))

    def run(self, until: float | simpy.Event | None = None) -> Any:
        self.before_run()
        return super().run(until)

    @contextmanager
    def pause(self, due: int, rank: Rank) -> Iterator[None]:
        """Within it, `step` raises Paused on coming to that point."""
        event = self.triggered_event()
        event.callbacks = [_raise_paused]
        entry = due, rank.value, next(self.serials), event
        heappush(self.heap, entry)
        try:
            yield
        finally:
            if not event.processed:
                self.heap.remove(entry)
                heapify(self.heap)

    def catch_up(self, rank: Rank) -> None:
        """Takes what the timers have left of this instant, up to and including `rank`.

        Users' processes go on waiting, since one of them may be the caller.
        """
        heap, waiting = self.heap, list[Entry]()
        was_catching_up, self.is_catching_up = self.is_catching_up, True
        try:
            with self.process_kept():
                while heap and heap[0][:2] <= (self.now, rank):
                    if _must_wait(heap[0]):
                        waiting.append(heappop(heap))
                    else:
                        self.step()
        finally:
            self.is_catching_up = was_catching_up
            for entry in waiting:
                heappush(heap, entry)

    @property
    def alarms(self) -> int:
        return len(self.heap)

    def forget_stale_alarms(self) -> None:
        """Drops the wake-ups of timers that have moved. A peer can make any number of these."""
        for due, watchdogs in list(self._watched.items()):
            if all(watchdog.due != due for watchdog in watchdogs):
                del self._watched[due]

        def is_wanted(due: float, event: simpy.Event) -> bool:
            if event is self._round:
                return due in self._watched
            return not isinstance(timer := event.value, Timer) or timer.due == due

        self.heap[:] = [entry for entry in self.heap if is_wanted(entry[0], entry[3])]
        heapify(self.heap)

    def _watch(self, watchdog: "Watchdog", due: int) -> "list[Watchdog]":
        """Returns all that are looked at then."""
        watchdog.due = due
        if (watchdogs := self._watched.get(due)) is None:
            watchdogs = self._watched[due] = []
            heappush(self.heap, (due, _SUPERVISION, next(self.serials), self._round))
        watchdogs.append(watchdog)
        return watchdogs

    def _on_round(self, event: simpy.Event) -> None:
        event.callbacks = [self._on_round]
        self._make_round()

    def _make_round(self) -> None:
        now = self.now
        waiting = self._watched.pop(now)
        watchdogs = iter(waiting)
        later = None  # where the last one went, as the next one mostly will
        for watchdog in watchdogs:
            if watchdog.due != now:
                continue
            deadline = watchdog.deadline
            if deadline is later:  # one object for a stream's subscribers; equal ones go on below
                watchdog.due = deadline
                waiting.append(watchdog)
            elif deadline > now:
                later, waiting = deadline, self._watch(watchdog, deadline)
            else:
                # The rest wait for whatever its action brings about in this instant.
                if rest := list(watchdogs):
                    self._watched[now] = rest
                    heappush(self.heap, (now, _SUPERVISION, next(self.serials), self._round))
                watchdog.cancel()
                watchdog.action()
                return


class _TimerProcess(simpy.Process):
    pass


def _raise_paused(_: simpy.Event) -> None:
    raise Paused


def _must_wait(entry: Entry) -> bool:
    _, rank, _, event = entry
    if rank > NORMAL:
        return event.callbacks == [_raise_paused]
    resumed = (getattr(callback, "__self__", None) for callback in event.callbacks)
    return not any(isinstance(each, _TimerProcess) for each in (event, *resumed))


class Watchdog:
    """Calls `action` when a deadline passes that was not renewed.

    A stream's subscribers have the same deadlines, so all that are due together share one event.
    A `deadline` that is not before `due` needs no new event, and may simply be assigned: the clock
    looks again when it is due.
    """

    __slots__ = ("_clock", "action", "deadline", "due")

    def __init__(self, clock: Clock, action: Callable[[], None]) -> None:
        self.action = action
        self.deadline = 0
        self.due = math.inf
        self._clock = clock

    def renew(self, deadline: int) -> None:
        self.deadline = deadline
        if deadline < self.due:
            self._clock._watch(self, deadline)

    def cancel(self) -> None:
        self.due = math.inf


class Timer:
    """A SimPy process that sleeps until `due`, which may move, and then calls `action`.

    Moving the time needs no interrupt: the process wakes at the old time too, and sleeps on.
    """

    __slots__ = ("_action", "_alarm", "_clock", "_rank", "due")

    def __init__(self, clock: Clock, rank: float, action: Callable[[], None]) -> None:
        self.due: int | None = None
        self._clock = clock
        self._rank = float(rank)
        self._action = action
        # One event serves every wake-up: making one each time costs a third of a frame.
        self._alarm = Alarm(clock, self)
        self._alarm.process = process = self._sleep()
        _TimerProcess(clock, process)

    def set(self, due: int) -> None:
        self.due = due
        clock = self._clock
        # What `schedule` does, without its call.
        heappush(clock.heap, (due, self._rank, next(clock.serials), self._alarm))

    def is_next(self) -> bool:
        """Whether nothing would go before it, were it set to now."""
        clock = self._clock
        return not (clock.heap and clock.heap[0] < (clock.now, self._rank, math.inf))

    def cancel(self) -> None:
        self.due = None

    def _sleep(self) -> Generator[simpy.Event, Any, None]:
        alarm, clock, action = self._alarm, self._clock, self._action
        while True:
            if alarm.callbacks is None:  # SimPy's `step` has taken them
                alarm.callbacks = []
            yield alarm
            if self.due == clock.now:
                self.due = None
                action()

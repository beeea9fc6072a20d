"""Many small events behind one timer."""

import itertools
from heapq import heappop, heappush
from typing import Any, Protocol

from goose.clock import Clock, Rank, Timer

_LONGEST_RUN = 30  # events, after which the clock gets a turn, so that a run can be stopped


class _Action(Protocol):
    def __call__(self, subject: Any, now: int, /) -> None: ...


class Agenda:
    """Calls actions in the order of their times, and then of their entry.

    If it `hurries`, it moves the clock on by itself while nothing else is due, which is much
    quicker under load. A clock that follows real time cannot allow that.
    """

    def __init__(self, clock: Clock, hurries: bool = False) -> None:
        self._clock = clock
        self._hurries = hurries
        self._entries: list[tuple[int, int, _Action, Any]] = []
        self._order = itertools.count()
        # Before any bus in an instant, whatever else that carries: a delayed frame is the older.
        self._timer = Timer(clock, Rank.DELIVERY - 0.5, self._run)
        self._running = False

    def at(self, due: int, action: _Action, subject: Any) -> None:
        heappush(self._entries, (due, next(self._order), action, subject))
        if not self._running and (self._timer.due is None or due < self._timer.due):
            self._timer.set(due)

    def _run(self) -> None:
        entries, clock = self._entries, self._clock
        now, allowance = clock.now, _LONGEST_RUN if self._hurries else 0
        self._running = True
        while entries:
            due = entries[0][0]
            if due > now:
                if not allowance or not clock.skip_to(due):
                    self._timer.set(due)
                    break
                now, allowance = due, allowance - 1
            _, _, action, subject = heappop(entries)
            action(subject, now)
        self._running = False

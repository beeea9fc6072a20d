"""Holding a run's clock to real time."""

import time
from collections.abc import Callable, Iterator

from bus.interface import Interface
from goose.clock import MILLISECOND, SECOND, Clock
from goosesim.engines.simulation.transfer_times import TransferTimes

TICK = 100 * MILLISECOND
TOO_LATE = 10 * MILLISECOND
_LAST_CHANCE = 2 * SECOND  # after the end, for a run that is behind to catch up
_FLOOD = 500  # frames received without a pause, after which timers no longer wait for them


class RealTime:
    """Nanoseconds since instant 0, on a monotonic clock. `start_ns` is that instant in UTC."""

    def __init__(self, lead: int) -> None:
        """Instant 0 is `lead` from now."""
        # A pause between reading the two clocks would shift every time in the capture.
        read = time.perf_counter_ns
        readings = [(read(), time.time_ns(), read()) for _ in range(3)]
        _, wall, after = min(readings, key=lambda reading: reading[2] - reading[0])
        self._origin, self.start_ns = after + lead, wall + lead

    def now(self) -> int:
        return time.perf_counter_ns() - self._origin

    def wall_clock_step(self) -> int:
        """How far the wall clock has been set on since the start."""
        before, wall, after = self.now(), time.time_ns() - self.start_ns, self.now()
        return wall - min(max(wall, before), after)


def add_lateness(lateness: TransferTimes, late: int) -> None:
    """Few distinct values spare the distribution a pause to shrink itself."""
    lateness.add(round(late, -3 if late < MILLISECOND else 2 - len(str(late))))


def pace(
    clock: Clock,
    real: RealTime,
    interface: Interface,
    take: Callable[[bytes, int], None],
    rest: Callable[[int], None],
    until: int,
    waiting: list[tuple[bytes, int]],
) -> Iterator[int]:
    """Runs `clock` up to `until`, never ahead of real time. Yields the real time every tick.

    Frames go to `take` in their place among the timers, by when the system received them. So a
    frame that came in time is in time, however long this process was kept waiting. `rest` is
    called before each sleep, with the time up to which all is done. A frame that has been read
    is in `waiting`, with its time, until its turn, which may come in a later call.
    """
    now, wall, peek, step = real.now, time.time_ns, clock.peek, clock.step
    horizon = streak = tick = 0  # all that happened on the wire before `horizon` has been taken
    if waiting:
        horizon = min(max(waiting[0][1], clock.now + 1), until)
    give_up = None
    while True:
        moment = now()
        if moment >= tick:
            yield moment
            tick = moment + TICK
            if moment >= until:
                give_up = give_up or moment + _LAST_CHANCE
                if moment >= give_up:
                    return
        if peek() < horizon:
            step()
        elif horizon >= until:
            clock.skip_to(until - 1)
            return
        elif waiting:
            clock.skip_to(horizon - 1)
            take(waiting.pop()[0], clock.now)
        elif received := interface.receive():
            frame, stamp = received
            streak += 1
            arrived = now()
            if stamp is not None and streak < _FLOOD:
                arrived -= max(wall() - stamp, 0)
            waiting.append((frame, arrived))
            horizon = min(max(horizon, arrived, clock.now + 1), until)
        else:
            streak, horizon = 0, min(max(horizon, moment), until)
            if (due := min(int(min(peek(), until)), tick)) > horizon:
                rest(horizon)
                if (pause := due - now()) > 0:
                    interface.wait(pause / SECOND)

"""When each frame is due, whatever the capture's clock did."""

import heapq
from collections.abc import Iterable, Iterator

from goose.capture.reader import Interface
from goose.clock import SECOND
from goosesim.engines.inspection.analyser import CLOCK_STEP
from goosesim.engines.live.replay.selection import Chosen, Tally

LONGEST_PAUSE = 86_400 * SECOND  # a longer one is a clock being set
_MOST_OUT_OF_ORDER = 4096  # frames, by which the file may differ from the order of time


class _Steady:
    """A clock that never goes back. A small slip is waited out, and a step is taken out."""

    def __init__(self) -> None:
        self.latest: int | None = None
        self._shift = 0

    def read(self, stamp: int, is_new_start: bool = False) -> tuple[int, bool]:
        """The time, and whether the stamp was behind."""
        time = stamp + self._shift
        if self.latest is None or time >= self.latest:
            self.latest = time
            return time, False
        if is_new_start or time < self.latest - CLOCK_STEP:
            self._shift = self.latest - stamp
        return self.latest, True


class Timetable:
    """One interface's frames keep the order of the file. Several are merged by time."""

    def __init__(self, max_gap: int | None) -> None:
        self.length = self.longest_pause = 0
        self.after_longest_pause = 0  # a frame's number
        self.backwards, self.jumps, self.shortened = Tally(), Tally(), Tally()
        self._max_gap = max_gap

    def of(self, frames: Iterable[Chosen | None]) -> Iterator[tuple[int, Chosen] | None]:
        """Each frame with its time since the first. None stands for a step that gave no frame."""
        clock, section = _Steady(), None
        for entry in self._merged(frames):
            if entry is None:
                yield None
                continue
            (part, stamp, number, chosen), before = entry, clock.latest
            time, was_behind = clock.read(stamp, is_new_start=part != section)
            section = part
            if was_behind:
                self.backwards.add(number)
            self.length += self._pause(0 if before is None else time - before, number)
            yield self.length, chosen

    def _pause(self, recorded: int, number: int) -> int:
        if recorded > LONGEST_PAUSE:
            self.jumps.add(number)
            return 0
        if self._max_gap is not None and recorded > self._max_gap:
            self.shortened.add(number)
            return self._max_gap
        if recorded > self.longest_pause:
            self.longest_pause, self.after_longest_pause = recorded, number
        return recorded

    def _merged(
        self, frames: Iterable[Chosen | None]
    ) -> Iterator[tuple[int, int, int, Chosen] | None]:
        waiting: list[tuple[int, int, int, Chosen]] = []
        clocks: dict[Interface, _Steady] = {}
        section = None
        for chosen in frames:
            if chosen is not None:
                source = chosen.interface
                if source.section != section:
                    clocks, section = {}, source.section
                if source not in clocks:
                    clocks[source] = _Steady()
                time, was_behind = clocks[source].read(chosen.stamp)
                if was_behind:
                    self.backwards.add(chosen.number)
                heapq.heappush(waiting, (source.section, time, chosen.number, chosen))
            yield heapq.heappop(waiting) if len(waiting) > _MOST_OUT_OF_ORDER else None
        while waiting:
            yield heapq.heappop(waiting)

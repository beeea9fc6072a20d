"""A value over time, in bounded memory."""

from collections import deque
from itertools import groupby
from operator import itemgetter

Point = tuple[int, float]

_PINNED_EACH_SIDE = 12


class Series:
    """Past `size` points it is thinned to each time slot's first, lowest, highest and last.

    So a spike survives however short it is, and so do the points around a `pin`.
    """

    def __init__(self, size: int) -> None:
        self.is_thinned = False
        self._size = size
        self._points: list[tuple[int, float, int]] = []  # the third orders those of one instant
        self._recent: deque[tuple[int, float, int]] = deque(maxlen=_PINNED_EACH_SIDE)
        self._pinned: set[tuple[int, float, int]] = set()
        self._to_pin = self.count = 0

    def add(self, time: int, value: float) -> None:
        point = time, value, self.count
        self.count += 1
        self._points.append(point)
        self._recent.append(point)
        if self._to_pin:
            self._to_pin -= 1
            self._pinned.add(point)
        if len(self._points) > 2 * self._size:
            self._thin()

    def pin(self) -> None:
        """Keeps every point near the present."""
        self._pinned.update(self._recent)
        self._to_pin = _PINNED_EACH_SIDE

    def points(self) -> list[Point]:
        if self.is_thinned:
            self._thin()  # or the latest stretch would look denser than the rest
        return [point[:2] for point in sorted({*self._points, *self._pinned}, key=itemgetter(2))]

    def _thin(self) -> None:
        self.is_thinned = True
        times = [point[0] for point in self._points]
        # A power of two, so that old slots nest in new ones and nothing is thinned unevenly.
        shift = ((max(times) - min(times)) * 4 // self._size).bit_length()
        kept = []
        for _, group in groupby(sorted(self._points), key=lambda point: point[0] >> shift):
            slot = sorted(group, key=itemgetter(2))
            extremes = min(slot, key=itemgetter(1)), max(slot, key=itemgetter(1))
            kept += sorted({slot[0], *extremes, slot[-1]}, key=itemgetter(2))
        self._points = kept

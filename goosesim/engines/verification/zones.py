"""Zones: sets of remaining times of the pending clocks, as difference-bound matrices.

Clocks are numbered from 1, and 0 is the present. For n - 1 clocks a zone is n * n bounds, row by
row, where entry (i, j) is the most by which clock i can outlast clock j. Zones are kept tight.
"""

import math
from collections.abc import Callable, Sequence
from functools import cache
from operator import itemgetter, le
from typing import Any

from plant import Span

Zone = list[int]
Layout = tuple[int | Span, ...]
"""For each clock after a move: the number that it had before, or the span that it starts with."""

NO_CLOCKS: Zone = [0]
AT_ANY_TIME = 0  # stands for the clock of an event that needs none


class Firing:
    """What can happen next in a zone. If only some clocks are `followed`, others may be overdue."""

    def __init__(self, zone: Zone, followed: Sequence[int] | None = None) -> None:
        self._size = size = math.isqrt(len(zone))
        self._padded: list[Any] = [*zone, math.inf, 0]
        # Whichever clock fires first, the time left on j is then at least -floor[j].
        rows = [zone[i * size : i * size + size] for i in followed or range(1, size)]
        self._floor = list(map(min, *rows)) if len(rows) > 1 else rows[0] if rows else [0]

    def can_fire(self, clock: int) -> bool:
        return clock == AT_ANY_TIME or self._floor[clock] == 0

    def least_left(self, clock: int) -> int:
        """The least time that can be left on `clock` after the next event."""
        return -self._floor[clock]

    def after(self, clock: int, layout: Layout) -> Zone:
        """The zone once `clock` has fired."""
        if not layout:
            return NO_CLOCKS
        size, old, floor = self._size, self._padded, self._floor
        highs, lows = [0], [0]
        for origin in layout:
            if isinstance(origin, int):
                highs.append(old[origin * size + clock])
                lows.append(floor[origin])
            else:
                highs.append(origin.high)
                lows.append(-origin.low)
        kept = _gather(size, tuple([o if isinstance(o, int) else 0 for o in layout]))(old)
        sums = [high + low for high in highs for low in lows]
        return [a if a < b else b for a, b in zip(kept, sums, strict=True)]


@cache
def _gather(size: int, origins: tuple[int, ...]) -> Callable[[Sequence[int]], tuple[int, ...]]:
    """Picks the old bound between two clocks that both run on. Others have none."""
    unbounded, zero = size * size, size * size + 1
    rows = list(enumerate((0, *origins)))
    return itemgetter(
        *(
            zero if i == j else a * size + b if a and b else unbounded
            for i, a in rows
            for j, b in rows
        )
    )


def lets_time_pass(zone: Zone, followed: Sequence[int]) -> bool:
    size = math.isqrt(len(zone))
    return all(zone[clock * size] > 0 for clock in followed)


def includes(outer: Zone, inner: Zone) -> bool:
    return all(map(le, inner, outer))


def hull(first: Zone, second: Zone) -> Zone:
    """The smallest zone that includes both."""
    return [a if a > b else b for a, b in zip(first, second, strict=True)]

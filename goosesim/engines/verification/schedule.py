"""Times for the steps of a path: a system of difference constraints, solved as it grows."""

from collections import deque
from collections.abc import Iterable
from typing import NamedTuple


class Gap(NamedTuple):
    """Step `later` comes at least `least` after step `earlier`. `least` may be negative."""

    earlier: int
    later: int
    least: int


def between(earlier: int, later: int, low: int, high: int) -> list[Gap]:
    return [Gap(earlier, later, low), Gap(later, earlier, -high)]


class Schedule:
    """Immutable. Each step is as early as the gaps allow, and the steps keep their order."""

    def __init__(self, times: list[int], gaps: list[tuple[Gap, ...]]) -> None:
        self._times, self._gaps = times, gaps

    @classmethod
    def of(cls, steps: int, others: int = 0) -> "Schedule":
        """`others` are times that follow the steps in number, but keep no order."""
        in_order = ((Gap(i, i + 1, 0),) for i in range(steps - 1))
        return cls([0] * (steps + others), [*in_order, *[()] * (1 + others)])

    @property
    def times(self) -> list[int]:
        return [time - self._times[0] for time in self._times]

    def with_gaps(self, gaps: Iterable[Gap]) -> "Schedule | None":
        """None if they cannot all be kept."""
        times, known = self._times.copy(), self._gaps.copy()
        for added in gaps:
            known[added.earlier] += (added,)
            pending = deque([added])
            while pending:
                earlier, later, least = pending.popleft()
                if times[earlier] + least > times[later]:
                    if later == added.earlier:  # it would have to come after itself
                        return None
                    times[later] = times[earlier] + least
                    pending += known[later]
        return Schedule(times, known)

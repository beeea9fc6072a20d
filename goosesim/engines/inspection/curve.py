"""Measuring a publisher's retransmission curve and heartbeat."""

from array import array
from dataclasses import dataclass
from statistics import median_low

_LAST_STEP = 40  # gaps after a higher sqNum count as this one's
_SAMPLES = 25  # of each step, from the start of the capture
_JITTER = 0.1


@dataclass(frozen=True)
class Step:
    """The median time from the frame with this sqNum to the next of the same state."""

    sq_num: int
    gap_ns: int
    time_allowed_to_live_ms: int


class CurveMeter:
    def __init__(self) -> None:
        self._gaps: dict[int, array[int]] = {}
        self._first: dict[int, tuple[int, int, int]] = {}

    def add(self, sq_num: int, gap: int, time_allowed_to_live: int, next_to_live: int) -> None:
        step = sq_num if sq_num < _LAST_STEP else _LAST_STEP
        gaps = self._gaps.get(step)
        if gaps is not None:
            if len(gaps) < _SAMPLES and 0 < gap < 2**63:
                gaps.append(gap)
        elif 0 < gap < 2**63:
            self._gaps[step] = array("q", [gap])
            self._first[step] = sq_num, time_allowed_to_live, next_to_live

    def measure(self) -> tuple[tuple[Step, ...], int | None]:
        """The steps up to the first at the heartbeat, and the heartbeat if the gaps settled."""
        order = sorted(self._gaps)
        steps = [
            Step(self._first[i][0], median_low(self._gaps[i]), self._first[i][1]) for i in order
        ]
        if not steps:
            return (), None
        level = len(steps) - 1
        while level and _alike(steps[level - 1].gap_ns, steps[-1].gap_ns):
            level -= 1
        _, to_live, next_to_live = self._first[order[-1]]
        # One gap is enough if timeAllowedtoLive, which grew with the gaps, has stopped growing.
        settled = (
            level < len(steps) - 1
            or order[-1] == _LAST_STEP
            or steps[0].time_allowed_to_live_ms < to_live
        )
        if not (settled and _alike(to_live, next_to_live)):
            return tuple(steps), None
        heartbeat = median_low(gap for index in order[level:] for gap in self._gaps[index])
        first = steps[level]
        return (*steps[:level], Step(first.sq_num, heartbeat, to_live)), heartbeat


def _alike(one: int, other: int) -> bool:
    return abs(one - other) <= _JITTER * max(one, other)

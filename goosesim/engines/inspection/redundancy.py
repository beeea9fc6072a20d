"""Frames that came by only one of PRP's two LANs."""

from collections import OrderedDict
from collections.abc import Iterator

from goose.capture.links import PRP_LANES
from goose.capture.pdu_header import Counters

_MOST_AWAITED = 256
_EDGE = 100 * 10**6  # this near an end of the capture, a frame's twin may lie outside it


class Twins:
    """Pairs one publisher's frames."""

    def __init__(self) -> None:
        # The frame and the time of each message, and the LANs that have yet to bring it.
        self._recent: OrderedDict[Counters, tuple[int, int, set[str]]] = OrderedDict()
        self._lost: dict[str, tuple[int, int]] = {}

    def take(self, frame: int, time: int, lane: str, counters: Counters) -> None:
        if counters not in self._recent:
            self._recent[counters] = frame, time, set(PRP_LANES.values())
        self._recent[counters][2].discard(lane)
        if len(self._recent) > _MOST_AWAITED:
            self._give_up(*self._recent.popitem(last=False)[1])

    def losses(self, end: int) -> Iterator[tuple[str, int, int]]:
        """Each LAN that lost frames, the first that it lacks, and how many. Ask once."""
        for frame, time, lanes in self._recent.values():
            if time < end - _EDGE:
                self._give_up(frame, time, lanes)
        return ((lane, first, count) for lane, (first, count) in self._lost.items())

    def _give_up(self, frame: int, time: int, lanes: set[str]) -> None:
        for lane in lanes if time > _EDGE else ():
            first, count = self._lost.get(lane, (frame, 0))
            self._lost[lane] = first, count + 1

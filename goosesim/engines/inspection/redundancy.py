"""Frames that came by only one of PRP's two LANs."""

from collections import OrderedDict
from collections.abc import Iterator

from goose.capture.links import PRP_LANES
from goose.capture.pdu_header import Counters

_MOST_AWAITED = 256
_RARE = 100
_EDGE = 100 * 10**6  # this near an end of the capture, a frame's twin may lie outside it


class Twins:
    """Pairs one publisher's frames."""

    def __init__(self) -> None:
        # The frame and the time of each message, and the LANs that have yet to bring it.
        self._recent: OrderedDict[Counters, tuple[int, int, set[str]]] = OrderedDict()
        self._lost: dict[str, tuple[int, int]] = {}
        self._frames = 0
        self.lanes: set[str] = set()

    def take(self, frame: int, time: int, lane: str, counters: Counters) -> None:
        self._frames += 1
        self.lanes.add(lane)
        if counters not in self._recent:
            self._recent[counters] = frame, time, set(PRP_LANES.values())
        self._recent[counters][2].discard(lane)
        if len(self._recent) > _MOST_AWAITED:
            _give_up(self._lost, *self._recent.popitem(last=False)[1])

    def are_usual(self, frames: int) -> bool:
        """Whatever else follows a PDU passes for a PRP-0 trailer once in some 30,000 frames."""
        return self._frames * _RARE > frames

    def losses(self, end: int) -> Iterator[tuple[str, int, int]]:
        """Each LAN that lost frames, the first that it lacks, and how many."""
        lost = self._lost.copy()
        for frame, time, lanes in self._recent.values():
            if time < end - _EDGE:
                _give_up(lost, frame, time, lanes)
        return ((lane, first, count) for lane, (first, count) in lost.items())


def _give_up(lost: dict[str, tuple[int, int]], frame: int, time: int, lanes: set[str]) -> None:
    for lane in lanes if time > _EDGE else ():
        first, count = lost.get(lane, (frame, 0))
        lost[lane] = first, count + 1

"""The times at which a listener may have missed frames. No publisher is blamed for those."""

from bisect import bisect_left
from operator import itemgetter

_MOST_KEPT = 4096


class BlindSpots:
    """A file has none: what its recorder missed is not known."""

    def __init__(self) -> None:
        self._spans: list[tuple[int, int]] = []

    def add(self, start: int, end: int) -> None:
        """In the order of their ends."""
        spans = self._spans
        while spans and start <= spans[-1][1]:
            start = min(start, spans.pop()[0])
        spans.append((start, end))
        if len(spans) > _MOST_KEPT:
            spans[:2] = [(spans[0][0], spans[1][1])]

    def touch(self, start: int, end: int) -> bool:
        """Whether a frame that came between the two times may have been missed."""
        index = bisect_left(self._spans, start, key=itemgetter(1))
        return index < len(self._spans) and self._spans[index][0] <= end

    def were_clear_for(self, length: int, start: int, end: int) -> bool:
        """Whether nothing was missed for so long on end, at some time between the two."""
        for began, ended in self._spans[bisect_left(self._spans, start, key=itemgetter(1)) :]:
            if min(began, end) - start >= length:
                return True
            start = ended
        return end - start >= length

"""One capture of both directions, in the order of real time."""

from collections import deque
from collections.abc import Callable, Sequence

from bus.packet import Packet

_MOST_WAITING = 10_000


class Capture:
    """A frame is read some time after it arrived, so those sent meanwhile wait for it.

    That also keeps writing out of the way of a burst.
    """

    def __init__(self, writers: Sequence[Callable[[Packet], None]]) -> None:
        self._writers = writers
        self._waiting: deque[tuple[int, bytes]] = deque()
        self._latest = 0

    def sent(self, frame: bytes, at: int) -> None:
        if self._writers:
            self._waiting.append((at, frame))
            if len(self._waiting) > _MOST_WAITING:
                self._write(*self._waiting.popleft())

    def received(self, frame: bytes, at: int) -> None:
        if self._writers:
            self.settle(at)
            self._write(at, frame)

    def settle(self, until: float) -> None:
        """No frame is still to come that arrived before `until`."""
        waiting = self._waiting
        while waiting and waiting[0][0] <= until:
            self._write(*waiting.popleft())

    def _write(self, at: int, frame: bytes) -> None:
        self._latest = max(self._latest, at)
        for write in self._writers:
            write(Packet("", self._latest, len(frame), lambda: frame))

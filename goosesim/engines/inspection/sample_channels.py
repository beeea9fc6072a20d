"""The channels of a sample, where each is a 32-bit value and a 32-bit quality."""

import math
import struct
from collections.abc import Sequence
from operator import mul

from goose.values import Quality

# 9-2LE's data set: each channel's name, its unit, and how much of that one count is.
LE_CHANNELS = (
    *((name, "A", 0.001) for name in ("Ia", "Ib", "Ic", "In")),
    *((name, "V", 0.01) for name in ("Va", "Vb", "Vc", "Vn")),
)
LE_SIZE = 8 * len(LE_CHANNELS)

_DERIVED = 0x2000
_BATCH = 256 * LE_SIZE  # bytes that are summed at once


class Channels:
    def __init__(self) -> None:
        self.quality_changes = 0
        self._size: int | None = None
        self._mask = self._qualities = 0
        self._words: Sequence[int] = ()
        self._is_le = True
        self._waiting = bytearray()
        self._squares, self._summed = [0] * len(LE_CHANNELS), 0

    def add(self, data: bytes) -> str:
        """What there is to say of the sample's qualities, if anything."""
        if len(data) != self._size:
            return self._begin(data)
        self.add_late(data)
        qualities = int.from_bytes(data) & self._mask
        if qualities == self._qualities:
            return ""
        self.quality_changes += 1
        before, self._qualities, self._words = self._words, qualities, _words(data)
        changes = [
            f"{self._name(index)} from {_shown(old)} to {_shown(new)}"
            for index, (old, new) in enumerate(zip(before, self._words, strict=True))
            if old != new
        ]
        return f"the quality changes: {', '.join(changes)}"

    def add_late(self, data: bytes) -> None:
        if self._is_le and len(data) == LE_SIZE:
            self._waiting += data
            if len(self._waiting) >= _BATCH:
                self._sum()

    def rms(self) -> dict[str, float] | None:
        if not self._is_le:
            return None
        self._sum()
        return {
            name: round(math.sqrt(squares / self._summed) * scale, 6)
            for (name, _, scale), squares in zip(LE_CHANNELS, self._squares, strict=True)
        }

    def _begin(self, data: bytes) -> str:
        """Another data set's second words are no qualities, and seldom look like them."""
        is_first, self._size = self._size is None, len(data)
        words = () if len(data) % 8 else _words(data)
        self._words = words if all(word < 1 << 16 for word in words) else ()
        self._is_le = is_first and len(self._words) == len(LE_CHANNELS)
        self._mask = int.from_bytes(b"\0\0\0\0\xff\xff\xff\xff" * len(self._words))
        self._qualities = int.from_bytes(data) & self._mask
        self.add_late(data)
        poor = [f"{self._name(i)} is {_shown(w)}" for i, w in enumerate(self._words) if w & 0x1FFF]
        return f"in its first sample, {', '.join(poor)}" if poor else ""

    def _name(self, index: int) -> str:
        return LE_CHANNELS[index][0] if self._is_le else f"channel {index + 1}"

    def _sum(self) -> None:
        words = struct.unpack(f">{len(self._waiting) // 4}i", self._waiting)
        for index in range(len(LE_CHANNELS)):
            values = words[2 * index :: 2 * len(LE_CHANNELS)]
            self._squares[index] += sum(map(mul, values, values))
        self._summed += len(self._waiting) // LE_SIZE
        self._waiting.clear()


def _words(data: bytes) -> Sequence[int]:
    return struct.unpack(f">{len(data) // 4}I", data)[1::2]


def _shown(word: int) -> str:
    """The flags are GOOSE's, from the other end of the word. 9-2LE adds one."""
    flags = int(f"{word & 0x1FFC:016b}"[::-1], 2)
    return str(Quality((word & 3) << 14 | flags)) + "+derived" * bool(word & _DERIVED)

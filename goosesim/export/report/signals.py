"""What is recorded of an attribute, and of a stream's counters."""

import math

from goose.basic_types import BasicType, CodedType, EnumType, FloatType
from goosesim.export.report.series import Point, Series
from goosesim.wording import show_value

_POSITIONS = ("off", "intermediate", "on", "bad")  # as a valve chart has them, from the bottom
_MOST_NAMES = 64


class Signal:
    """A value that is not a number is recorded as the index of its name in `names`."""

    def __init__(self, ref: str, size: int, basic: BasicType | None = None) -> None:
        self.ref = ref
        self.unit = ""
        self.is_real = isinstance(basic, FloatType)
        self.series = Series(size)
        self.names: list[str] = []
        self.curve: list[Point] | None = None  # if it is known to change smoothly
        if isinstance(basic, EnumType):
            self.names = [str(name) for _, name in basic.literals]
        elif isinstance(basic, CodedType):
            self.names = list(_POSITIONS if basic.name == "Dbpos" else basic.names)

    @property
    def is_level(self) -> bool:
        """Whether it reads best as a line that is low or high."""
        return self.names in (["false", "true"], list(_POSITIONS))

    def points(self, end: int) -> list[Point]:
        """The last value lasts to `end`."""
        points = self.curve or self.series.points()
        return [*points, (max(end, points[-1][0]), points[-1][1])]

    def add(self, time: int, value: bool | int | float | str) -> None:
        if not self.names and not self.series.count:
            if isinstance(value, bool):
                self.names = ["false", "true"]
            elif value in _POSITIONS:
                self.names = list(_POSITIONS)
            elif isinstance(value, str) and not _is_number(value):
                self.names = [value]
        self.is_real |= isinstance(value, float)
        if self.names:
            self.series.add(time, self._index(show_value(value)))
        else:
            self.series.add(time, float(value) if _is_number(value) else math.nan)

    def _index(self, name: str) -> int:
        if name not in self.names:
            name = name if len(self.names) < _MOST_NAMES else "(other)"
            self.names += [name] * (name not in self.names)
        return self.names.index(name)


def _is_number(value: object) -> bool:
    return not isinstance(value, str) or value in ("nan", "inf", "-inf")


class Counters:
    """A stream's stNum and sqNum, and the gap that followed each sqNum."""

    _LAST_SQ_NUM = 16

    def __init__(self, name: str, size: int) -> None:
        self.name = name
        self.st_num, self.sq_num = Series(size), Series(size)
        self.gaps: dict[int, list[int]] = {}  # the least, the most, their sum and their count
        self._last = (0, -1, -1)

    def add(self, time: int, st_num: int, sq_num: int) -> None:
        last_time, last_st_num, last_sq_num = self._last
        self._last = time, st_num, sq_num
        self.sq_num.add(time, sq_num)
        if st_num != last_st_num:
            self.st_num.add(time, st_num)
        elif sq_num == last_sq_num + 1 and sq_num <= self._LAST_SQ_NUM and time > last_time:
            gap = time - last_time
            low, high, total, count = self.gaps.get(last_sq_num, (gap, gap, 0, 0))
            self.gaps[last_sq_num] = [min(low, gap), max(high, gap), total + gap, count + 1]

    def pin(self) -> None:
        self.st_num.pin()
        self.sq_num.pin()

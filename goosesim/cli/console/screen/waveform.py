"""A signal's past, drawn in one line."""

import math
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from itertools import groupby

from rich.style import Style

from goosesim.cli.console.recorder import Stretch
from goosesim.cli.console.screen.cells import BLUE, DIM, GREEN, INK, PLAIN, RED, YELLOW, Line, fit
from goosesim.results import Value
from goosesim.wording import show_value

_MOST_POINTS = 4000
_BARS = "▁▂▃▄▅▆▇"
_LOW, _HIGH = ("▁", DIM), ("▆", GREEN)
_LEVELS = {
    **{"false": _LOW, "true": _HIGH, "off": _LOW, "on": _HIGH},
    **{"intermediate": ("▃", YELLOW), "bad": ("▒", RED)},
}
_BUSY = ("┃", YELLOW)  # more changes than one column can show
_BANDS = [
    Style(color=INK, bgcolor=colour)
    for colour in ("#39424f", "#1f5687", "#7a4a1d", "#23634a", "#5b3f85", "#1d6670", "#80344f")
]


class Waveform:
    def __init__(self, kind: str, choices: Sequence[str]) -> None:
        self._is_level, self._choices = kind in ("BOOLEAN", "Dbpos"), choices
        self._times: list[int] = []
        self._values: list[Value] = []

    def extend(self, stretch: Stretch) -> None:
        if not stretch.follows_on:
            self._times, self._values = [], []
        self._times += (time for time, _ in stretch.points)
        self._values += (value for _, value in stretch.points)
        del self._times[:-_MOST_POINTS], self._values[:-_MOST_POINTS]

    def line(self, now: int, span: int, width: int) -> Line:
        """It fills from the left, and then scrolls. What is not known is blank."""
        columns = list(self._columns(now, span, width))
        if self._is_level:
            return _joined([_level(values) for values in columns])
        if any(_number(values[-1]) is not None for values in columns if values):
            return _joined(_bars(columns))
        return self._bands(columns)

    def _columns(self, now: int, span: int, width: int) -> Iterator[list[Value]]:
        """The values that each column had, beginning with the one that it took over."""
        if width <= 0:
            return
        each = max(-(-span // width), 1)
        # Columns keep their times as they scroll, or else the picture would shimmer.
        last = now // each if now != span else min(now // each, width - 1)
        first = max(last + 1 - width, 0)
        start = bisect_left(self._times, first * each + (first == 0))
        for column in range(first, last + 1):
            edge = now + 1 if column == last else (column + 1) * each
            end = bisect_left(self._times, edge, start)
            yield self._values[max(start - 1, 0) : end]
            start = end

    def _bands(self, columns: list[list[Value]]) -> Line:
        line: Line = []
        for name, same in groupby(map(_band_name, columns)):
            width = len(list(same))
            if name is None or name == _BUSY[0]:
                line.append((" " * width, PLAIN) if name is None else (name * width, _BUSY[1]))
                continue
            number = self._choices.index(name) if name in self._choices else sum(map(ord, name))
            label = fit(name, width) if width > 2 else " " * width
            line.append((label, _BANDS[number % len(_BANDS)]))
        return line


def _band_name(values: list[Value]) -> str | None:
    if len(values) > 2:
        return _BUSY[0]
    return show_value(values[-1]) if values else None


def _level(values: list[Value]) -> tuple[str, Style]:
    if not values:
        return " ", PLAIN
    # However short a pulse is, it leaves a mark.
    is_pulse = len(values) > 2 and len(set(values)) < len(values)
    return _BUSY if is_pulse else _LEVELS.get(show_value(values[-1]), _BUSY)


def _bars(columns: list[list[Value]]) -> Line:
    """A column shows its value that is furthest from the one before, so a spike is kept."""
    shown: list[float | None] = []
    for values in columns:
        numbers = [number for number in map(_number, values) if number is not None]
        shown.append(max(numbers, key=lambda n: abs(n - numbers[0])) if numbers else None)
    known = [number for number in shown if number is not None]
    low, high = min(known, default=0), max(known, default=0)
    steps = len(_BARS) - 1

    def bar(number: float) -> str:
        return _BARS[round((number / 2 - low / 2) / (high / 2 - low / 2 or 1) * steps)]

    return [(" ", PLAIN) if number is None else (bar(number), BLUE) for number in shown]


def _number(value: Value) -> float | None:
    return float(value) if isinstance(value, int | float) and math.isfinite(value) else None


def _joined(line: Line) -> Line:
    return [(text * len(list(same)), style) for (text, style), same in groupby(line)]

"""A range of values for a setting: `LOW..HIGH` and a step, all numbers or all durations."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal

from plant.units import format_duration, parse_duration

_NUMBER = re.compile(r"[+-]?(?:[0-9]{1,18}(?:\.[0-9]{1,9})?|\.[0-9]{1,9})(?:[eE][+-]?[0-9])?")
_RANGE = re.compile(r"([+-]?\.?[0-9][^,\[\]{}]*?)\s*\.\.\s*([+-]?\.?[0-9][^,\[\]{}]*)")


@dataclass(frozen=True)
class Range:
    """LOW, LOW + step, and so on, as far as HIGH. Each is text, as a scenario would have it."""

    low: Decimal
    step: Decimal
    count: int
    spell: Callable[[Decimal], str]

    def value(self, index: int) -> str:
        return self.spell(self.low + index * self.step)


def is_range(text: str) -> bool:
    return _RANGE.fullmatch(text.strip()) is not None


def parse_range(text: str, step: str | None) -> Range:
    """Whole numbers need no step. Raises ValueError."""
    match = _RANGE.fullmatch(text.strip())
    if match is None:
        raise ValueError(f"expected LOW..HIGH, such as 5ms..50ms or 1..8, got {text!r}")
    texts = [part.strip() for part in (*match.groups(), "1" if step is None else step)]
    is_numeric = all(map(_NUMBER.fullmatch, texts))
    if step is None and not all(re.fullmatch(r"[+-]?[0-9]+", part) for part in texts):
        raise ValueError("say how far apart the values are, as in --step 1ms or --step 0.1")
    low, high, size = (Decimal(part if is_numeric else parse_duration(part)) for part in texts)
    if size <= 0:
        raise ValueError(f"the step must be more than zero, and is {texts[2]}")
    if low > high:
        raise ValueError(f"the range must go upward, but {texts[0]} is more than {texts[1]}")
    return Range(low, size, int((high - low) / size) + 1, _number if is_numeric else _duration)


def _number(value: Decimal) -> str:
    return f"{value.normalize() + 0:f}"


def _duration(ns: Decimal) -> str:
    return format_duration(int(ns))

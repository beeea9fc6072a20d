"""Values, times and counts in words, for the terminal and for reports."""

import re
from collections.abc import Iterable, Sequence
from decimal import ROUND_CEILING, ROUND_HALF_UP, Decimal
from itertools import combinations

from goose.values import Value, plain

_CONTROLS = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")
_TIME = re.compile(r"(?<![\w.,])(\d{1,12}(?:\.\d{1,9})?) (s|ms|us|ns)\b")
_POWERS = {"s": 9, "ms": 6, "us": 3, "ns": 0}

Limits = Iterable[int | None]


def printable(text: object) -> str:
    return _CONTROLS.sub(lambda found: found[0].encode("unicode_escape").decode(), str(text))


def show_value(value: Value) -> str:
    shown = plain(value)
    return str(shown).lower() if isinstance(shown, bool) else str(shown)


def show_time(ns: float) -> str:
    """Rounded for the eye, in a unit that suits it."""
    for unit, size in (("s", 1e9), ("ms", 1e6), ("us", 1e3)):
        if abs(ns) >= size:
            return f"{ns / size:,.3f}".rstrip("0").rstrip(".") + f" {unit}"
    return f"{ns:.0f} ns" if ns else "0 s"


def rounded_times(text: str, limits: Limits = (), upwards: bool = False) -> str:
    """The text, with each time of more than three decimals rounded to four digits or two decimals.

    It keeps more digits where those would mislead: times that differ still do, and each time, and
    each span between two, stays on its side of every limit. Bounds are rounded `upwards`.
    """
    found = list(_TIME.finditer(text))
    exact = [Decimal(time[1]) for time in found]
    marks = [0, *filter(None, limits)]

    def sides(numbers: Sequence[Decimal]) -> list[Decimal]:
        ns = [number.scaleb(_POWERS[time[2]]) for number, time in zip(numbers, found, strict=True)]
        spans = [*ns, *(abs(a - b) for a, b in combinations(ns, 2))]
        return [span.compare(mark) for span in spans for mark in marks]

    for extra in range(8):
        shown = [_rounded(number, extra, upwards) for number in exact]
        if sides(shown) == sides(exact):
            numbers = iter(shown)
            return _TIME.sub(lambda time: f"{next(numbers):f} {time[2]}", text)  # noqa: B023
    return text


def _rounded(number: Decimal, extra: int, upwards: bool) -> Decimal:
    decimals = max(2, 3 - number.adjusted()) + extra
    if number == round(number, max(3, decimals)):
        return number
    return number.quantize(
        Decimal(1).scaleb(-decimals), ROUND_CEILING if upwards else ROUND_HALF_UP
    )


def rounded_time(ns: int, limits: Limits = ()) -> str:
    """In a unit that suits it, and on its own side of every limit."""
    unit = next((unit for unit, power in _POWERS.items() if abs(ns) >= 10**power), "s")
    return rounded_times(f"{Decimal(ns).scaleb(-_POWERS[unit]).normalize():f} {unit}", limits)


def milliseconds(ns: int, limits: Limits = ()) -> str:
    """For a column: three decimals, or six if three would put it on or past a limit."""
    is_near = ns % 1000 and any(abs(ns - limit) < 1000 for limit in limits if limit)
    return f"{ns / 1e6:.{6 if is_near else 3}f}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def exact_time(ns: int) -> str:
    from plant.units import format_duration  # which brings pydantic, that few commands need

    return format_duration(ns)


def some(names: Iterable[str], most: int = 4) -> str:
    listed = list(names)
    rest = f" and {len(listed) - most:,} more" if len(listed) > most else ""
    return ", ".join(listed[:most]) + rest

"""Values, times and counts in words, for the terminal and for reports."""

import re
from collections.abc import Iterable

from goose.values import Value, plain

_CONTROLS = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")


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


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def exact_time(ns: int) -> str:
    from plant.units import format_duration  # which brings pydantic, that few commands need

    return format_duration(ns)


def some(names: Iterable[str], most: int = 4) -> str:
    listed = list(names)
    rest = f" and {len(listed) - most:,} more" if len(listed) > most else ""
    return ", ".join(listed[:most]) + rest

"""Durations. They are written with a unit, and held as whole nanoseconds."""

import re
from dataclasses import dataclass
from decimal import Decimal
from numbers import Integral
from typing import Annotated, Any, Self

from pydantic import AfterValidator, PlainValidator, WithJsonSchema
from pydantic_core import core_schema

MILLISECOND = 10**6
SECOND = 10**9
LONGEST = 50 * 365 * 86400 * SECOND

_UNITS = {
    "ns": 1,
    **dict.fromkeys(("us", "\N{MICRO SIGN}s", "\N{GREEK SMALL LETTER MU}s"), 1000),
    "ms": MILLISECOND,
    **dict.fromkeys(("s", "sec"), SECOND),
    "min": 60 * SECOND,
    "h": 3600 * SECOND,
}
_NUMBER = r"(?:[0-9]{1,20}(?:\.[0-9]{0,20})?|\.[0-9]{1,20})(?:[eE][+-]?[0-9]{1,2})?"
_DURATION = re.compile(rf"([+-]?{_NUMBER})\s*([^\W\d]*)")
_TOLERANCE = re.compile(rf"(.+?)\s*(?:±|\+/?-)\s*(?:({_NUMBER})\s*%|(.+))")


def parse_duration(value: object, bare_unit: str = "") -> int:
    """Reads text such as `1.5 s`. A Python int is nanoseconds already. Raises ValueError."""
    if type(value) is int and value >= 0:
        return value
    if not isinstance(value, str | int) and isinstance(value, Integral):  # such as numpy's
        return parse_duration(int(value))
    match = _DURATION.fullmatch(value.strip()) if isinstance(value, str) else None
    if match is None:
        raise ValueError(f"{value!r} is not a duration such as 4 ms or 1.5 s")
    number, unit = Decimal(match[1]), match[2] or bare_unit
    if not unit and number:
        raise ValueError(f"{value!r} needs a unit, as in {match[1]} ms or {match[1]} s")
    if unit and unit not in _UNITS:
        raise ValueError(f"unknown unit {unit!r}: use ns, us, ms, s, min or h")
    ns = number * _UNITS.get(unit, 1)
    if not 0 <= ns <= LONGEST:
        raise ValueError(f"{value!r} is out of range: a duration is from 0 s to 50 years")
    if 0 < ns < 1:
        raise ValueError(f"{value!r} is shorter than a nanosecond")
    return round(ns)


def format_duration(ns: int) -> str:
    """Exact text that `parse_duration` reads back."""
    for unit in ("s", "ms", "us"):
        if ns >= _UNITS[unit] or ns == 0:
            return f"{Decimal(ns).scaleb(1 - len(str(_UNITS[unit]))).normalize():f} {unit}"
    return f"{ns} ns"


Duration = Annotated[
    int,
    PlainValidator(lambda value: parse_duration(value)),
    WithJsonSchema({"title": "duration", "type": "string", "examples": ["4 ms"]}),
]


def positive(ns: int) -> int:
    if ns <= 0:
        raise ValueError("it must be longer than zero: a loop or a run cannot take no time")
    return ns


Period = Annotated[Duration, AfterValidator(positive)]


@dataclass(frozen=True, slots=True)
class Span:
    """How long a timer may take: from `low` to `high` nanoseconds, both included.

    A run draws one duration from it, and the verifier tries them all.
    """

    low: int
    high: int

    def __post_init__(self) -> None:
        if type(self.low) is not int or type(self.high) is not int:
            for name, end in (("low", self.low), ("high", self.high)):  # numpy's will do
                if type(end) is bool or not isinstance(end, Integral):
                    raise ValueError("a span is whole nanoseconds")
                object.__setattr__(self, name, int(end))
        if not 0 <= self.low <= self.high:
            raise ValueError("a span goes from a shorter time to a longer, and is never negative")

    @classmethod
    def of(cls, value: object) -> Self:
        """Reads `2 s`, `1.8 s .. 2.2 s`, `2 s +- 10 %`, `[1.8 s, 2.2 s]` or nanoseconds."""
        match value:
            case cls():
                return value
            case [low, high] | {"min": low, "max": high}:
                return cls(parse_duration(low), parse_duration(high))
            case str() if len(ends := re.split(r"\.\.| to ", value)) == 2:
                return cls.of(ends)
            case str() if tolerance := _TOLERANCE.fullmatch(value):
                middle, percent, margin = tolerance.groups()
                centre = parse_duration(middle)
                off = round(centre * Decimal(percent) / 100) if percent else parse_duration(margin)
                return cls(centre - off, centre + off)
        exact = parse_duration(value)
        return cls(exact, exact)

    def scaled(self, factor: float) -> "Span":
        return Span(round(self.low * factor), round(self.high * factor))

    def __str__(self) -> str:
        return " .. ".join(map(format_duration, sorted({self.low, self.high})))

    @classmethod
    def __get_pydantic_core_schema__(cls, *_: Any) -> core_schema.CoreSchema:
        return core_schema.no_info_plain_validator_function(
            cls.of, serialization=core_schema.to_string_ser_schema()
        )

    @classmethod
    def __get_pydantic_json_schema__(cls, *_: Any) -> dict[str, Any]:
        return {"type": ["string", "array", "object"], "examples": ["2 s", "1.8 s .. 2.2 s"]}

"""The values that attributes hold, where Python has no type for them."""

import math
import re
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from enum import StrEnum
from typing import Self

from goose.errors import InvalidValueError

_SECOND = 10**9
_UNIX_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_MILLISECOND_ACCURACY = 0x0A  # a timestamp's quality: ten bits of the fraction count
_DAY_MS = 86_400_000
_DAYS_TO_1984 = 5113


class Dbpos(StrEnum):
    """A double-point position, in the order of its two-bit codes."""

    INTERMEDIATE = "intermediate"
    OFF = "off"
    ON = "on"
    BAD = "bad"


_VALIDITIES = ("good", "invalid", "reserved", "questionable")
_FLAGS = (
    *("overflow", "outOfRange", "badReference", "oscillatory", "failure", "oldData"),
    *("inconsistent", "inaccurate", "substituted", "test", "operatorBlocked"),
)
_FLAG_BITS = {name: 0x2000 >> index for index, name in enumerate(_FLAGS)}
_FLAG_WORDS = {name.lower(): bit for name, bit in _FLAG_BITS.items()} | {
    "source": _FLAG_BITS["substituted"],
    "blocked": _FLAG_BITS["operatorBlocked"],
}


@dataclass(frozen=True, slots=True)
class Quality:
    """Thirteen quality bits, aligned left in sixteen as on the wire."""

    bits: int = 0

    @classmethod
    def parse(cls, text: str) -> Self:
        """Reads a validity and optional flags, such as `questionable+oldData`."""
        words = [word for word in re.split(r"[\s,+|]+", text.lower()) if word]
        validities = [word for word in words if word in _VALIDITIES]
        flags = {_FLAG_WORDS.get(word, 0) for word in words if word not in _VALIDITIES}
        if not words or len(validities) > 1 or 0 in flags:
            raise InvalidValueError(
                f"{text!r} is not a quality: use good, invalid or questionable, "
                f"joined by + to any of {', '.join(_FLAGS)}"
            )
        return cls(sum(flags) | sum(_VALIDITIES.index(word) << 14 for word in validities))

    @property
    def validity(self) -> str:
        return _VALIDITIES[self.bits >> 14]

    @property
    def flags(self) -> tuple[str, ...]:
        return tuple(name for name, bit in _FLAG_BITS.items() if self.bits & bit)

    def stale(self) -> "Quality":
        """What a subscriber shows once the stream is lost. It is never better than before."""
        validity = 0xC000 if self.validity == "good" else 0
        return Quality(self.bits | validity | _FLAG_BITS["oldData"])

    def __str__(self) -> str:
        return "+".join((self.validity, *self.flags))


def parse_instant(text: str) -> int:
    """Nanoseconds since 1970, from ISO 8601 (UTC unless it says otherwise) or from seconds."""
    if re.fullmatch(r"\d{1,12}(\.\d+)?", text):
        return int(Decimal(text) * _SECOND)
    # datetime keeps microseconds only, so the fraction is taken out first.
    fraction = re.search(r"(?<=:\d\d)[.,](\d+)", text)
    whole = text.replace(fraction[0], "") if fraction else text
    try:
        moment = datetime.fromisoformat(whole.removesuffix("UTC").strip().upper())
    except ValueError:
        raise InvalidValueError(f"{text!r} is not a time such as 2026-01-01T00:00:00Z") from None
    seconds = (moment.replace(tzinfo=moment.tzinfo or UTC) - _UNIX_EPOCH) // timedelta(seconds=1)
    return seconds * _SECOND + (int(fraction[1][:9].ljust(9, "0")) if fraction else 0)


def format_instant(ns: int) -> str:
    seconds, fraction = divmod(ns, _SECOND)
    moment = _UNIX_EPOCH + timedelta(seconds=seconds)
    return moment.isoformat()[:19] + f".{fraction:09d}".rstrip("0").rstrip(".") + "Z"


def _ticks(ns: int) -> int:
    # Rounded up because readers round down: a whole millisecond then reads back as itself.
    ticks = -(-(ns << 24) // _SECOND)
    if not 0 <= ticks < 1 << 56:
        raise InvalidValueError("a timestamp must lie between the years 1970 and 2106")
    return ticks


def instant_bytes(ns: int) -> bytes:
    """`Timestamp.from_ns(ns)` as it is on the wire, without making one."""
    return (_ticks(ns) << 8 | _MILLISECOND_ACCURACY).to_bytes(8)


@dataclass(frozen=True, slots=True)
class Timestamp:
    """UTC time as on the wire: seconds, a fraction in units of 2**-24, and a quality byte."""

    seconds: int = 0
    fraction: int = 0
    quality: int = _MILLISECOND_ACCURACY

    @classmethod
    def from_ns(cls, ns: int, quality: int = _MILLISECOND_ACCURACY) -> Self:
        return cls(*divmod(_ticks(ns), 1 << 24), quality)

    @classmethod
    def parse(cls, text: str) -> Self:
        """Reads an instant, with an optional quality byte such as ` q=2A` after it."""
        quality = re.search(r"\s+q=([0-9A-Fa-f]{2})$", text)
        if quality:
            return cls.from_ns(parse_instant(text[: quality.start()]), int(quality[1], 16))
        return cls.from_ns(parse_instant(text))

    @property
    def ns(self) -> int:
        """The roundest count of nanoseconds since 1970 that gives this timestamp."""
        latest = self.fraction * _SECOND >> 24
        rounded = (latest - latest % unit for unit in (100, 10, 1))
        part = next(ns for ns in rounded if ns << 24 > (self.fraction - 1) * _SECOND)
        return self.seconds * _SECOND + part

    def __str__(self) -> str:
        return format_instant(self.ns) + (
            "" if self.quality == _MILLISECOND_ACCURACY else f" q={self.quality:02X}"
        )


@dataclass(frozen=True, slots=True)
class EntryTime:
    """Binary time: milliseconds of the day, and days since 1984 (None in the short form)."""

    milliseconds: int = 0
    days: int | None = 0

    @classmethod
    def parse(cls, text: str) -> Self:
        """Reads an instant, or the two numbers of one that no instant gives: `5 ms of day 7`."""
        if numbers := re.fullmatch(r"([0-9]{1,10}) ms(?: of day ([0-9]{1,5}))?", text):
            if int(numbers[1]) >> 32 or int(numbers[2] or 0) >> 16:
                raise InvalidValueError("an entry time has 32 bits of milliseconds and 16 of days")
            return cls(int(numbers[1]), None if numbers[2] is None else int(numbers[2]))
        days, milliseconds = divmod(parse_instant(text) // 10**6, _DAY_MS)
        if not 0 <= days - _DAYS_TO_1984 < 1 << 16:
            raise InvalidValueError("an entry time must lie between the years 1984 and 2163")
        return cls(milliseconds, days - _DAYS_TO_1984)

    def __str__(self) -> str:
        if self.days is None:
            return f"{self.milliseconds} ms"
        if self.milliseconds >= _DAY_MS:
            return f"{self.milliseconds} ms of day {self.days}"
        days = self.days + _DAYS_TO_1984
        return format_instant((days * _DAY_MS + self.milliseconds) * 10**6)


@dataclass(frozen=True, slots=True)
class BitString:
    """`length` bits. The first on the wire is the most significant of `value`."""

    value: int
    length: int

    def __str__(self) -> str:
        return f"{self.value:0{self.length}b}" if self.length else ""


Value = bool | int | float | str | bytes | Dbpos | Quality | Timestamp | EntryTime | BitString


def plain(value: Value) -> bool | int | float | str:
    """The value as JSON and YAML hold it. Its type's `coerce` reads that back."""
    if isinstance(value, bytes):
        return value.hex().upper()
    if isinstance(value, int) or (isinstance(value, float) and math.isfinite(value)):
        return value
    return str(value)


def visible(text: str) -> str:
    """As a VisibleString can carry it."""
    return re.sub(r"[^ -~]", "?", text)

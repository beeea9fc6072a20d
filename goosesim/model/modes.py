"""The five values of Mod and Beh, and what each does to a quality."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from enum import IntFlag
from functools import lru_cache

from goose.basic_types import BasicType, EnumType, IntegerType, enum_type
from goose.values import Quality, Value

MOD, BEH = "Mod.stVal", "Beh.stVal"
TEST_BIT, _INVALID_BITS = Quality.parse("test").bits, Quality.parse("invalid").bits
_VALIDITY_BITS = Quality.parse("questionable").bits


class Mode(IntFlag):
    ON = 0
    BLOCKED = 1
    TEST = 2
    OFF = 4

    @property
    def ordinal(self) -> int:
        return self.value + 1

    @property
    def word(self) -> str:
        return _WORDS[self]


_WORDS = ("on", "blocked", "test", "test/blocked", "off")
_BY_LETTERS = {word.replace("/", ""): Mode(index) for index, word in enumerate(_WORDS)}
_BY_LETTERS["onblocked"] = Mode.BLOCKED  # its name in the standard's second edition


@lru_cache(256, typed=True)
def named_mode(value: Value) -> Mode | None:
    """The mode that a number or a name stands for, however a vendor spells it."""
    if type(value) is int:
        return Mode(value - 1) if 1 <= value <= len(_WORDS) else None
    return _BY_LETTERS.get(re.sub(r"[-/_ ]", "", str(value).lower()))


def combined(modes: Iterable[Value]) -> Mode:
    """`off` wins, and `test` and `blocked` each hold if any has them."""
    bits = 0
    for value in modes:
        bits |= int(named_mode(value) or 0)
    return Mode(min(bits, Mode.OFF))


def marked(quality: Quality, mode: Mode) -> Quality:
    """A quality as a node in this mode shows it."""
    if mode is Mode.OFF:
        return Quality(quality.bits & ~_VALIDITY_BITS | _INVALID_BITS)
    return Quality(quality.bits | TEST_BIT) if Mode.TEST in mode else quality


def tells_of_the_node(ref: str) -> bool:
    """Mod, Beh and Health must be believed in every mode, so no mode marks them."""
    return ref.split(".")[1] in ("Mod", "Beh", "Health")


@dataclass(frozen=True)
class ModeType(EnumType):
    """Takes every name of a mode, and holds its own for it: a number, if it has no literals."""

    def coerce(self, value: object) -> Value:
        mode = named_mode(value) if isinstance(value, str) else None
        if mode is None or any(name == value for _, name in self.literals):
            return super().coerce(value)
        alike = (name for _, name in self.literals if named_mode(name) is mode)
        return super().coerce(next(alike, value) if self.literals else mode.ordinal)


@dataclass(frozen=True)
class NumberedModeType(IntegerType):
    """A Mod or a Beh that is declared as an integer, and takes the modes' names too."""

    def coerce(self, value: object) -> Value:
        mode = named_mode(value) if isinstance(value, str) else None
        return super().coerce(value if mode is None else mode.ordinal)


def mode_type(basic: BasicType) -> BasicType:
    """The type for a Mod or a Beh that is declared so. One that cannot hold a mode stays as is."""
    if isinstance(basic, EnumType):
        names = [name for _, name in basic.literals]
        is_mode = not names or Mode.ON in map(named_mode, names)
        return ModeType(**vars(basic)) if is_mode else basic
    return NumberedModeType(**vars(basic)) if isinstance(basic, IntegerType) else basic


def holds_modes(basic: BasicType) -> bool:
    return isinstance(basic, ModeType | NumberedModeType)


@dataclass(frozen=True)
class _StandardModeType(ModeType):
    def coerce(self, value: object) -> Value:
        word = super().coerce(value)
        if word not in _WORDS:
            raise self._refuse(value, f"use one of {', '.join(_WORDS)}")
        return word


MODE = _StandardModeType(**vars(enum_type(dict(enumerate(_WORDS, 1)))))

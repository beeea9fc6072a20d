"""SCL's basic types: which values each takes, and how they go on and come off the wire."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any

from goose import ber
from goose.data import Data, Kind, encode_value, nearest_float32
from goose.errors import InvalidValueError
from goose.values import BitString, Dbpos, EntryTime, Quality, Timestamp, Value

FIXED_OCTETS_SIZE = 20  # to which the fixed-length encoding pads octets
_YAML_FLOATS = {".inf": math.inf, "+.inf": math.inf, "-.inf": -math.inf, ".nan": math.nan}


@dataclass(frozen=True)
class BasicType:
    name: str
    kind: Kind
    default: Value
    max_length: int  # of the BER contents

    def coerce(self, value: object) -> Value:
        """The value of this type that `value` is or spells. Raises InvalidValueError."""
        raise NotImplementedError

    def encode(self, value: Value) -> bytes:
        return encode_value(self.kind, self._to_wire(value))

    def from_data(self, data: Data) -> Value:
        """Raises InvalidValueError if the member received is of another type."""
        if data.kind is not self.kind:
            raise InvalidValueError(f"expected {self.name}, got {data.kind}")
        return self._from_wire(data.value)

    def _to_wire(self, value: Any) -> Any:
        return value

    def _from_wire(self, value: Any) -> Value:
        return self.coerce(value)

    def _refuse(self, value: object, advice: str) -> InvalidValueError:
        return InvalidValueError(f"{value!r} is not a valid {self.name}: {advice}")


class BooleanType(BasicType):
    def coerce(self, value: object) -> bool:
        if isinstance(value, bool):
            return value
        word = str(value).lower()
        if word not in ("true", "false", "1", "0", "yes", "no", "on", "off"):
            raise self._refuse(value, "use true or false")
        return word in ("true", "1", "yes", "on")


@dataclass(frozen=True)
class IntegerType(BasicType):
    low: int
    high: int

    def coerce(self, value: object) -> Value:
        if isinstance(value, str) and re.fullmatch(r"[+-]?[0-9]{1,40}(\.0*)?", value):
            value = int(value.partition(".")[0])
        elif isinstance(value, str) and re.fullmatch(r"0[xX][0-9a-fA-F]{1,32}", value):
            value = int(value, 16)
        elif not isinstance(value, int) and isinstance(value, Integral):  # such as numpy's
            value = int(value)
        if type(value) is bool or not isinstance(value, int) or not self.low <= value <= self.high:
            raise self._refuse(value, f"use a whole number from {self.low} to {self.high}")
        return int(value)


@dataclass(frozen=True)
class EnumType(IntegerType):
    """Its values are names. An ordinal that has no name stays a number."""

    literals: tuple[tuple[int, str], ...] = ()

    def coerce(self, value: object) -> Value:
        for _, name in self.literals:
            if name == value:
                return name
        try:
            number = super().coerce(value)
        except InvalidValueError:
            if not self.literals:
                raise
            names = ", ".join(name for _, name in self.literals)
            raise self._refuse(value, f"use one of {names}") from None
        return next((name for ordinal, name in self.literals if ordinal == number), number)

    def _to_wire(self, value: Any) -> Any:
        return next((ordinal for ordinal, name in self.literals if name == value), value)


class FloatType(BasicType):
    def coerce(self, value: object) -> float:
        if isinstance(value, bool) or not isinstance(value, (float, str, int, Real)):  # numpy's too
            raise self._refuse(value, "use a number")
        try:
            number = float(_YAML_FLOATS.get(str(value).lower(), value))
            if math.isinf(number) and "inf" not in str(value).lower():
                raise OverflowError
            if math.isnan(number):
                return math.nan  # always the one object, so that writing it again is no change
            return nearest_float32(number) if self.kind is Kind.FLOAT32 else number
        except OverflowError:
            raise self._refuse(value, "it is out of range") from None
        except ValueError:
            raise self._refuse(value, "use a number such as 49.5") from None


@dataclass(frozen=True)
class CodedType(BasicType):
    """Two bits that stand for one of four names."""

    names: tuple[str, ...]

    def coerce(self, value: object) -> Value:
        word = str(value).lower().removesuffix("-state")
        if word not in self.names:
            raise self._refuse(value, f"use one of {', '.join(self.names)}")
        return self.names[self.names.index(word)]

    def _to_wire(self, value: Any) -> BitString:
        return BitString(self.names.index(value), 2)

    def _from_wire(self, value: Any) -> Value:
        if value.length != 2:
            raise InvalidValueError(f"expected {self.name}, got {value.length} bits")
        return self.names[int(value.value)]


@dataclass(frozen=True)
class BitsType(BasicType):
    length: int

    def coerce(self, value: object) -> BitString:
        if not re.fullmatch(f"[01]{{{self.length}}}", str(value)):
            raise self._refuse(value, f"use {self.length} binary digits")
        return BitString(int(f"0{value}", 2), self.length)


class QualityType(BasicType):
    def coerce(self, value: object) -> Quality:
        if isinstance(value, list):
            value = "+".join(map(str, value))
        return value if isinstance(value, Quality) else Quality.parse(str(value))

    def _to_wire(self, value: Any) -> BitString:
        return BitString(value.bits >> 3, 13)

    def _from_wire(self, value: Any) -> Quality:
        # Some devices send 14 or 16 bits; the first 13 mean the same.
        if not 13 <= value.length <= 16:
            raise InvalidValueError(f"expected Quality, got {value.length} bits")
        return Quality(value.value >> (value.length - 13) << 3)


class TimeType(BasicType):
    def coerce(self, value: object) -> Value:
        holder = Timestamp if self.kind is Kind.TIMESTAMP else EntryTime
        return value if isinstance(value, holder) else holder.parse(str(value))


class TextType(BasicType):
    def coerce(self, value: object) -> str:
        if not isinstance(value, str):
            raise self._refuse(value, "use text")
        if self.kind is Kind.VISIBLE_STRING and not (value.isascii() and value.isprintable()):
            raise self._refuse(value, "use printable ASCII, or the type Unicode255")
        if len(value.encode(errors="replace")) > self.max_length:
            raise self._refuse(value[:20] + "...", f"it is longer than {self.max_length} bytes")
        return str(value)

    def _from_wire(self, value: Any) -> str:
        return str(value).rstrip("\0")  # the padding of the fixed-length encoding


class OctetsType(BasicType):
    def coerce(self, value: object) -> bytes:
        try:
            digits = re.sub(r"^0[xX]|[-:]", "", str(value))
            octets = value if isinstance(value, bytes) else bytes.fromhex(digits)
        except ValueError:
            raise self._refuse(value, "use pairs of hexadecimal digits") from None
        if len(octets) > self.max_length:
            raise self._refuse(value, f"it is longer than {self.max_length} bytes")
        return octets

    def _from_wire(self, value: Any) -> bytes:
        is_padded = len(value) == FIXED_OCTETS_SIZE and not any(value[self.max_length :])
        return self.coerce(value[: self.max_length] if is_padded else value)


def _signed(bits: int) -> IntegerType:
    limit = 1 << (bits - 1)
    return IntegerType(f"INT{bits}", Kind.INTEGER, 0, bits // 8, -limit, limit - 1)


def _unsigned(bits: int) -> IntegerType:
    return IntegerType(f"INT{bits}U", Kind.UNSIGNED, 0, bits // 8 + 1, 0, (1 << bits) - 1)


def bits_type(length: int, name: str = "") -> BitsType:
    size = 1 + (length + 7) // 8
    return BitsType(
        name or f"BitString{length}", Kind.BIT_STRING, BitString(0, length), size, length
    )


def enum_type(literals: Mapping[int, str]) -> EnumType:
    """An enumeration whose default is its first literal."""
    size = max(2, *(len(ber.integer(ordinal)) for ordinal in (0, *literals)))
    limit = 1 << (8 * size - 1)
    default: Value = next(iter(literals.values()), 0)
    return EnumType("Enum", Kind.INTEGER, default, size, -limit, limit - 1, (*literals.items(),))


_ALL = (
    BooleanType("BOOLEAN", Kind.BOOLEAN, False, 1),
    *map(_signed, (8, 16, 24, 32, 64, 128)),
    *map(_unsigned, (8, 16, 24, 32)),
    FloatType("FLOAT32", Kind.FLOAT32, 0.0, 5),
    FloatType("FLOAT64", Kind.FLOAT64, 0.0, 9),
    enum_type({}),
    CodedType("Dbpos", Kind.BIT_STRING, Dbpos.INTERMEDIATE, 2, tuple(Dbpos)),
    CodedType("Tcmd", Kind.BIT_STRING, "stop", 2, ("stop", "lower", "higher", "reserved")),
    CodedType("Check", Kind.BIT_STRING, "none", 2, ("none", "interlock", "synchrocheck", "both")),
    bits_type(6, "TrgOps"),
    bits_type(10, "OptFlds"),
    bits_type(5, "SvOptFlds"),
    QualityType("Quality", Kind.BIT_STRING, Quality(), 3),
    TimeType("Timestamp", Kind.TIMESTAMP, Timestamp(), 8),
    TimeType("EntryTime", Kind.ENTRY_TIME, EntryTime(), 6),
    *(TextType(f"VisString{n}", Kind.VISIBLE_STRING, "", n) for n in (32, 64, 65, 129, 255)),
    TextType("ObjRef", Kind.VISIBLE_STRING, "", 129),
    TextType("Currency", Kind.VISIBLE_STRING, "", 3),
    TextType("Unicode255", Kind.UNICODE_STRING, "", 255),
    *(OctetsType(f"Octet{n}", Kind.OCTET_STRING, b"", n) for n in (6, 16, 64)),
    OctetsType("EntryID", Kind.OCTET_STRING, bytes(8), 8),
)
BASIC_TYPES: Mapping[str, BasicType] = {basic.name: basic for basic in _ALL}
_BY_LOWER_NAME = {basic.name.lower(): basic for basic in _ALL} | {
    "visstring": BASIC_TYPES["VisString255"]
}


def find_type(name: str) -> BasicType | None:
    """The type of that name, in any letter case. `BitString<n>` is a string of n bits."""
    found = _BY_LOWER_NAME.get(name.lower())
    if found is None and (bits := re.fullmatch(r"bitstring([0-9]{1,4})", name.lower())):
        return bits_type(int(bits[1]))
    return found

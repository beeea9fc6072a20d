"""BER's real numbers and object identifiers, which allData may hold though SCL has neither."""

import math
import re

from goose import ber
from goose.errors import DecodeError

_SPECIAL_REALS = {b"": 0.0, b"\x40": math.inf, b"\x41": -math.inf, b"\x42": math.nan, b"\x43": -0.0}
_BITS_OF_BASE = (1, 3, 4)  # 2, 8 and 16
_DECIMAL = re.compile(rb" *[+-]?([0-9]+[.,]?[0-9]*|[.,][0-9]+)([eE][+-]?[0-9]+)?")
_LONGEST_REAL = 64  # bytes
_ARC = re.compile(rb"[\x80-\xff]{0,18}[\x00-\x7f]")  # 128 bits, as in a UUID


def read_real(raw: bytes, start: int, end: int) -> float:
    contents = raw[start:end]
    if contents in _SPECIAL_REALS:
        return _SPECIAL_REALS[contents]
    form = contents[0]
    if len(contents) <= _LONGEST_REAL:
        if form in (1, 2, 3) and _DECIMAL.fullmatch(contents, 1):
            return float(contents[1:].replace(b",", b"."))
        if form & 0x80 and form & 0x30 != 0x30 and len(contents) > 2:
            first, size = (2, contents[1]) if form & 3 == 3 else (1, (form & 3) + 1)
            if size and (mantissa := contents[first + size :]):
                exponent = int.from_bytes(contents[first : first + size], signed=True)
                exponent = exponent * _BITS_OF_BASE[form >> 4 & 3] + (form >> 2 & 3)
                try:
                    number = math.ldexp(int.from_bytes(mantissa), exponent)
                except OverflowError:
                    number = math.inf
                return -number if form & 0x40 else number
    raise DecodeError("a real in none of BER's forms", start)


def real_bytes(value: float) -> bytes:
    if value == 0 or not math.isfinite(value):
        return next(raw for raw, known in _SPECIAL_REALS.items() if str(known) == str(value + -0.0))
    mantissa, divisor = abs(value).as_integer_ratio()
    zeros = (mantissa & -mantissa).bit_length() - 1
    exponent, mantissa = ber.integer(zeros + 1 - divisor.bit_length()), mantissa >> zeros
    form = 0x80 | 0x40 * (value < 0) | len(exponent) - 1
    return bytes((form,)) + exponent + mantissa.to_bytes((mantissa.bit_length() + 7) // 8)


def read_object_id(raw: bytes, start: int, end: int) -> str:
    """In the dotted form: `1.0.9506`."""
    parts = _ARC.findall(raw, start, end)
    if not parts or sum(map(len, parts)) != end - start:
        raise DecodeError("an object identifier that is cut off, or has too long a number", start)
    first, *rest = (
        sum((byte & 0x7F) << 7 * place for place, byte in enumerate(reversed(part)))
        for part in parts
    )
    root = min(first // 40, 2)  # the first number stands for two
    return ".".join(map(str, (root, first - 40 * root, *rest)))


def object_id_bytes(text: str) -> bytes:
    """Raises ValueError."""
    root, second, *rest = map(int, text.split("."))
    if min(root, second, *rest) < 0 or root > 2 or (root < 2 and second >= 40):
        raise ValueError(text)
    return bytes(
        arc >> shift & 0x7F | 0x80 * (shift > 0)
        for arc in (40 * root + second, *rest)
        for shift in range(max(arc.bit_length() - 1, 0) // 7 * 7, -1, -7)
    )

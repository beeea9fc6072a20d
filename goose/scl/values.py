"""Basic types and values as SCL spells them."""

import base64
import re

from goose.basic_types import (
    BASIC_TYPES,
    BasicType,
    CodedType,
    OctetsType,
    TextType,
    bits_type,
    find_type,
)
from goose.errors import InvalidValueError
from goose.values import Dbpos, Value, plain

_HEXADECIMAL = re.compile(r"(0[xX])?([0-9A-Fa-f]{2}[-: ]?)*")
_MARKED_HEXADECIMAL = re.compile(
    r"0[xX]([0-9A-Fa-f]{2}[-: ]?)*|([0-9A-Fa-f]{2}[-: ])+[0-9A-Fa-f]{2}"
)
_FAMILIES = {"visstring": "VisString255", "unicode": "Unicode255", "octet": "Octet64"}


def basic_type(b_type: str) -> BasicType | None:
    """Vendors make up lengths, as in VisString20. On the wire, those are like any other."""
    if b_type == "LogOptFlds":
        return bits_type(1)
    family = _FAMILIES.get(b_type.lower().rstrip("0123456789"))
    return find_type(b_type) or (BASIC_TYPES[family] if family else None)


def read_value(basic: BasicType, text: str) -> Value:
    """Raises InvalidValueError."""
    if isinstance(basic, TextType):
        return basic.coerce(text.strip() if "\n" in text else text)
    text = text.strip()
    if isinstance(basic, CodedType) and text in ("0", "1", "2", "3"):
        return basic.names[int(text)]
    if isinstance(basic, OctetsType):
        if (octets := _from_base64(basic, text)) is not None:
            return octets
        if not _HEXADECIMAL.fullmatch(text):
            raise InvalidValueError(f"{text[:40]!r} is not a valid {basic.name}")
    try:
        return basic.coerce(text)
    except InvalidValueError:
        if text:
            raise
        return basic.default


def is_ambiguous(basic: BasicType, text: str) -> bool:
    """Whether it is read as Base64, but could be hexadecimal too."""
    text = text.strip()
    if not (isinstance(basic, OctetsType) and text and _HEXADECIMAL.fullmatch(text)):
        return False
    return _from_base64(basic, text) is not None


def _from_base64(basic: OctetsType, text: str) -> bytes | None:
    """The standard has Base64. Hexadecimal is meant only if it is marked, or nothing else fits."""
    if _MARKED_HEXADECIMAL.fullmatch(text):
        return None
    try:
        return basic.coerce(base64.b64decode("".join(text.split()), validate=True))
    except ValueError:
        return None


def format_value(basic: BasicType, value: Value) -> str:
    """Text that `read_value` reads back."""
    if isinstance(value, bytes):
        encoded = base64.b64encode(value).decode()
        # Base64 may have spaces, and one keeps it from being taken for hexadecimal.
        return f"0 {encoded[1:]}" if _MARKED_HEXADECIMAL.fullmatch(encoded) else encoded
    if basic.name == "Dbpos" and value in (Dbpos.INTERMEDIATE, Dbpos.BAD):
        return f"{value}-state"
    return str(value).lower() if isinstance(value, bool) else str(plain(value))

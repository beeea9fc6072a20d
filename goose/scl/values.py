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
from goose.values import Value, plain

_HEXADECIMAL = re.compile(r"(0[xX])?([0-9A-Fa-f]{2}[-: ]?)*")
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
    if isinstance(basic, OctetsType) and not _HEXADECIMAL.fullmatch(text):
        try:
            return basic.coerce(base64.b64decode(text, validate=True))
        except ValueError:
            raise InvalidValueError(f"{text[:40]!r} is not a valid {basic.name}") from None
    try:
        return basic.coerce(text)
    except InvalidValueError:
        if text:
            raise
        return basic.default


def format_value(value: Value) -> str:
    """Text that `read_value` reads back."""
    if isinstance(value, bytes):
        # The standard has Base64, but some tools write hexadecimal, which the reader tries first.
        encoded = base64.b64encode(value).decode()
        return f"0x{value.hex().upper()}" if _HEXADECIMAL.fullmatch(encoded) else encoded
    return str(value).lower() if isinstance(value, bool) else str(plain(value))

"""The part of BER that GOOSE uses: one-byte tags and definite lengths."""

from goose.errors import DecodeError

MAX_INTEGER_BYTES = 17  # 128 bits and a leading zero


def header(tag: int, length: int) -> bytes:
    """A tag, and a length in its shortest form."""
    if length < 0x80:
        return bytes((tag, length))
    size = (length.bit_length() + 7) // 8
    return bytes((tag, 0x80 | size)) + length.to_bytes(size)


def element(tag: int, contents: bytes) -> bytes:
    return header(tag, len(contents)) + contents


def element_size(length: int) -> int:
    """The size of an element whose contents are `length` bytes."""
    return len(header(0, length)) + length


def integer(value: int) -> bytes:
    """The shortest two's complement form of `value`."""
    magnitude = ~value if value < 0 else value
    return value.to_bytes(magnitude.bit_length() // 8 + 1, signed=True)


def read_header(raw: bytes, offset: int, limit: int) -> tuple[int, int, int]:
    """The tag at `offset`, and where its contents start and end. They must end by `limit`."""
    if offset + 2 > limit:
        raise DecodeError("an element is cut off", offset)
    tag, length, start = raw[offset], raw[offset + 1], offset + 2
    if tag & 0x1F == 0x1F:
        raise DecodeError("a tag of several bytes", offset)
    if length & 0x80:
        if length in (0x80, 0xFF):
            raise DecodeError("an indefinite or reserved length", offset + 1)
        start += length & 0x7F
        if start > limit:
            raise DecodeError("a length is cut off", offset + 1)
        length = int.from_bytes(raw[offset + 2 : start])
    if start + length > limit:
        raise DecodeError(f"element {tag:02X} overruns the {limit - start} bytes left", offset)
    return tag, start, start + length


def read_integer(raw: bytes, start: int, end: int, *, signed: bool) -> int:
    """Padded forms, and unsigned ones without their leading zero, are read too."""
    if not 0 < end - start <= MAX_INTEGER_BYTES:
        raise DecodeError(f"an integer of {end - start} bytes", start)
    return int.from_bytes(raw[start:end], signed=signed)


def read_boolean(raw: bytes, start: int, end: int) -> bool:
    if end - start != 1:
        raise DecodeError(f"a boolean of {end - start} bytes", start)
    return raw[start] != 0

"""The fixed-length encoding, which SCL's `fixedOffs` asks for: no field of a stream ever moves.

It is BER with padded contents, so one decoder reads both. Lengths still take their shortest form.
"""

from dataclasses import dataclass, replace

from goose import ber
from goose.basic_types import (
    FIXED_OCTETS_SIZE,
    BasicType,
    EnumType,
    IntegerType,
    OctetsType,
    TextType,
)
from goose.data import Kind, tag_of
from goose.dataset import DataSet, Leaf, Member
from goose.values import Value

_COUNTER_SIZE = 5
# The standard gives INT64 nine bytes, but neither Wireshark nor libiec61850 can read those.
_INTEGER_SIZES = {8: 2, 16: 3, 24: 5, 32: 5, 64: 8, 128: 16}
_TEXT_SIZE = 35


def fixed_counter_field(tag: int, number: int) -> bytes:
    return bytes((tag, _COUNTER_SIZE)) + number.to_bytes(_COUNTER_SIZE)


def padded(dataset: DataSet) -> DataSet:
    """The data set with types that encode every value at one length. It is only for sending."""
    return DataSet(dataset.ref, tuple(map(_padded_member, dataset.members)))


@dataclass(frozen=True)
class _Padded(BasicType):
    plain: BasicType

    def encode(self, value: Value) -> bytes:
        shortest = self.plain.encode(value)
        contents = shortest[ber.read_header(shortest, 0, len(shortest))[1] :]
        if isinstance(self.plain, IntegerType):
            contents = contents.rjust(self.max_length, b"\xff" if contents[0] & 0x80 else b"\0")
        return ber.element(tag_of(self.kind), contents.ljust(self.max_length, b"\0"))


def _padded_member(member: Member) -> Member:
    if not isinstance(member, Leaf):
        return replace(member, members=tuple(map(_padded_member, member.members)))
    basic = member.type
    if isinstance(basic, EnumType):
        size = basic.max_length
    elif isinstance(basic, IntegerType):
        size = _INTEGER_SIZES[(basic.high - basic.low).bit_length()]
    elif isinstance(basic, TextType | OctetsType):
        # A type with more room than the standard's size keeps it, so that no value is cut.
        size = max(
            basic.max_length, FIXED_OCTETS_SIZE if basic.kind is Kind.OCTET_STRING else _TEXT_SIZE
        )
    elif basic.kind is Kind.ENTRY_TIME:
        size = basic.max_length
    else:
        return member
    return Leaf(member.ref, _Padded(basic.name, basic.kind, basic.default, size, basic))

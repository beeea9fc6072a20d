"""A program in classic BPF, with which Linux keeps other traffic from waking a socket's reader."""

import struct

from bus.interface import Traffic
from goose.frame import ETHERTYPE, VLAN_ETHERTYPES

# From linux/bpf_common.h. Loads are from the frame, at an offset from the index register.
_LOAD_HALFWORD, _LOAD_BYTE, _CLEAR_INDEX = 0x48, 0x50, 0x01
_ADD, _ADD_INDEX, _AND, _SHIFT_LEFT, _TO_INDEX, _FROM_INDEX = 0x04, 0x0C, 0x54, 0x64, 0x07, 0x87
_IF_EQUAL, _IF_ABOVE, _IF_ANY_BIT, _RETURN = 0x15, 0x25, 0x45, 0x06

_SAMPLED_VALUES, _HSR, _IPV4, _IPV6, _SNAP = 0x88BA, 0x892F, 0x0800, 0x86DD, 0xAAAA
_LONGEST_LENGTH = 1500  # above which the field is an EtherType
_UDP, _FRAGMENT, _ROUTED_PORT, _ROUTED_OPENING = 17, 44, 102, 0x0140
_MOST_TAGS = 4

# With its operand, and for a jump the labels to go to if true and if false.
_Operation = tuple[int, int] | tuple[int, int, str | None, str | None]
_Line = str | _Operation  # a string is a label


def make_filter(traffic: Traffic, most_bytes: int) -> bytes:
    """Eight bytes for each instruction."""
    lines: list[_Line] = [(_CLEAR_INDEX, 0)]
    for depth in range(_MOST_TAGS + 1):
        lines += _after_tags(traffic, f"tag {depth}", f"HSR {depth}")
    lines += [(_RETURN, 0), *_routed(), "drop", (_RETURN, 0), "keep", (_RETURN, most_bytes)]
    return _assemble(lines)


def _after_tags(traffic: Traffic, tag: str, hsr: str) -> list[_Line]:
    """Decides by the EtherType, or else moves the index past one more tag."""
    lines: list[_Line] = [(_LOAD_HALFWORD, 12)]
    for kind, ethertype, label in (
        (Traffic.GOOSE, ETHERTYPE, "keep"),
        (Traffic.SAMPLED_VALUES, _SAMPLED_VALUES, "keep"),
        (Traffic.ROUTED, _IPV4, "IPv4"),
        (Traffic.ROUTED, _IPV6, "IPv6"),
    ):
        if kind in traffic:
            lines.append((_IF_EQUAL, ethertype, label, None))
    return [
        *lines,
        *((_IF_EQUAL, ethertype, tag, None) for ethertype in VLAN_ETHERTYPES),
        (_IF_EQUAL, _HSR, hsr, None),
        (_IF_ABOVE, _LONGEST_LENGTH, "drop", None),
        (_LOAD_HALFWORD, 14),
        (_IF_EQUAL, _SNAP, None, "drop"),
        *_skip(2),  # SNAP has 8 bytes, HSR 6 and a VLAN tag 4
        hsr,
        *_skip(2),
        tag,
        *_skip(4),
    ]


def _routed() -> list[_Line]:
    """A fragment does not show its port, so every later one of UDP is kept."""
    return [
        "IPv6",
        (_LOAD_BYTE, 20),
        (_IF_EQUAL, _FRAGMENT, "keep", None),
        (_IF_EQUAL, _UDP, None, "drop"),
        *_skip(40),
        (_IF_EQUAL, 0, "UDP", "UDP"),
        "IPv4",
        (_LOAD_BYTE, 23),
        (_IF_EQUAL, _UDP, None, "drop"),
        (_LOAD_HALFWORD, 20),
        (_IF_ANY_BIT, 0x1FFF, "keep", None),
        *((_LOAD_BYTE, 14), (_AND, 0xF), (_SHIFT_LEFT, 2), (_ADD_INDEX, 0), (_TO_INDEX, 0)),
        "UDP",
        (_LOAD_HALFWORD, 16),
        (_IF_EQUAL, _ROUTED_PORT, "keep", None),
        (_LOAD_HALFWORD, 22),
        (_IF_EQUAL, _ROUTED_OPENING, "keep", "drop"),
    ]


def _skip(size: int) -> list[_Line]:
    return [(_FROM_INDEX, 0), (_ADD, size), (_TO_INDEX, 0)]


def _assemble(lines: list[_Line]) -> bytes:
    places: dict[str, int] = {}
    operations: list[_Operation] = []
    for line in lines:
        if isinstance(line, str):
            places[line] = len(operations)
        else:
            operations.append(line)
    program = b""
    for place, operation in enumerate(operations):
        labels = operation[2:] or (None, None)
        jumps = (places[label] - place - 1 if label else 0 for label in labels)
        program += struct.pack("HBBI", operation[0], *jumps, operation[1])
    return program

"""A GOOSE PDU in an Ethernet frame, with or without a VLAN tag."""

import re
from dataclasses import dataclass

from goose.errors import DecodeError, InvalidValueError
from goose.pdu import Pdu

ETHERTYPE = 0x88B8
MAX_FRAME_SIZE = 1518  # tagged, without the FCS
VLAN_ETHERTYPES = (0x8100, 0x88A8, 0x9100)


def parse_mac(text: str) -> bytes:
    digits = re.sub(r"[-:.]", "", text)
    if not re.fullmatch(r"[0-9A-Fa-f]{12}", digits):
        raise InvalidValueError(f"{text!r} is not a MAC address such as 01-0C-CD-01-00-01")
    return bytes.fromhex(digits)


def format_mac(mac: bytes) -> str:
    return mac.hex("-").upper()


def ethernet_header(
    destination: bytes, source: bytes, vlan: int | None, priority: int, ethertype: int = ETHERTYPE
) -> bytes:
    """The frame is untagged if `vlan` is None. VLAN 0 is still a tag."""
    if len(destination) != 6 or len(source) != 6:
        raise InvalidValueError("a MAC address has six bytes")
    if vlan is None:
        return destination + source + ethertype.to_bytes(2)
    if not (0 <= vlan <= 0xFFF and 0 <= priority <= 7):
        raise InvalidValueError(f"VLAN {vlan} or priority {priority} is out of range")
    tag = b"\x81\x00" + (priority << 13 | vlan).to_bytes(2)
    return destination + source + tag + ethertype.to_bytes(2)


def read_tags(raw: bytes, offset: int = 12) -> tuple[int | None, int, int, int]:
    """The innermost VLAN and priority, the EtherType after the tags, and its payload's offset."""
    vlan, priority = None, 0
    while offset + 2 <= len(raw):
        ethertype = raw[offset] << 8 | raw[offset + 1]
        if ethertype not in VLAN_ETHERTYPES:
            return vlan, priority, ethertype, offset + 2
        priority, rest = divmod(int.from_bytes(raw[offset + 2 : offset + 4]), 0x2000)
        vlan = rest & 0xFFF
        offset += 4
    raise DecodeError("the Ethernet header is cut off", len(raw))


@dataclass(frozen=True, slots=True)
class Frame:
    destination: bytes
    source: bytes
    vlan: int | None
    priority: int
    pdu: Pdu

    def encode(self) -> bytes:
        header = ethernet_header(self.destination, self.source, self.vlan, self.priority)
        return header + self.pdu.encode()

    @classmethod
    def decode(cls, raw: bytes) -> "Frame":
        """Raises DecodeError, and nothing else, whatever the bytes."""
        vlan, priority, ethertype, offset = read_tags(raw)
        if ethertype != ETHERTYPE:
            raise DecodeError(f"EtherType {ethertype:04X} is not GOOSE", offset - 2)
        return cls(raw[:6], raw[6:12], vlan, priority, Pdu.decode(raw, offset))

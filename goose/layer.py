"""The scapy layer. Importing this module binds `GOOSE` to `Ether`, `Dot1Q` and cooked captures."""

from dataclasses import fields
from typing import Any

from scapy.fields import Field, XShortField
from scapy.layers.l2 import CookedLinux, Dot1Q, Ether
from scapy.packet import Packet, bind_layers

from goose.frame import ETHERTYPE
from goose.pdu import SIMULATION_BIT, Pdu
from goose.values import Timestamp


class _PduField(Field[Any, Any]):
    """A field that scapy only holds and shows: the BER codec reads and writes it."""

    def i2repr(self, pkt: Packet | None, x: Any) -> str:
        return str(x) if isinstance(x, Timestamp) else repr(x)

    def any2i(self, pkt: Packet | None, x: Any) -> Any:
        return x.decode("latin-1") if isinstance(x, bytes) else x  # scapy's users write b"..."


class _MembersField(_PduField):
    islist = 1

    def i2repr(self, pkt: Packet | None, x: Any) -> str:
        return f"[{', '.join(map(str, x))}]"

    def any2i(self, pkt: Packet | None, x: Any) -> Any:
        return list(x) if isinstance(x, tuple) else x


class GOOSE(Packet):
    """An IEC 61850-8-1 GOOSE PDU, with the fields of `goose.Pdu`.

    Left as None, `reserved1` mirrors `simulation` and `num_entries` counts `all_data`. As with
    scapy's lengths, `del` them from a dissected packet to have them worked out again.
    """

    name = "GOOSE"
    fields_desc = [  # noqa: RUF012
        XShortField("appid", 0),
        XShortField("reserved1", None),
        XShortField("reserved2", 0),
        _PduField("gocb_ref", ""),
        _PduField("time_allowed_to_live", 4),
        _PduField("dat_set", ""),
        _PduField("go_id", None),
        _PduField("t", Timestamp()),
        _PduField("st_num", 1),
        _PduField("sq_num", 0),
        _PduField("simulation", False),
        _PduField("conf_rev", 1),
        _PduField("nds_com", False),
        _PduField("num_entries", None),
        _MembersField("all_data", []),
    ]

    def self_build(self) -> bytes:
        values = {field.name: self.getfieldval(field.name) for field in fields(Pdu)}
        values["all_data"] = tuple(values["all_data"])
        if values["reserved1"] is None:
            values["reserved1"] = SIMULATION_BIT if values["simulation"] else 0
        if values["num_entries"] is None:
            values["num_entries"] = len(values["all_data"])
        pdu = Pdu(**values)
        # An untouched packet keeps its sender's bytes, whichever BER forms they use.
        if self.raw_packet_cache is not None and Pdu.decode(self.raw_packet_cache) == pdu:
            return self.raw_packet_cache
        return pdu.encode()

    def do_dissect(self, s: bytes) -> bytes:
        pdu = Pdu.decode(s)
        self.fields.update({field.name: getattr(pdu, field.name) for field in fields(Pdu)})
        self.fields["all_data"] = list(pdu.all_data)
        length = int.from_bytes(s[2:4])
        self.raw_packet_cache = s[:length]
        self.explicit = 1
        return s[length:]

    def extract_padding(self, s: bytes) -> tuple[bytes, bytes]:
        return b"", s

    def mysummary(self) -> str:
        return f"GOOSE {self.gocb_ref} stNum={self.st_num} sqNum={self.sq_num}"


bind_layers(Ether, GOOSE, type=ETHERTYPE)
bind_layers(Dot1Q, GOOSE, type=ETHERTYPE)
bind_layers(CookedLinux, GOOSE, proto=ETHERTYPE)

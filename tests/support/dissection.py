"""Every GOOSE field as tshark dissects it, and a `Pdu` in the same terms."""

import struct
from datetime import UTC, datetime

from lxml import etree

from goose import Kind
from tests.support.tshark import tshark

_HEADER = (
    *("appid", "reserve1", "reserve2", "gocbRef", "timeAllowedtoLive", "datSet", "goID", "t"),
    *("stNum", "sqNum", "simulation", "confRev", "ndsCom", "numDatSetEntries"),
)
# Wireshark 4.0 shows a Unicode string as ASCII, so its bytes are compared.
_AS_BYTES = ("goose.octet_string", "goose.binary_time", "goose.floating_point", "goose.mMSString")
_GROUPS = ("goose.structure", "goose.array")


def dissect(capture):
    """By frame number, the header's fields and the members of allData."""
    options = ("-Y", "goose && !udp", "-J", "frame goose")
    frames = {}
    for packet in etree.fromstring(tshark(capture, *options, "-T", "pdml").encode()):
        number = int(_find(packet, "frame.number").get("show"))
        header = {name: _find(packet, f"goose.{name}") for name in _HEADER}
        shown = {name: _shown(field) for name, field in header.items() if field is not None}
        frames[number] = shown, _members(_find(packet, "goose.allData"))
    return frames


def _find(element, name):
    return element.find(f".//field[@name='{name}']")


def _shown(field):
    return {"True": "1", "False": "0"}.get(field.get("show"), field.get("show"))


def _members(group):
    members = []
    for data in group.iterfind("field[@name='goose.Data']"):
        parts = {field.get("name"): field for field in data.iterfind("field")}
        name, field = list(parts.items())[-1]
        if name in _GROUPS:
            members.append((name, _members(field)))
        elif name == "goose.bit_string":
            bits = "".join(f"{byte:08b}" for byte in bytes.fromhex(field.get("value")))
            members.append(
                (name, bits[: len(bits) - int(parts["ber.bitstring.padding"].get("show"))])
            )
        elif name == "goose.float_value":
            members.append((name, f"{float(field.get('show')):.6g}"))
        elif name in _AS_BYTES:
            members.append((name, field.get("value", "")))
        else:
            members.append((name, _shown(field)))
    return members


def as_dissected(pdu):
    header = (
        *(f"0x{number:04x}" for number in (pdu.appid, pdu.reserved1, pdu.reserved2)),
        *(pdu.gocb_ref, pdu.time_allowed_to_live, pdu.dat_set, pdu.go_id, _time(pdu.t)),
        *(pdu.st_num, pdu.sq_num, int(pdu.simulation), pdu.conf_rev, int(pdu.nds_com)),
        pdu.num_entries,
    )
    shown = {name: str(v) for name, v in zip(_HEADER, header, strict=True) if v is not None}
    return shown, [_member(data) for data in pdu.all_data]


def _time(t):
    moment = datetime.fromtimestamp(t.seconds, UTC)
    return f"{moment:%b} {moment.day:2}, {moment:%Y %H:%M:%S}.{t.fraction * 10**9 >> 24:09} UTC"


def _member(data):
    value = data.value
    match data.kind:
        case Kind.STRUCTURE | Kind.ARRAY:
            return f"goose.{data.kind}", [_member(part) for part in value]
        case Kind.BOOLEAN:
            return "goose.boolean", str(int(value))
        case Kind.FLOAT32:
            return "goose.float_value", f"{struct.unpack('f', struct.pack('f', value))[0]:.6g}"
        case Kind.FLOAT64:  # Wireshark shows only its bytes
            return "goose.floating_point", "0b" + struct.pack(">d", value).hex()
        case Kind.OCTET_STRING:
            return "goose.octet_string", value.hex()
        case Kind.ENTRY_TIME:
            return "goose.binary_time", f"{value.milliseconds:08x}{value.days:04x}"
        case Kind.TIMESTAMP:
            return "goose.utc_time", _time(value)
        case Kind.UNICODE_STRING:
            return "goose.mMSString", value.encode().hex()
    return f"goose.{data.kind.replace('-', '_')}", str(value)

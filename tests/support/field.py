"""Routed GOOSE and Sampled Values made by hand, and a run's frames to tamper with."""

import math
import struct
from pathlib import Path

from goose import ber
from goose.capture.reader import CaptureReader
from tests.support import DATA, MS
from tests.support.captures import SOURCE, START

RULES, SLOW_BREAKER = DATA / "captures" / "rules.yaml", DATA / "captures" / "slow_breaker.pcap"


def frames_of(path):
    """As `pcap` takes them."""
    with Path(path).open("rb") as file:
        return [((stamp - START) / MS, raw) for _, stamp, _, raw, _ in CaptureReader(file)]


def message(raw, tag=0x81, simulated=0, extra=0):
    """A tagged layer-2 frame's PDU, as a session carries it."""
    return bytes((tag, simulated)) + raw[18:20] + (len(raw) - 26 + extra).to_bytes(2) + raw[26:]


def spdu(payload, version=2, security=None, trailer=b"", kind=0xA1, extra=0):
    security = bytes(7 - version) if security is None else security
    header = struct.pack(">IIH6x", 16 + len(security + payload), 1, version) + security
    opening = bytes((1, 0x40, kind, len(header) + 2, 0x80, len(header)))
    return opening + header + (len(payload) + extra).to_bytes(4) + payload + trailer


def udp(payload):
    return struct.pack(">HHHH", 40000, 102, 8 + len(payload), 0) + payload


def ipv4(payload, fragment=0, source=SOURCE):
    header = struct.pack(">BxHHHBB2x", 0x45, 20 + len(payload), 7, fragment, 32, 17)
    addresses = bytes((192, 0, 2, 1, 232, 1, 1, 3))
    return bytes.fromhex("01005E010103") + source + b"\x08\x00" + header + addresses + payload


def routed(*arguments, **form):
    return ipv4(udp(spdu(*arguments, **form)))


def asdu(count, synch=2, quality=0, sv_id=b"MU01", channels=8):
    """100 A and 1,000 V, RMS, at 80 samples in a cycle."""
    wave = round(100_000 * math.sqrt(2) * math.sin(math.tau * count / 80))
    data = struct.pack(">iI", wave, quality) + struct.pack(">iI", wave, 0) * (channels - 1)
    fields = (0x80, sv_id), (0x82, count.to_bytes(2)), (0x83, (1).to_bytes(4))
    fields += (0x85, bytes([synch])), (0x87, data)
    return ber.element(0x30, b"".join(ber.element(*field) for field in fields))


def sampled(*asdus):
    pdu = ber.element(0x60, bytes((0x80, 1, len(asdus))) + ber.element(0xA2, b"".join(asdus)))
    head = bytes.fromhex("010CCD040001") + SOURCE + bytes.fromhex("8100800188BA4000")
    return head + (8 + len(pdu)).to_bytes(2) + bytes(4) + pdu


def samples(numbers, rate=4000, turn=None):
    """A frame for each, at its own time."""
    return [(1000 * n / rate, sampled(asdu(n % (turn or rate)))) for n in numbers]

"""Frame check sequences, the header's simulation bit, and blocks with several addresses."""

import struct
import zlib

import pytest

from goose.capture.reader import CaptureReader
from goosesim.engines.inspection.analyser import inspect_capture
from goosesim.loading.systems import load_system
from tests.support import DATA
from tests.support.captures import block, found, frame, inspected, pcap, prp, saved, section
from tests.support.field import frames_of


def with_fcs(raw):
    return raw + zlib.crc32(raw).to_bytes(4, "little")


def like_prp_0(sq_num, lan):
    """A frame whose true check sequence reads as a trailer of that LAN."""
    raw = frame(1, sq_num)
    wanted = (lan << 12 | len(raw) + 4 - 18).to_bytes(2)
    variants = (with_fcs(raw[:23] + n.to_bytes(3) + raw[26:]) for n in range(2**24))
    return next(variant for variant in variants if variant.endswith(wanted))


def test_a_check_sequence_is_no_prp_trailer():
    plain = [with_fcs(frame(1, n)) for n in range(40)]
    plain[15], plain[20] = like_prp_0(15, 0xA), like_prp_0(20, 0xB)
    assert found(inspected(*plain)) == []


def test_a_true_trailer_is_found_before_one():
    frames = [(n * 50, with_fcs(prp(frame(1, n), lan))) for n in range(9) for lan in (0xA, 0xB)]
    del frames[9]
    assert [kind for _, kind in found(inspected(*frames))] == [
        "expected_duplicates",
        "redundancy_lost",
    ]


def pcapng(raw, interface_options=b"", packet_options=b""):
    head = struct.pack("<IIIII", 0, 0, 1, len(raw), len(raw))
    described = block(1, struct.pack("<HHI", 1, 0, 0) + interface_options)
    return section() + described + block(6, head + raw + bytes(-len(raw) % 4) + packet_options)


KEPT = frame() + b"\1\2\3\4"
DECLARED = {
    "pcap": pcap([KEPT], link_type=0x2400_0001),
    "pcap, cut within it": pcap([KEPT], link_type=0x2400_0001, snap=len(KEPT) - 2),
    "if_fcslen in bytes": pcapng(KEPT, struct.pack("<HHB7x", 13, 1, 4)),
    "if_fcslen in bits": pcapng(KEPT, struct.pack("<HHB7x", 13, 1, 32)),
    "a packet's flags": pcapng(KEPT, packet_options=struct.pack("<HHI4x", 2, 4, 4 << 5)),
    "a length that is not marked as given": pcap([frame()], link_type=0x2000_0001),
}


@pytest.mark.parametrize("form", DECLARED)
def test_a_declared_check_sequence_is_taken_off(form):
    with saved(DECLARED[form]).open("rb") as file:
        assert [record[3:] for record in CaptureReader(file)] == [(frame(), 0)]


def test_the_simulation_bit_without_the_flag():
    frames = [frame(1, 0), frame(1, 1, reserved1=0x8000), frame(1, 2, reserved1=0x8000)]
    assert found(inspected(*frames)) == [(2, "simulation_mismatch")]
    assert found(inspected(frame(simulation=True, reserved1=0x8000))) == [(1, "simulated")]
    [edition_1] = inspected(frame(simulation=True)).findings
    assert "without the header's bit" in edition_1.message


@pytest.mark.parametrize("source", [b"", b"\2\0\0\0\7\7"])
def test_a_block_may_be_heard_at_both_of_its_addresses(source):
    system, _ = load_system(DATA / "scl_cases" / "two_subnets.scd", (), {})
    [stream] = (s for s in system.streams.values() if s.block.other_addresses)
    frames = frames_of(DATA / "scl_cases" / "two_subnets.pcap")
    both = [
        (
            time - frames[0][0],
            a.destination + (source * n or raw[6:12]) + raw[12:18] + a.appid.to_bytes(2) + raw[20:],
        )
        for time, raw in frames
        for n, a in enumerate(stream.block.addresses)
    ]
    kinds = {kind for _, kind in found(inspect_capture(saved(pcap(both)), system))}
    assert not kinds & {"settings_changed", "second_publisher", "duplicate"}

"""Capture files and link layers: frame numbers, times and counters are Wireshark's."""

import gzip
import struct
import subprocess
from decimal import Decimal

import pytest
from scapy.layers.inet import GRE, IP, UDP
from scapy.layers.inet6 import IPv6
from scapy.layers.l2 import Ether

from goose.capture.reader import is_capture
from goosesim.engines.inspection.analyser import inspect_capture
from goosesim.errors import InputError
from tests.support import TRIP
from tests.support.captures import (
    DESTINATION,
    SOURCE,
    START,
    STREAM,
    block,
    found,
    frame,
    hsr,
    inspected,
    interface,
    packet,
    pcap,
    prp,
    saved,
    section,
)
from tests.support.tshark import fields, needs_tshark

ARP = DESTINATION + SOURCE + b"\x08\x06" + bytes(46)
FRAMES = [frame(1, 0), ARP, frame(1, 1), frame(2, 0)]
PCAPNG = section() + interface() + b"".join(packet(START + n, f) for n, f in enumerate(FRAMES))


def outer(*layers):
    made = Ether(src="02:00:00:00:00:09", dst="02:00:00:00:00:08")
    for layer in layers:
        made /= layer
    return bytes(made)


def ip():
    return IP(src="192.0.2.1", dst="192.0.2.2")


# By link type, ways to wrap an Ethernet frame that has a VLAN tag.
WRAPPINGS = [
    (1, lambda raw: raw[:12] + raw[16:]),
    (1, lambda raw: raw[:12] + b"\x88\xa8\x00\x64" + raw[12:]),
    (1, lambda raw: raw[:12] + b"\x91\x00\x00\x64" + raw[12:]),
    (1, lambda raw: raw + bytes(10)),
    (1, lambda raw: prp(raw, 0xA)),
    (1, lambda raw: hsr(raw, 1)),
    (1, lambda raw: raw[:12] + (len(raw) - 10).to_bytes(2) + b"\xaa\xaa\x03\0\0\0" + raw[16:]),
    (1, lambda raw: outer(ip(), GRE(proto=0x88BE, seqnum_present=1), b"\x10" + bytes(7) + raw)),
    (1, lambda raw: outer(ip(), GRE(proto=0x22EB), b"\x20" + bytes(11) + raw)),
    (1, lambda raw: outer(ip(), GRE(proto=0x6558, key_present=1), raw)),
    (1, lambda raw: outer(ip(), UDP(sport=50000, dport=4789), b"\x08" + bytes(7) + raw)),
    (113, lambda raw: struct.pack(">HHH8s", 2, 1, 6, SOURCE) + raw[12:]),
    (113, lambda raw: struct.pack(">HHH8s", 2, 1, 6, SOURCE) + raw[16:]),
    (276, lambda raw: raw[16:18] + struct.pack(">HIHBB8s", 0, 3, 1, 2, 6, SOURCE) + raw[18:]),
    (240, lambda raw: b"\x00\x04\x00\x00" + raw + bytes(4)),
]


def mixed_pcapng():
    """Two sections of opposite byte order, every kind of packet block, and blocks to skip."""
    blocks = [section(">"), interface(">", resolution=6), interface(">", resolution=0x80 | 20)]
    blocks += [interface(">", resolution=3, offset=START // 10**9)]
    blocks += [packet(START // 1000 + 7, frame(1, 0), 0, ">"), block(4, bytes(4), ">")]
    blocks += [packet((START // 10**9 << 20) + (1 << 17), frame(1, 1), 1, ">")]
    blocks += [block(0xBAD, struct.pack(">I", 32473) + b"note", ">"), block(0x777, b"", ">")]
    blocks += [packet(250, frame(1, 2), 2, ">"), block(5, bytes(12), ">"), section()]
    raw, time = frame(1, 3), START + 300 * 10**6
    head = struct.pack("<HHIIII", 0, 0, time >> 32, time & 0xFFFFFFFF, len(raw), len(raw))
    blocks += [interface(link_type=link_type) for link_type, _ in WRAPPINGS]
    blocks += [block(2, head + raw), block(3, struct.pack("<I", len(ARP)) + ARP)]
    for index, (_, wrap) in enumerate(WRAPPINGS):
        blocks.append(packet(time + index + 1, wrap(frame(1, 4 + index)), index))
    return b"".join(blocks)


FILES = {
    "microseconds": (pcap(FRAMES, magic=0xA1B2C3D4), 3),
    "big-endian nanoseconds": (pcap(FRAMES, ">"), 3),
    "modified magic": (pcap(FRAMES, magic=0xA1B2CD34), 3),
    "big-endian modified magic, gzipped": (gzip.compress(pcap(FRAMES, ">", 0xA1B2CD34)), 3),
    "gzip in two members": (gzip.compress(PCAPNG[:99]) + gzip.compress(PCAPNG[99:]), 3),
    "mixed pcapng": (mixed_pcapng(), 4 + len(WRAPPINGS)),
}


@needs_tshark
@pytest.mark.parametrize("name", FILES)
def test_frames_are_numbered_and_timed_as_in_wireshark(name):
    contents, count = FILES[name]
    path, seen = saved(contents), []
    inspection = inspect_capture(path, on_frame=seen.append)
    rows = fields(path, "frame.number", "frame.time_epoch", "goose.stNum", "goose.sqNum")
    theirs = [(int(n), Decimal(time) * 10**9, int(st), int(sq)) for n, time, st, sq in rows]
    assert [(s.frame, inspection.start_ns + s.t_ns, s.st_num, s.sq_num) for s in seen] == theirs
    assert (len(seen), found(inspection), is_capture(path)) == (count, [], True)


@needs_tshark
def test_files_that_editcap_wrote_give_the_same_result():
    source = saved(pcap(FRAMES))
    expected = inspect_capture(source).streams
    for form in ("pcap", "nsecpcap", "modpcap", "pcapng"):
        subprocess.run(["editcap", "-F", form, source, "copy"], check=True, capture_output=True)
        assert inspect_capture("copy").streams == expected


@pytest.mark.parametrize("whole", [pcap(FRAMES), PCAPNG], ids=["pcap", "pcapng"])
def test_a_cut_off_end_loses_only_the_last_frame(whole):
    for cut in (1, 20, len(FRAMES[-1]) + 10):
        inspection = inspect_capture(saved(whole[:-cut]))
        assert (inspection.frames, inspection.streams[0].frames) == (3, 2)
        assert (found(inspection), inspection.passed) == ([(4, "cut_off")], True)


def test_a_cut_off_gzip_file_keeps_what_it_has():
    packed = gzip.compress(pcap([frame(1, n) for n in range(2000)]))
    inspection = inspect_capture(saved(packed[: len(packed) // 2]))
    assert 500 < inspection.frames < 1500
    assert found(inspection) == [(inspection.frames + 1, "cut_off")]


def test_a_snap_length_is_no_malformed_frame_wherever_it_cuts():
    frames = [frame(1, 126), frame(1, 127), frame(1, 128), frame(2, 0)]
    name_end = frames[0].index(STREAM.encode()) + len(STREAM)
    for snap in range(18, len(frames[0])):
        inspection = inspected(*frames, snap=snap)
        assert (found(inspection), inspection.malformed) == ([(1, "snap_length")], 0), snap
        assert [s.frames for s in inspection.streams] == [4] * (snap >= name_end), snap
    gap = inspected(frames[0], frames[2], snap=len(frames[0]) - 5)
    assert (2, "sq_num_gap") in found(gap)


def test_other_protocols_are_counted_and_named():
    session = b"\x01\x40\xa1\x17\x80\x15" + bytes(30)
    routed = [outer(net, UDP(sport=5, dport=102), session) for net in (ip(), IPv6(src="::1"))]
    plain_udp = outer(ip(), UDP(sport=5, dport=102), bytes(30))
    inspection = inspected(plain_udp, *routed, ARP[:12] + b"\x88\xba" + bytes(50), b"", b"\1")
    assert found(inspection) == [(2, "malformed"), (3, "malformed"), (4, "sv_malformed")]
    assert (inspection.routed_goose, inspection.sampled_values, inspection.frames) == (2, 1, 6)
    assert found(inspected(frame(), link_type=105)) == [(1, "unknown_link")]


def patched(contents, offset, number):
    return contents[:offset] + struct.pack("<I", number) + contents[offset + 4 :]


FIRST_PACKET = len(section() + interface())
REFUSED = {
    "is empty": b"",
    "not a pcap or pcapng": TRIP.read_bytes(),
    "packed with zstd": b"\x28\xb5\x2f\xfd" + bytes(40),
    "within its pcap header": pcap([])[:10],
    "within its pcapng header": PCAPNG[:20],
    "gzip data is damaged": gzip.compress(PCAPNG)[:10] + b"\xff" * 50,
    "frame 1: a record of 4,294,967,295 bytes, past the limit of 262,144": patched(
        pcap(FRAMES), 32, 2**32 - 1
    ),
    "frame 5: a block of 4,294,967,280 bytes, past the limit of 16,777,216.*1-4": (
        PCAPNG + struct.pack("<II", 6, 2**32 - 16)
    ),
    "a block of only 0 bytes": PCAPNG + bytes(100),
    "two lengths differ": PCAPNG[:-1] + b"\x01",
    "never described": patched(PCAPNG, FIRST_PACKET + 8, 3),
    "a record of 5,000 bytes": patched(PCAPNG, FIRST_PACKET + 20, 5000),
    "too short": PCAPNG + block(6, b""),
    "no byte-order mark": patched(PCAPNG, 8, 0),
    "more than 4,096 interfaces": section() + interface() * 4097,
}


@pytest.mark.parametrize("cause", REFUSED)
def test_what_cannot_be_read_is_refused_with_its_cause(cause):
    with pytest.raises(InputError, match=f"^capture.pcap: .*{cause}"):
        inspect_capture(saved(REFUSED[cause]))


def test_is_capture_goes_by_contents():
    assert is_capture(saved(PCAPNG, "station.yaml"))
    assert not is_capture(saved(gzip.compress(b"<SCL/>"), "a.pcap.gz"))
    assert not any(map(is_capture, (TRIP, "absent.pcap", ".")))

import struct
from random import Random

import pytest

from goose import Data, Kind
from goosesim.engines.inspection.analyser import inspect_capture
from goosesim.loading.systems import load_system
from tests.support.captures import OTHER_SOURCE, STREAM, found, frame, inspected, pcap, prp, saved
from tests.support.field import (
    RULES,
    SLOW_BREAKER,
    asdu,
    frames_of,
    ipv4,
    message,
    routed,
    sampled,
    spdu,
    udp,
)
from tests.support.tshark import fields, needs_tshark

KEY = (7).to_bytes(4)
CODE = b"\x85\x10" + bytes(range(1, 17))


def ipv6(payload):
    header = (
        struct.pack(">IHBB", 6 << 28, 8 + len(payload), 0, 9) + bytes(15) + b"\1" + b"\xff" * 16
    )
    return ipv4(b"")[:12] + b"\x86\xdd" + header + b"\x11" + bytes(7) + payload


def tunnelled(raw):
    return b"\x83\0" + raw[18:20] + raw[:6] + raw[12:16] + (len(raw) - 16).to_bytes(2) + raw[16:]


FORMS = {
    "version 2": lambda raw: routed(message(raw)),
    "version 1": lambda raw: routed(message(raw), version=1),
    "lengths that count themselves": lambda raw: routed(message(raw, extra=2), 1, extra=4),
    "version 1 in the later layout": lambda raw: routed(message(raw), 1, bytes(5)),
    "version 2 in the earlier layout": lambda raw: routed(message(raw), 2, bytes(6)),
    "an empty signature": lambda raw: routed(message(raw), trailer=b"\xaf\x02\2\2\x85\0", extra=6),
    "no transport header": lambda raw: ipv4(udp(spdu(message(raw))[2:])),
    "tunnelled": lambda raw: routed(tunnelled(raw), 1, kind=0xA0),
    "IPv6 with an option": lambda raw: ipv6(udp(spdu(message(raw)))),
    "a frame check sequence": lambda raw: routed(message(raw)) + b"\1\2\3\4",
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_is_analysed_as_layer_2_is(form):
    frames = [frame(1, 0), frame(1, 1), frame(1, 4), frame(2, 0), frame(2, 0)]
    plain, inspection = inspected(*frames), inspected(*map(FORMS[form], frames))
    assert found(inspection) == found(plain) == [(3, "sq_num_gap"), (5, "duplicate")]
    [stream] = inspection.routed_streams
    assert (stream.changes, stream.appid) == (plain.streams[0].changes, 1)
    assert (inspection.streams, inspection.routed_goose, inspection.goose_frames) == ((), 5, 0)
    assert stream.to_json().keys() == plain.streams[0].to_json().keys()


@needs_tshark
def test_several_messages_in_a_packet_and_several_fragments_to_one():
    members = (Data(Kind.OCTET_STRING, bytes(900)),)
    pairs = [[frame(1, n, gocb_ref=name, all_data=members) for name in "ab"] for n in (0, 1)]
    first, second = (udp(spdu(b"".join(map(message, pair)))) for pair in pairs)
    frames = [ipv4(first), ipv4(second[1480:], 185), ipv4(second[:1480], 0x2000)]
    capture, seen = saved(pcap(frames)), []
    inspection = inspect_capture(capture, on_frame=seen.append)
    rows = fields(capture, "frame.number", "goose.gocbRef", "goose.sqNum", where="r-goose")
    assert rows == [("1", "a,b", "0,0"), ("3", "a,b", "1,1")]
    ours = [(s.frame, s.gocb_ref, s.sq_num) for s in seen]
    assert ours == [(1, "a", 0), (1, "b", 0), (3, "a", 1), (3, "b", 1)]
    assert (found(inspection), inspection.routed_goose) == ([], 2)


@pytest.mark.parametrize(
    ("version", "security", "words"),
    [
        (1, b"\0\2" + KEY, "HMAC-SHA256-128"),
        (2, KEY + b"\0", "a code of 128 bits"),
        (2, KEY + b"\x0c" + bytes(12), "a code of 128 bits"),
    ],
)
def test_what_is_signed_is_named_and_read(version, security, words):
    inspection = inspected(routed(message(frame()), version, security, CODE))
    assert found(inspection) == [(1, "signed")]
    assert f"signed with {words}" in inspection.findings[0].message
    routing = inspection.routed_streams[0].routing
    assert (routing.version, routing.key_id, routing.signature) == (version, 7, words)


@pytest.mark.parametrize(
    ("version", "security"), [(1, b"\2\0" + KEY), (2, KEY + b"\x0c" + bytes(12))]
)
def test_what_is_encrypted_is_named_and_not_called_malformed(version, security):
    chance = Random(1)
    inspection = inspected(*(routed(chance.randbytes(90), version, security, CODE) for _ in "ab"))
    assert (found(inspection), inspection.routed_streams) == ([(1, "encrypted")], ())
    assert "from 192.0.2.1 to 232.1.1.3 is encrypted" in inspection.findings[0].message
    assert "2 frames, the first with key 7" in inspection.findings[0].message


def test_copies_by_prp_or_a_router_are_expected():
    packet = udp(spdu(message(frame())))
    copies = [prp(ipv4(packet), 0xA), prp(ipv4(packet), 0xB), ipv4(packet, source=OTHER_SOURCE)]
    assert found(inspected(*copies)) == [(2, "expected_duplicates")]


def test_a_block_that_is_sent_both_ways_is_two_streams():
    inspection = inspected(frame(1, 0), routed(message(frame(5, 0))), routed(message(frame(5, 2))))
    assert [s.frames for s in (*inspection.streams, *inspection.routed_streams)] == [1, 2]
    [gap] = inspection.findings
    assert (gap.gocb_ref, gap.routed) == (STREAM, True)


def test_damage_the_simulation_flag_and_a_snap_length():
    assert found(inspected(routed(message(frame()) + b"\x81" + bytes(20)))) == [(1, "malformed")]
    assert found(inspected(routed(message(frame())[:-5]))) == [(1, "malformed")]
    assert found(inspected(routed(message(frame(), simulated=1)))) == [(1, "simulation_mismatch")]
    assert found(inspected(routed(message(frame())), snap=150)) == [(1, "snap_length")]


def test_packets_that_lack_a_fragment_are_told_if_they_are_ours():
    first, other = (ipv4(udp(part)[:64], 0x2000) for part in (spdu(message(frame())), bytes(99)))
    firsts = [first[:18] + n.to_bytes(2) + first[20:] for n in range(100)]
    [finding] = inspected(*firsts).findings
    assert finding.kind == "fragments_missing" and "analysed: 100." in finding.message
    assert not inspected(other).findings


def test_routed_sampled_values():
    packets = [routed(message(sampled(asdu(n)), 0x82), kind=0xA2) for n in (0, 1, 3)]
    inspection = inspected(*packets)
    assert [(s.source, s.frames, s.missing) for s in inspection.sv_streams] == [("192.0.2.1", 3, 1)]
    assert (inspection.sampled_values, inspection.routed_goose) == (3, 0)


def test_routed_streams_are_named_and_judged():
    frames = [
        (time, routed(message(raw.replace(b"$GO$gcb\x81", b"$RG$gcb\x81"))))
        for time, raw in frames_of(SLOW_BREAKER)
    ]
    inspection = inspected(*frames, against=load_system(RULES, (), {})[0])
    assert found(inspection) == []
    assert inspection.expectations[0].response_ns["max"] == 304_000_000

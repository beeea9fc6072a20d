"""`replay`, with Wireshark's dumpcap as the witness and libiec61850 as the device."""

import json
import signal
import struct
import subprocess
import threading
import zlib
from pathlib import Path

import pytest

import goosesim
from goose import Frame, ber
from goosesim.engines.live.replay.selection import Selection
from goosesim.engines.live.replay.timetable import Timetable
from tests.support import COMMAND, MS, TRIP, TRIP_STREAM
from tests.support.captures import (
    SOURCE,
    STREAM,
    frame,
    hsr,
    interface,
    packet,
    pcap,
    prp,
    saved,
    section,
)
from tests.support.field import asdu, frames_of, ipv4, message, routed, sampled
from tests.support.libiec61850 import needs_libiec61850
from tests.support.live import Sniffer, json_lines, libiec61850, raw_socket
from tests.support.namespaces import wait_for
from tests.support.tshark import complaints, fields, needs_tshark

PLAIN = frame()
BROKEN = PLAIN[:26] + b"\x62" + PLAIN[27:]


def without_field(raw):
    """A tagged frame whose PDU leaves `simulation` to its default."""
    _, start, end = ber.read_header(raw, 26, len(raw))
    pdu = ber.element(0x61, raw[start:end].replace(b"\x87\x01\x00", b""))
    return raw[:20] + (8 + len(pdu)).to_bytes(2) + raw[22:26] + pdu


def with_fcs(raw):
    return raw + zlib.crc32(raw).to_bytes(4, "little")


def mirrored(raw):
    """By ERSPAN II."""
    outer = bytearray(ipv4(b"\x10\x00\x88\xbe" + bytes(12) + raw))
    outer[23] = 47
    return bytes(outer)


def prepared(contents, flag=False, max_gap=None):
    """Each frame that would be sent, with its time in milliseconds."""
    with saved(contents).open("rb") as file:
        entries = Timetable(max_gap).of(Selection(file, None, flag).frames())
        return [(time / MS, chosen.frame) for time, chosen in filter(None, entries)]


def replay(near, contents, **options):
    return near.call(goosesim.replay, saved(contents), interface=near.interface, **options)


def witnessed(sniffer):
    return [(time, raw) for time, raw in frames_of(sniffer.stop()) if raw[12:14] != b"\x88\xb5"]


@pytest.mark.parametrize(
    ("recorded", "link_type"),
    [
        (with_fcs(PLAIN), 1),
        (mirrored(PLAIN), 1),
        (with_fcs(mirrored(with_fcs(PLAIN))), 1),
        (bytes(4) + with_fcs(PLAIN), 240),
        (PLAIN + b"junk", 1 | 1 << 26 | 2 << 28),
    ],
)
def test_wrappings_and_check_sequences_come_off(recorded, link_type):
    assert prepared(pcap([recorded], link_type=link_type)) == [(0, PLAIN)]


@pytest.mark.parametrize(
    "wrap", [bytes, lambda raw: prp(raw, 0xB), lambda raw: hsr(raw, 1), lambda raw: raw + bytes(9)]
)
def test_a_flagged_frame_is_the_one_that_a_test_set_would_have_made(wrap):
    for name in ("x" * size for size in range(30, 60)):  # over the length's change of form
        wanted = wrap(frame(go_id=name, simulation=True, reserved1=0x8000))
        recorded = [wrap(frame(go_id=name)), wrap(without_field(frame(go_id=name))), wanted]
        assert [raw for _, raw in prepared(pcap(recorded), flag=True)] == [wanted] * 3


def test_no_damaged_frame_is_sent_without_both_flags():
    damaged = [
        raw[:at] + bytes([raw[at] ^ bits]) + raw[at + 1 :]
        for raw in (PLAIN, without_field(PLAIN))
        for at in range(18, len(raw))
        for bits in (0x01, 0x07, 0x80)
    ]
    sent = [raw for _, raw in prepared(pcap(damaged), flag=True)]
    assert 100 < len(sent) < len(damaged)
    assert all(raw[22] & 0x80 and b"\x87\x01\x00" not in raw for raw in sent)
    assert all(b"\x87\x01" in raw for raw in sent)
    assert [raw for _, raw in prepared(pcap(damaged))] == damaged


@pytest.mark.parametrize(
    ("recorded", "max_gap", "due"),
    [
        ([500, 502, 1500], None, [0, 2, 1000]),
        ([0, 100, 99, 200], None, [0, 100, 100, 200]),
        ([0, 100, -9000, -8990], None, [0, 100, 100, 110]),
        ([0, 10, 9e8, 9e8 + 5], None, [0, 10, 10, 15]),
        ([0, 10, 60_000, 60_005], 50 * MS, [0, 10, 60, 65]),
    ],
)
def test_gaps_are_kept_and_frames_stay_in_order_whatever_the_clock_does(recorded, max_gap, due):
    frames = [frame(1, number) for number in range(len(recorded))]
    contents = pcap(zip(recorded, frames, strict=True))
    assert prepared(contents, max_gap=max_gap) == list(zip(due, frames, strict=True))


def test_interfaces_are_merged_by_time_and_sections_follow_each_other():
    records = [(0, 0), (20, 0), (10, 1), (30, 1)]
    part = section() + interface() * 2
    part += b"".join(packet(time * MS, frame(1, time), index) for time, index in records)
    sent = [(time, Frame.decode(raw).pdu.sq_num) for time, raw in prepared(part * 2)]
    assert sent == [(start + n, n) for start in (0, 30) for n in (0, 10, 20, 30)]


@needs_tshark
def test_the_wire_gets_the_recorded_bytes_and_no_frame_is_early(near, far):
    frames = [PLAIN, frame(vlan=None), frame(vlan=0), prp(PLAIN, 0xA), hsr(PLAIN, 0), BROKEN]
    frames.append(PLAIN[:12] + b"\x88\xa8\0\7" + PLAIN[12:])
    sniffer = Sniffer(far)
    result = replay(near, pcap(frames), simulation_flag=False)
    times, raws = zip(*witnessed(sniffer), strict=True)
    assert list(raws) == frames and result.passed and result.lateness.count == len(frames)
    start = (result.start_ns - 1_767_225_600 * 10**9) / MS
    assert all(time > start + 10 * number - 0.1 for number, time in enumerate(times))


@needs_tshark
def test_what_is_left_out_is_told_before_anything_is_sent(near, far):
    others = [BROKEN, sampled(asdu(0)), routed(message(PLAIN)), ipv4(bytes(30))]
    cut = frame(go_id="x" * 100)
    contents = pcap([without_field(PLAIN), *others, cut, PLAIN, PLAIN], snap=200)[:-5]
    sniffer, plans = Sniffer(far), []

    def on_start(plan):
        plans.append((plan, frames_of(sniffer.path)))

    result = replay(near, contents, on_start=on_start, json="r.json")
    ((plan, before),) = plans
    causes = "malformed", "sampled_values", "routed", "other_protocol", "snap_length"
    assert plan.left_out == dict.fromkeys(causes, 1) and plan.streams == {STREAM: 2}
    assert {finding.kind for finding in plan.findings} == {*causes, "cut_off"}
    assert all(raw[12:14] == b"\x88\xb5" for _, raw in before) and len(witnessed(sniffer)) == 2
    seen = fields(sniffer.path, "goose.simulation", "goose.reserve1.s_bit", "vlan.id")
    assert seen == [("1", "1", "5")] * 2 and not complaints(sniffer.path)
    assert json.loads(Path("r.json").read_text()) == result.to_json()


def test_a_whole_name_chooses_one_stream_and_a_part_all_that_have_it(near):
    contents = pcap([frame(gocb_ref=STREAM + end) for end in ("1", "10", "2")])
    assert [*replay(near, contents, stream=STREAM + "1").streams] == [STREAM + "1"]
    assert replay(near, contents, stream="GCB1").sent == 2


COOKED = struct.pack(">HHH8s", 2, 1, 6, SOURCE) + PLAIN[16:]


@pytest.mark.parametrize(
    ("contents", "options", "words"),
    [
        (pcap([COOKED], link_type=113), {}, "does not keep the destination"),
        (pcap([PLAIN], snap=60), {}, "snap length"),
        (pcap([]), {}, "it has no frames"),
        (pcap([PLAIN]) + b"\xff" * 16, {}, "damaged at frame 2"),
        (pcap([PLAIN]), {"stream": ["gcb", "other"]}, "gocbRef contains 'other'"),
        (pcap([PLAIN]), {"stream": ""}, "gocbRef contains ''"),
        (pcap([PLAIN]), {"simulation_flag": None}, "True or False"),
        (pcap([PLAIN]), {"json": "capture.pcap"}, "being read"),
    ],
    ids=range(8),
)
def test_a_refusal_comes_before_the_first_frame(near, contents, options, words):
    with pytest.raises(goosesim.InputError, match=words):
        replay(near, contents, **options)
    assert json.loads(near.ip("-s -j link show near0"))[0]["stats64"]["tx"]["packets"] == 0


def test_frames_that_do_not_leave_fail_it(near):
    result = replay(near, pcap([PLAIN + bytes(1500), PLAIN]))
    assert (result.sent, result.unsent, result.passed) == (1, 1, False)
    assert "from frame 1, could not be sent: longer than" in result.findings[0].message
    result = replay(near, pcap([PLAIN]), on_start=lambda _: near.ip("link set near0 down"))
    assert (result.failure, result.sent, result.passed) == ("near0 went down", 0, False)


def test_it_can_be_stopped_within_a_long_pause(near):
    stop = threading.Event()
    options = {"stop": stop, "on_progress": lambda p: p.note == "1 sent" and stop.set()}
    result = replay(near, pcap([PLAIN, (3_600_000, PLAIN)]), **options)
    assert (result.sent, result.interrupted, result.passed) == (1, True, False)
    assert result.findings[0].kind == "long_pause"


@needs_libiec61850
def test_another_stack_takes_a_piped_capture_as_simulated(near, far):
    goosesim.load(TRIP, set={"timeline.0.at": "20 ms"}).run(duration="30 ms", pcap="trip.pcap")
    frames = [(time, without_field(raw)) for time, raw in frames_of("trip.pcap")]
    libiec61850(far, "subscribe", TRIP_STREAM)
    # It binds its socket when the first frame comes, and is deaf meanwhile.
    wire, primer = raw_socket(near), frames[0][1].replace(b"\x85\1\1", b"\x85\1\x63")
    wait_for(lambda: wire.send(primer) and json_lines("libiec61850.jsonl"), "a first frame")

    def replayed():
        return [each for each in json_lines("libiec61850.jsonl") if each["st_num"] != 99]

    words = "replay", "-", "--interface", "near0", "--json", "r.json", "--quiet"
    ours = near.start(*COMMAND, *words, stdin=subprocess.PIPE, stderr=subprocess.PIPE)
    ours.stdin.write(pcap([*frames, (3_600_000, frames[-1][1])]))
    ours.stdin.close()
    wait_for(lambda: len(replayed()) == len(frames), "its frames")
    ours.send_signal(signal.SIGINT)
    assert ours.wait(120) == 130 and b"carry the simulation flag" in ours.stderr.read()
    got = replayed()
    assert {(each["valid"], each["simulation"]) for each in got} == {(True, True)}
    assert got[-1]["values"] == "{true,0000000000000,47.500000}"
    assert json.loads(Path("r.json").read_text())["sent"] == len(frames)

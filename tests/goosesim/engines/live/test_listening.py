"""`inspect --interface`. Most tests send from within `on_event`, so that no timing is at stake."""

import csv
import json
import signal
import subprocess
import threading
from pathlib import Path

import pytest

import goosesim
from goose.values import Quality
from tests.support import COMMAND, TRIP, TRIP_STREAM, extend, of_kind
from tests.support.captures import STREAM, frame, hsr, prp
from tests.support.field import asdu, frames_of, ipv4, message, routed, sampled, spdu, udp
from tests.support.libiec61850 import needs_libiec61850
from tests.support.live import Sniffer, libiec61850, raw_socket
from tests.support.live import frames_of as trip_frames
from tests.support.namespaces import wait_for
from tests.support.tshark import fields, needs_tshark

LONG_LIFE = {"time_allowed_to_live": 600_000}
CALM, TRIPPED = [False, Quality(), 50.0], [True, Quality(), 47.5]
FLOOD = 12_000  # frames, which no socket's buffer holds
RULE = """
expect:
  - {name: No trip, always: not PROTLD0/PTRC1.Tr.general}
"""


def listen(near, far, frames=(), then=None, count=0, **options):
    """Sends `frames` first. It goes on until it has heard `count`, and `then` returns True.

    `then` gets the events and a `send`.
    """
    wire, events, stop = raw_socket(far), [], threading.Event()

    def on_event(event):
        events.append(event)
        for raw in frames if event["kind"] == "listening" else ():
            wire.send(raw)

    def on_progress(progress):
        assert progress.done < 100e9, events
        if int(progress.note.split()[0].replace(",", "")) < count:
            return
        if then is None or then(events, wire.send):
            stop.set()

    options |= {"on_event": on_event, "on_progress": on_progress, "stop": stop}
    return near.call(goosesim.inspect, interface=near.interface, **options), events


def kinds(inspection):
    return sorted(finding.kind for finding in inspection.findings)


def told(events):
    return [event["finding"]["kind"] for event in of_kind(events, "finding")]


def test_it_hears_goose_in_every_wrapping_and_other_traffic_only_if_asked(near, far):
    plain, session = frame(**LONG_LIFE), udp(spdu(message(frame(**LONG_LIFE))))
    ipv6 = plain[:12] + b"\x86\xdd\x60\0\0\0" + len(session).to_bytes(2) + b"\x11\x20" + bytes(32)
    wanted = [
        plain,
        frame(vlan=None, **LONG_LIFE),
        plain[:12] + b"\x88\xa8\0\7\x81\0\0\6" + plain[12:],
        hsr(plain, 0),
        prp(plain, 0xA),
        plain[:16] + len(plain).to_bytes(2) + b"\xaa\xaa\3\0\0\0" + plain[16:],
        routed(message(plain)),
        ipv4(session[:64], fragment=0x2000),
        ipv4(session[64:], fragment=8),
        ipv6 + session,
    ]
    others = [sampled(asdu(0)), plain[:12] + b"\x08\x06" + bytes(46), ipv4(bytes(40))]
    heard, _ = listen(near, far, others + wanted, count=len(wanted), pcap="heard.pcapng")
    assert [raw for _, raw in frames_of("heard.pcapng")] == wanted
    assert (heard.goose_frames, heard.routed_goose, heard.sampled_values) == (6, 3, 0)
    assert not heard.hears_sampled_values and not heard.interrupted
    heard, _ = listen(near, far, others, count=1, sampled_values=True)
    assert (heard.frames, heard.sv_streams[0].sv_id) == (1, "MU01")


def test_findings_are_told_once_and_a_silence_needs_no_further_frame(near, far):
    frames = [frame(1, 0, **LONG_LIFE), frame(1, 3, time_allowed_to_live=50)]
    looks = iter(range(5, -1, -1))
    heard, events = listen(
        near, far, frames, lambda events, _: "silent" in told(events) and not next(looks)
    )
    assert sorted(told(events)) == kinds(heard) == ["silent", "sq_num_gap"]
    assert of_kind(events, "first", stream=STREAM, changed={"#1": 1})


def test_a_rule_fails_as_it_listens_and_every_output_agrees(near, far):
    make, sq_nums = trip_frames(), iter(range(1, 10**6))

    def repeat(events, send):
        send(make(TRIPPED, 2, next(sq_nums)))
        return of_kind(events, "verdict", final=True)

    frames = [make(CALM), make(TRIPPED, 2)]
    files = {"json": "r.json", "csv": "r.csv", "junit": "r.xml", "report": "r.html"}
    scenario = extend(TRIP, RULE)
    heard, events = listen(near, far, frames, repeat, against=scenario, pcap="r.pcap", **files)
    (verdict,) = [event["verdict"] for event in of_kind(events, "verdict", final=True)]
    assert (verdict["name"], verdict["passed"], verdict["frame"]) == ("No trip", False, 2)
    assert of_kind(events, "new_state")[0]["changed"]["PROTLD0/PTRC1.Tr.general"] is True
    assert json.loads(Path("r.json").read_text())["passed"] is heard.passed is False
    assert len(list(csv.DictReader(Path("r.csv").read_text().splitlines()))) == 5
    assert "<failure" in Path("r.xml").read_text() and "No trip" in Path("r.html").read_text()
    again = goosesim.inspect("r.pcap", against=scenario)
    assert (again.frames, again.expectations[0].frame) == (heard.frames, 2)


def test_dropped_frames_fail_the_listening_and_no_publisher_is_blamed(near, far):
    make, padding = trip_frames(), bytes(1200)
    flood = [frame(1, n, **LONG_LIFE) + padding for n in range(FLOOD)]
    # The trip, and all of the first stream's end, come when the buffer is full.
    frames = [make(CALM), *flood, make(TRIPPED, 2) + padding]

    last = [frame(3, 5, **LONG_LIFE)]

    def go_on(events, send):
        if "overload" in told(events) and last:
            send(last.pop())
        return of_kind(events, "new_state", stream=STREAM)

    heard, _ = listen(near, far, frames, go_on, against=extend(TRIP, RULE))
    assert heard.overflows and heard.frames + heard.overflows == len(frames) + 1
    assert kinds(heard) == ["overload", "unexpected_stream"] and not heard.passed
    assert not heard.expectations and "may have been missed" in heard.unjudged[-1].reason


def test_a_pulled_cable_is_no_silent_stream(near, far):
    def pull(events, _):
        far.ip("link set far0 down")
        return "no_link" in told(events)

    heard, _ = listen(near, far, [frame(time_allowed_to_live=1)], pull)
    assert kinds(heard) == ["no_link"] and not heard.passed


def test_outputs_outlive_the_interface_and_a_scenario_that_cannot_be_made(near, far):
    def switch_off(*_):
        near.ip("link set near0 down")

    heard, _ = listen(near, far, then=switch_off, pcap="a.pcap", json="a.json", save="a.yaml")
    assert (heard.failure, heard.passed) == ("near0 went down", False)
    assert {"cut_short", "not_saved"} <= set(kinds(heard))
    assert sorted(path.name for path in Path().iterdir()) == ["a.json", "a.pcap"]


def test_a_duration_ends_it(near):
    heard = near.call(goosesim.inspect, interface="near0", duration="50 ms")
    assert (heard.duration_ns, heard.frames, heard.interrupted) == (50_000_000, 0, False)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({}, "name a capture"),
        ({"capture": "a.pcap", "interface": "near0"}, "not both"),
        ({"capture": "a.pcap", "pcap": "b.pcap"}, "--pcap is for listening"),
        ({"interface": "near0", "duration": "0 s"}, "more than 0"),
        ({"interface": "near0", "save": "a.json"}, "end it with .yaml"),
        ({"interface": "naer0"}, "there is no interface 'naer0'"),
    ],
)
def test_a_wrong_call_is_refused_at_once(near, options, words):
    with pytest.raises(goosesim.InputError, match=words):
        near.call(goosesim.inspect, **options)


@needs_tshark
@needs_libiec61850
def test_the_command_follows_another_stack_in_a_pipe_and_saves_a_scenario(near, far):
    witness, said = Sniffer(far), Path("said.txt")
    words = "inspect", "--interface", "near0", "--pcap", "heard.pcap", "--save", "heard.yaml"
    with said.open("wb") as file:
        ours = near.start(*COMMAND, *words, stdout=file, stderr=subprocess.STDOUT)
    wait_for(lambda: "Listening on near0" in said.read_text(), said.read_text)
    theirs = libiec61850(far, "publish", TRIP_STREAM, 60_000)
    wait_for(lambda: f"new     {TRIP_STREAM}" in said.read_text(), said.read_text)
    theirs.stdin.write(b"[true, 47.5]\n")
    theirs.stdin.close()
    theirs.wait(120)
    wait_for(lambda: "stNum 2: #1=true, #3=47.5" in said.read_text(), said.read_text)
    ours.send_signal(signal.SIGINT)
    assert ours.wait(120) == 0 and "Nothing wrong found" in said.read_text()
    on_wire = [raw for _, raw in frames_of(witness.stop()) if raw[12:14] != b"\x88\xb5"]
    assert [raw for _, raw in frames_of("heard.pcap")] == on_wire  # so we sent nothing
    goosesim.load("heard.yaml").run(pcap="again.pcap")
    names = "goose.gocbRef", "goose.stNum", "goose.boolean", "vlan.id"
    assert set(fields("again.pcap", *names)) == set(fields("heard.pcap", *names))

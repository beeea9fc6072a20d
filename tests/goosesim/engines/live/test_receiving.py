"""Frames from the wire: good ones, wrong ones, and far too many."""

import random
import re
import signal
import time
from pathlib import Path

import pytest

from goose.values import Quality
from tests.support import MS, TRIP, TRIP_STREAM, extend, history, of_kind
from tests.support.live import LONG, Live, frames_of, raw_socket
from tests.support.namespaces import wait_for
from tests.support.tshark import fields, needs_tshark

CALM, TRIPPED = [False, Quality(), 50.0], [True, Quality(), 47.5]
FOLLOWER = "BAYLD0/GGIO1.Ind1.stVal"


@pytest.fixture
def frame():
    return frames_of()


@pytest.fixture
def peer(far):
    return raw_socket(far)


def bay(end, *options, file=TRIP):
    return Live(end, file, "--only", "BAY", *LONG, *options).started()


def kinds(result):
    return {finding["kind"] for finding in result["findings"]}


@needs_tshark
def test_tags_survive_and_the_group_is_joined(near, peer, frame):
    live = bay(near, "--pcap", "in.pcap")
    assert "01:0c:cd:01:00:01" in near.ip("maddr show near0")
    tags = [(0, 0), (0, 4), (4094, 7), (None, 0)]
    for st_num, (vlan, priority) in enumerate(tags, 1):
        peer.send(frame(CALM, st_num, vlan=vlan, priority=priority))
    live.wait_for("receive", st_num=len(tags))
    live.stop()
    seen = fields("in.pcap", "vlan.id", "vlan.priority")
    assert seen == [("0", "0"), ("0", "4"), ("4094", "7"), ("", "")]
    assert "01:0c:cd:01:00:01" not in near.ip("maddr show near0")


def test_without_the_flag_a_test_frame_drives_nothing(near, peer, frame):
    live = bay(near, "--no-simulation-flag")
    peer.send(frame(TRIPPED, 7, simulation=True))
    live.wait_to_say("was refused: it has the simulation flag")
    peer.send(frame(CALM))
    live.wait_for("receive", st_num=1)
    assert live.stop()["subscriptions"][0]["refused"] == {"simulated": 1}
    assert [value for _, value in history(live.events, FOLLOWER)] == [False]


def test_without_the_flag_the_timeline_can_still_let_test_frames_in(near, peer, frame):
    path = extend(TRIP, "timeline: [{at: 0 s, simulation_mode: {BAY: true}}]")
    live = bay(near, "--no-simulation-flag", file=path)
    live.wait_for("simulation_mode")
    peer.send(frame(TRIPPED, simulation=True))
    live.wait_for("value", ref=FOLLOWER, value=True)
    assert live.stop()["live"]["streams"][0]["health"] == "ok"


def test_an_expectation_waits_for_real_values(near, peer, frame):
    path = extend(TRIP, "expect: [{name: Low, always: PROTLD0/MMXU1.Hz.mag.f < 49}]")
    live = bay(near, file=path)
    assert not history(live.events, "PROTLD0/MMXU1.Hz.mag.f")  # its default, 50, is no news
    peer.send(frame(TRIPPED))
    live.wait_for("receive")
    assert not of_kind(live.events, "failed")
    peer.send(frame(CALM, 2))
    live.wait_for("failed", name="Low")
    assert [verdict["passed"] for verdict in live.stop()["expectations"]] == [True, False]


def test_a_stream_that_never_comes_is_neither_a_pass_nor_a_failure(near):
    live = Live(near, TRIP, "--only", "BAY", "--duration", "0.1s", "--quiet")
    result = live.finish(status=1)
    assert (result["passed"], result["expectations"][0]["passed"]) == (False, None)
    assert "NOT JUDGED" in live.said and f"no frame was accepted of {TRIP_STREAM}" in live.said


def test_faults_act_on_frames_from_the_wire(near, peer, frame):
    live = bay(near, file=extend(TRIP, "faults: [{kind: drop, count: 1}]"))
    peer.send(frame(TRIPPED))
    peer.send(frame(TRIPPED, sq_num=1))
    assert live.wait_for("receive")["sq_num"] == 1
    assert of_kind(live.events, "fault", fault="drop", ied="BAY", sq_num=0)


def test_a_frame_that_came_in_time_is_in_time_though_we_were_held_up(near, peer, frame):
    live = bay(near)
    live.process.send_signal(signal.SIGSTOP)
    wait_for(lambda: ") T" in Path(f"/proc/{live.process.pid}/stat").read_text(), "a stop")
    before = time.time_ns()
    peer.send(frame(CALM, life=50))
    after = time.time_ns()
    time.sleep(0.2)
    live.process.send_signal(signal.SIGCONT)
    arrived = live.wait_for("receive")["t_ns"]
    assert live.wait_for("lost")["t_ns"] == arrived + 50 * MS
    assert before - MS <= live.stop()["live"]["start_ns"] + arrived < after + 150 * MS


def test_a_clock_that_is_ahead_is_called_out(near, peer, frame):
    live = bay(near)
    peer.send(frame(CALM, t_ns=time.time_ns() + 3600_000 * MS))
    live.wait_to_say("its transfer times mean nothing")


def test_our_own_frames_are_not_taken_back_and_a_rival_is_named(near, far, frame):
    mirror = raw_socket(far, protocol=0x88B8)
    live = Live(near, TRIP, "--set", "timeline.0.at=1h", *LONG)
    mirror.send(mirror.recv(2000))
    mirror.send(frame(TRIPPED, 9))
    live.wait_to_say(
        f"another device publishes what is simulated here, and is ignored: {TRIP_STREAM}"
    )
    result = live.stop()
    assert (result["live"]["echoes"], result["live"]["received"]) == (1, 1)
    assert result["subscriptions"][0]["refused"] == {}
    assert [value for _, value in history(live.events, FOLLOWER)] == [False]


def test_malformed_and_flooding_traffic_is_counted_in_bounded_memory(near, peer, frame):
    live = bay(near, "--tap", "BAY", "--pcap", "/dev/null")
    generator, good = random.Random(0), frame(CALM)
    st_nums = iter(range(1, 10**6))
    sent = 0

    def flood(rounds):
        nonlocal sent
        for _ in range(rounds):
            peer.send(good[: generator.randrange(24, len(good))])
            peer.send(good.replace(b"PROTLD0", b"%07d" % sent, 1))
            sent += 2

    def megabytes_once_it_listens_again():
        nonlocal sent
        st_num = next(st_nums)

        def heard():
            nonlocal sent
            sent += 1
            peer.send(frame(CALM, st_num))
            return of_kind(live.events, "receive", st_num=st_num)

        live.wait_until(heard)
        return (
            int(
                re.search(r"VmRSS:\s*(\d+)", Path(f"/proc/{live.process.pid}/status").read_text())[
                    1
                ]
            )
            / 1000
        )

    live.process.send_signal(signal.SIGSTOP)
    flood(10_000)
    live.process.send_signal(signal.SIGCONT)
    before = megabytes_once_it_listens_again()
    for _ in range(10):
        flood(2000)
        after = megabytes_once_it_listens_again()
    assert after - before < 1.5
    result = live.stop()
    counts = result["live"]
    assert min(counts["overflows"], counts["malformed"], counts["foreign"]) > 5000
    assert sent - 100 < counts["received"] + counts["overflows"] <= sent
    assert {"overload", "malformed", "foreign_streams"} <= kinds(result)

"""The same run object, with an interface, against libiec61850."""

import gc
import subprocess
import sys
import time
from pathlib import Path

import pytest

import goosesim
from tests.support import MS, ROOT, TRIP, TRIP_STREAM
from tests.support.libiec61850 import needs_libiec61850
from tests.support.live import json_lines, libiec61850
from tests.support.namespaces import wait_for
from tests.test_docs import BLOCK

pytestmark = needs_libiec61850
TRIPPED, SEEN = "PROTLD0/PTRC1.Tr.general", "BAYLD0/GGIO1.Ind1.stVal"


def start(end, only, **options):
    scenario = goosesim.load(TRIP, set={"timeline": []})
    return end.open(lambda: scenario.start(interface=end.interface, only=only, **options))


def test_the_bench_test_in_the_docs_passes(near, far):
    for _, title, body in BLOCK.findall((ROOT / "docs/stepping.md").read_text("utf-8")):
        if title:
            Path(title).write_text(body)
    libiec61850(far, "relay", "SETLD0/LLN0$GO$gcb", "RELAYLD0/LLN0$GO$gcb", 1000)
    command = (sys.executable, "-m", "pytest", "-q", "test_relay.py")
    test = near.start(*command, env={"BENCH": near.interface}, stdout=subprocess.PIPE, text=True)
    assert "1 passed" in (said := test.communicate(timeout=120)[0]), said
    changes = goosesim.inspect("relay.pcap", against="bench.yaml").streams
    trips = next(stream for stream in changes if stream.gocb_ref.startswith("RELAY")).changes
    assert [list(change.values.values()) for change in trips] == [[False], [True], [False]]


def test_a_fault_added_by_hand_keeps_frames_from_the_real_subscriber(near, far):
    libiec61850(far, "subscribe", TRIP_STREAM)
    frozen = gc.get_freeze_count()
    with start(near, "PROT") as run:
        run.advance("20 ms")
        fault = run.add_fault("drop")
        run.toggle(TRIPPED)
        run.advance("20 ms")
        time.sleep(0.05)
        before = run.now_ns
        run.toggle(TRIPPED)
        assert run.now_ns >= before + 50 * MS
        run.end_fault(fault)
        sent = run.counts()["sent"]
        assert run.run_until(lambda: run.counts()["sent"] > sent, within="1 min")
        with pytest.raises(goosesim.InputError, match="BAY is not simulated"):
            run.restart("BAY")
        with pytest.raises(goosesim.InputError, match="publishes nothing"):
            run.add_fault("silence", ied="BAY")
        with pytest.raises(goosesim.InputError, match="advance"):
            run.env.run(until=run.now_ns + 1)
    assert (gc.isenabled(), gc.get_freeze_count()) == (True, frozen)
    wait_for(lambda: any(f["st_num"] == 3 for f in json_lines("libiec61850.jsonl")), "stNum 3")
    assert {frame["st_num"] for frame in json_lines("libiec61850.jsonl")} == {1, 3}


def test_no_frame_is_lost_between_two_advances(near, far):
    with start(near, "BAY") as run:
        assert TRIPPED not in run and not run.run_until(f"not {TRIPPED}", within="5 ms")
        with pytest.raises(goosesim.InputError, match="is not simulated"):
            run.set({TRIPPED: True})
        with pytest.raises(goosesim.InputError, match="its publisher is not simulated"):
            run.add_fault("silence")
        theirs = libiec61850(far, "publish", TRIP_STREAM, 60_000)
        theirs.stdin.write(b"[true, 47.5]\n")
        theirs.stdin.close()
        theirs.wait(120)
        ended = time.time_ns() - run.result().start_ns
        while run.now_ns < ended:  # each of these reads a frame that is not yet due
            run.advance("5 ms")
        status = run.status(TRIP_STREAM)
        assert (status.st_num, status.health, run[SEEN]) == (2, "ok", True)
        assert run.result().subscriptions[0].states == 2

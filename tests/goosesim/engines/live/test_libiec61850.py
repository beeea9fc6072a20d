"""Against another stack, in a process and a namespace of its own."""

import time

import pytest

from tests.support import MS, TRIP, TRIP_STREAM, history
from tests.support.libiec61850 import needs_libiec61850
from tests.support.live import LONG, Live, json_lines, libiec61850
from tests.support.namespaces import wait_for
from tests.support.tshark import fields, needs_tshark

pytestmark = needs_libiec61850


@pytest.mark.parametrize("flagged", [True, False])
def test_its_subscriber_gets_our_values(near, far, flagged):
    libiec61850(far, "subscribe", TRIP_STREAM)
    before = time.time_ns()
    options = () if flagged else ("--no-simulation-flag",)
    live = Live(near, TRIP, "--only", "PROT", "--set", "timeline.0.at=0.2s", *LONG, *options)
    wait_for(lambda: any(f["st_num"] == 2 for f in json_lines("libiec61850.jsonl")), "stNum 2")
    start_ns = live.stop()["live"]["start_ns"]
    states = {frame["st_num"]: frame for frame in json_lines("libiec61850.jsonl")}
    assert states[1]["values"] == "{false,0000000000000,50.000000}"
    assert states[2]["values"] == "{true,0000000000000,47.500000}"
    assert {(state["valid"], state["simulation"]) for state in states.values()} == {(True, flagged)}
    assert before < start_ns < time.time_ns()
    assert states[2]["t_ms"] == pytest.approx(start_ns / MS + 200, abs=2)
    said = "carry the simulation flag" if flagged else "carry NO simulation flag"
    assert "Live on near0" in live.said and said in live.said


@needs_tshark
def test_its_publisher_drives_our_node_and_is_lost_after_its_time_to_live(near, far):
    live = Live(near, TRIP, "--only", "BAY", "--pcap", "in.pcap", *LONG).started()
    theirs = libiec61850(far, "publish", TRIP_STREAM, 1500)
    live.wait_for("receive", ied="BAY", st_num=1)
    theirs.stdin.write(b"[true, 47.5]\n")
    theirs.stdin.flush()
    live.wait_for("value", ref="BAYLD0/GGIO1.Ind1.stVal", value=True)
    theirs.stdin.close()
    theirs.wait(120)
    live.wait_until(lambda: history(live.events, "BAYLD0/LGOS1.St.stVal")[-1][1] is False)
    result = live.stop()

    seen = fields("in.pcap", "frame.time_epoch", "vlan.id", "vlan.priority", "goose.simulation")
    assert {row[1:] for row in seen} == {("10", "4", "0")}
    last_frame = int(seen[-1][0].replace(".", "")) - result["live"]["start_ns"]
    lost = [event for event in live.events if event["kind"] == "lost"][-1]
    assert (lost["t_ns"], lost["stream"]) == (last_frame + 1500 * MS, TRIP_STREAM)
    assert [v for _, v in history(live.events, "PROTLD0/MMXU1.Hz.mag.f")] == [50, 47.5]
    assert result["expectations"][0]["passed"] and result["expectations"][0]["exercised"]
    assert result["live"]["streams"][0]["health"] == "lost"

from pathlib import Path

import pytest

from tests.support import TRIP, cli, of_kind, run
from tests.support.networks import (
    EVERY_FAULT,
    NETWORKS,
    read_capture,
    read_labels,
    scenario,
    talker,
    trip,
)
from tests.support.tshark import fields, needs_tshark


def labelled(path, **options):
    _, events = run(path, pcap="a.pcap", labels="a.csv", **options)
    return read_labels("a.csv"), events


def touched(rows, column="fault"):
    return [(row["st_num"], row["sq_num"], row[column]) for row in rows if row[column]]


@needs_tshark
@pytest.mark.parametrize("tap", [None, "BAY"])
@pytest.mark.parametrize("network", ["bus", "prp"])
def test_rows_have_wiresharks_frame_numbers(network, tap):
    samples = {"sampled_values": [{"name": "M", "ied": "PROT", "to": "BAY", "until": "9 ms"}]}
    faults = [fault for fault in EVERY_FAULT if fault["kind"] != "corrupt"]
    rows, _ = labelled(trip(*faults, network=NETWORKS[network] | samples), tap=tap)
    names = ("frame.number", "goose.gocbRef", "sv.svID", "goose.stNum", "goose.sqNum")
    expected = [(n, g + s, st, sq) for n, g, s, st, sq in fields("a.pcap", *names, where="eth")]
    assert [(r["frame"], r["stream"], r["st_num"], r["sq_num"]) for r in rows] == expected
    assert [int(row["t_ns"]) for row in rows] == [ns for ns, _ in read_capture("a.pcap")]


@pytest.mark.parametrize("network", NETWORKS)
@pytest.mark.parametrize("fault", EVERY_FAULT, ids=lambda fault: fault["kind"])
def test_the_labels_of_a_plain_capture_agree_with_the_event_log(fault, network):
    rows, events = labelled(trip(fault, network=NETWORKS[network]))
    logged = {(str(e["st_num"]), str(e["sq_num"]), e["fault"]) for e in of_kind(events, "fault")}
    if fault["kind"] == "silence":
        assert (touched(rows), set(touched(rows, "after"))) == ([], {("2", "8", "silence")})
    else:
        assert set(touched(rows)) == logged


def test_a_tap_labels_what_arrived_and_says_what_went_before():
    faults = [
        {"kind": "drop", "at": "2.5 s", "count": 2},
        {"kind": "duplicate", "at": "2.51 s", "count": 1},
        {"kind": "corrupt", "at": "3 s", "count": 1},
        {"kind": "delay", "at": "3 s", "count": 1, "delay": "1 ms"},
    ]
    rows, _ = labelled(trip(*faults), tap="BAY")
    assert touched(rows) == [("2", "3", "duplicate"), ("2", "8", "corrupt+delay")]
    assert touched(rows, "after") == [("2", "2", "drop")]


def test_under_prp_only_the_copy_that_was_cut_is_labelled():
    cut = {"kind": "link_down", "lan": "B", "at": "2.5 s", "until": "2.501 s"}
    path = trip(cut, network=NETWORKS["prp"])
    assert [row["frame"] for row in labelled(path)[0] if row["fault"]] == ["24"]
    assert touched(labelled(path, tap="BAY")[0], "after") == [("2", "1", "link_down")]


def test_a_name_is_no_formula():
    rows, _ = labelled(scenario(duration="1 ms", ieds=[talker("A", gocb_ref='=1+1,"x"')]))
    assert [row["stream"] for row in rows] == ['\'=1+1,"x"']


def test_the_command_writes_labels_and_needs_a_capture():
    done = cli("run", TRIP, "--pcap", "a.pcap", "--labels", "-")
    assert len(done.stdout.splitlines()) == 1 + 22
    assert "add --pcap" in cli("run", TRIP, "--labels", "a.csv", status=2).stderr
    assert not Path("a.csv").exists()

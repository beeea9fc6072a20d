"""Scenarios and captures for the tests of faults and networks."""

import csv
import json
import struct
from pathlib import Path

from goose import Frame
from tests.support import MS, TRIP, of_kind, run, write

TWO_SWITCHES = {
    "switches": [{"name": "SW1", "ieds": ["PROT"]}, {"name": "SW2", "ieds": ["BAY"]}],
    "links": [{"between": ["SW1", "SW2"]}],
}
NETWORKS = {"bus": {}, "switched": TWO_SWITCHES, "prp": TWO_SWITCHES | {"prp": True}}
TRIP_SIGNAL = "PROTLD0/PTRC1.Tr.general"
FOLLOWER = "BAYLD0/GGIO1.Ind1.stVal"

# One of each kind, for trip.yaml, whose trip is at 2.5 s.
EVERY_FAULT = [
    {"kind": "drop", "at": "2.5 s", "count": 2},
    {"kind": "loss", "probability": 0.4},
    {"kind": "burst_loss", "enter": 0.3, "leave": 0.4},
    {"kind": "delay", "delay": "30 ms", "at": "2.505 s", "until": "3 s"},
    {"kind": "jitter", "delay": "20 ms"},
    {"kind": "duplicate", "probability": 0.5},
    {"kind": "reorder", "probability": 0.5},
    {"kind": "corrupt", "probability": 0.5, "bits": 3},
    {"kind": "link_down", "ied": "BAY", "at": "2.502 s", "until": "3 s"},
    {"kind": "silence", "at": "2.502 s", "until": "3 s"},
    {"kind": "restart", "at": "4 s"},
    {"kind": "conf_rev", "at": "2.502 s", "until": "3 s"},
    {"kind": "nds_com", "at": "2.502 s", "until": "3 s"},
    {"kind": "st_num_jump", "at": "1 s"},
    {"kind": "second_publisher", "stream": "PROTLD0/LLN0$GO$gcbTrip", "at": "1 s", "until": "2 s"},
]


def scenario(**keys):
    """JSON is YAML too."""
    return write(json.dumps(keys, indent=1))


def trip(*faults, **keys):
    return scenario(include=str(TRIP), faults=list(faults), **keys)


def talker(name, **control):
    """An IED that publishes `{name}LD0/N.x`, a BOOLEAN, as `stream_of(name)`."""
    device = {
        "inst": "LD0",
        "nodes": [{"name": "N", "data": {"x": "BOOLEAN"}}],
        "datasets": [{"name": "ds", "members": ["N.x"]}],
        "gse_controls": [{"name": "gcb", "dataset": "ds", **control}],
    }
    return {"name": name, "ldevices": [device]}


def stream_of(name):
    return f"{name}LD0/LLN0$GO$gcb"


def listener(name, *talkers):
    return {"name": name, "subscribes": [stream_of(other) for other in talkers]}


def read_capture(path):
    """The frames of a pcap, each with its nanoseconds since the default instant 0."""
    raw, offset, frames = Path(path).read_bytes(), 24, []
    while offset < len(raw):
        seconds, ns, size, _ = struct.unpack_from("<IIII", raw, offset)
        offset += 16 + size
        frames.append(((seconds - 1767225600) * 10**9 + ns, raw[offset - size : offset]))
    return frames


def captured(path, **options):
    run(path, pcap="seen.pcap", **options)
    return read_capture("seen.pcap")


def counters(frames):
    """Milliseconds, stNum and sqNum."""
    pdus = ((ns, Frame.decode(raw).pdu) for ns, raw in frames)
    return [(ns / MS, pdu.st_num, pdu.sq_num) for ns, pdu in pdus]


def accepted(events, **fields):
    return [(e["t_ns"] / MS, e["st_num"]) for e in of_kind(events, "receive", **fields)]


def read_labels(path):
    with Path(path).open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))

"""A run with every value type, as Wireshark and libiec61850 read it."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

import goosesim
from goose import Frame, ber
from goose.capture.reader import CaptureReader
from goose.data import encode_members
from tests.support import DATA, ROOT
from tests.support.dissection import as_dissected, dissect
from tests.support.libiec61850 import LIBRARY, needs_libiec61850
from tests.support.tshark import complaints, fields, needs_tshark

STREAM = "IEDLD0/LLN0$GO$all"
START_MS = 1_767_225_600_000


@pytest.fixture
def captured():
    goosesim.load(DATA / "every_type.yaml").run(pcap="run.pcap")
    with Path("run.pcap").open("rb") as file:
        return {number: raw for number, _, _, raw, _ in CaptureReader(file)}


@needs_tshark
def test_tshark_agrees_field_by_field(captured):
    frames = {number: Frame.decode(raw) for number, raw in captured.items()}
    assert len(frames) == 14
    assert complaints("run.pcap") == []
    assert dissect("run.pcap") == {n: as_dissected(frame.pdu) for n, frame in frames.items()}
    assert fields("run.pcap", "eth.dst", "eth.src", "vlan.id", "vlan.priority") == [
        (f.destination.hex(":"), f.source.hex(":"), *(("4094", "7") if f.vlan else ("", "")))
        for f in frames.values()
    ]


@needs_tshark
def test_tshark_reads_the_values_that_the_scenario_set(captured):
    assert fields("run.pcap", "goose.integer", "goose.unsigned", "goose.bit_string")[-2] == (
        "-128,-129,-2147483648,-2000000000,5,4,-5,300",
        "200,65535,2147483647",
        "40,c0,80c0,80,c110",
    )
    assert dissect("run.pcap")[14][1] == [("goose.mMSString", "Überstrom 過電流".encode().hex())]


@needs_libiec61850
def test_libiec61850_reads_the_values_that_the_scenario_set(captured):
    """The Unicode string is in another stream, because version 1.6.1 cannot decode one."""
    sent = [raw for raw in captured.values() if STREAM.encode() in raw]
    script = ROOT / "tests" / "support" / "libiec61850_decode.py"
    command = [sys.executable, "-I", script, LIBRARY, STREAM, *(raw.hex() for raw in sent)]
    read = json.loads(subprocess.run(command, check=True, capture_output=True).stdout)
    assert [frame["numbers"] for frame in read] == [
        [st_num, sq_num, 200, 4 << sq_num]
        for st_num, frames in ((1, 3), (2, 4))
        for sq_num in range(frames)
    ]
    for raw, theirs in zip(sent, read, strict=True):
        ours = ber.element(0xA1, encode_members(Frame.decode(raw).pdu.all_data))
        assert (theirs["valid"], theirs["encoded"]) == (True, ours.hex())
    last = read[-1]
    assert (last["dat_set"], last["go_id"]) == ("IEDLD0/LLN0$all", "id")
    assert (last["flags"], last["t_ms"]) == ([False, False], START_MS + 10)
    assert last["values"] == [
        *(True, -128, -129, -(2**31), -2_000_000_000, 200, 65535, 2**31 - 1, 5),
        *(pytest.approx(49.95, rel=1e-7), -1e-300, "01", "11", "1000000011"),
        *('Bay 1: "on" # $(x) [a]', "IEDLD0/LLN0", "00ff10", "0102030405060708", START_MS + 1500),
        {"structure": ["10", "1100000100010", START_MS + 500]},
        {"array": [4, -5, 300]},
        {"array": [{"structure": [{"structure": [f]}]} for f in (0, 1.5)]},
    ]

"""The fixed-length encoding, byte for byte, and as other stacks read it."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

import goosesim
from goose import Frame
from goose.basic_types import BASIC_TYPES
from goose.capture.reader import CaptureReader
from goose.dataset import DataSet, Leaf
from goose.message import Encoder, Message, State
from goosesim.loading.systems import load_system
from tests.support import DATA, ROOT
from tests.support.libiec61850 import LIBRARY, needs_libiec61850
from tests.support.scl import capture_of, edited
from tests.support.streams import GOOD, block
from tests.support.tshark import complaints, fields, needs_tshark

STREAM = "IEDLD0/LLN0$GO$all"
FIXED = {"ieds.0.ldevices.0.gse_controls.*.fixed_offs": True}


def frames(name, settings):
    goosesim.load(DATA / "every_type.yaml", set=settings).run(pcap=name)
    with Path(name).open("rb") as file:
        return [raw for _, _, _, raw, _ in CaptureReader(file) if STREAM.encode() in raw]


@pytest.mark.parametrize(
    ("name", "value", "encoded"),
    [
        ("INT8", -1, "8502ffff"),
        ("INT16", 128, "8503000080"),
        ("INT32", -129, "8505ffffffff7f"),
        ("INT8U", 255, "860200ff"),
        ("INT24U", 1, "86050000000001"),
        ("INT32U", 2**32 - 1, "860500ffffffff"),
        ("Enum", 4, "85020004"),
        ("VisString32", "ab", "8a236162" + "00" * 33),
        ("VisString64", "", "8a40" + "00" * 64),
        ("Octet6", bytes.fromhex("010203040500"), "8914010203040500" + "00" * 14),
    ],
)
def test_a_member(name, value, encoded):
    dataset = DataSet("ds", (Leaf("x", BASIC_TYPES[name]),))
    state = State(Encoder(block(dataset=dataset, fixed_offs=True)), 1, (value,), 0, 0)
    raw = Message(state, 0, 4, 0).encode()
    assert raw.hex().endswith(f"ab{len(encoded) // 2:02x}{encoded}")
    assert dataset.read(Frame.decode(raw).pdu.all_data) == (value,)


def test_counters_take_five_bytes_whatever_they_count():
    encoder = Encoder(block(fixed_offs=True))
    for number in (1, 127, 128, 2**32 - 1):
        raw = Message(State(encoder, number, (0, GOOD), 0, 0), number, number, 0).encode()
        assert len(raw) == encoder.max_frame_size()
        count = f"05{number:010x}"
        assert f"81{count}82" in raw.hex()
        assert f"85{count}86{count}870100880500000000018901008a050000000002ab" in raw.hex()


def test_our_subscriber_and_inspect_read_it():
    fixed, plain = frames("fixed.pcap", FIXED), frames("plain.pcap", {})
    assert len(set(map(len, fixed))) == 1 < len(set(map(len, plain)))
    dataset = load_system(DATA / "every_type.yaml", (), FIXED)[0].streams[STREAM].block.dataset
    for pair in zip(fixed, plain, strict=True):
        ours, wanted = (dataset.read(Frame.decode(raw).pdu.all_data) for raw in pair)
        unpadded = [v.rstrip(b"\0") if isinstance(v, bytes) else v for v in (*ours, *wanted)]
        assert unpadded[: len(ours)] == unpadded[len(ours) :]
    found = [
        [
            f["kind"]
            for f in goosesim.inspect(name, against=DATA / "every_type.yaml").to_json()["findings"]
        ]
        for name in ("fixed.pcap", "plain.pcap")
    ]
    assert found[0] == found[1]
    assert "u0000" not in json.dumps(goosesim.inspect("fixed.pcap").to_json())


@needs_tshark
def test_tshark_reads_it():
    frames("fixed.pcap", FIXED), frames("plain.pcap", {})
    assert complaints("fixed.pcap") == []
    names = ("timeAllowedtoLive", "stNum", "sqNum", "confRev", "numDatSetEntries", "integer")
    names += ("unsigned", "boolean", "bit_string", "visible_string", "floating_point")
    wanted = [f"goose.{name}" for name in names]
    assert fields("fixed.pcap", *wanted) == fields("plain.pcap", *wanted)


@needs_libiec61850
def test_libiec61850_reads_it():
    sent = frames("fixed.pcap", FIXED)[-1], frames("plain.pcap", {})[-1]
    script = ROOT / "tests" / "support" / "libiec61850_decode.py"
    command = [sys.executable, "-I", script, LIBRARY, STREAM, *(raw.hex() for raw in sent)]
    fixed, plain = json.loads(subprocess.run(command, check=True, capture_output=True).stdout)
    assert fixed["valid"]
    assert fixed["numbers"] == plain["numbers"]
    for index, size in ((16, 64), (17, 20)):
        plain["values"][index] = plain["values"][index].ljust(2 * size, "0")
    assert fixed["values"] == plain["values"]


def test_scl_asks_for_it_and_keeps_it():
    plain = capture_of(edited(name="plain.scd"))
    fixed = capture_of(edited('confRev="7"', 'confRev="7" fixedOffs="true"'))
    assert bytes.fromhex("88050000000007") in fixed
    assert bytes.fromhex("88050000000007") not in plain
    goosesim.convert("station.scd", "station.yaml")
    goosesim.convert("station.yaml", "again.scd")
    assert 'fixedOffs="true"' in Path("again.scd").read_text("utf-8")
    assert capture_of("again.scd") == fixed

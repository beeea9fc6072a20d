"""Other programs read our capture files to the nanosecond."""

from decimal import Decimal
from pathlib import Path

import pytest
from scapy.utils import rdpcap

from goose.capture.writer import PcapngWriter, PcapWriter
from goose.layer import GOOSE
from tests.support.captures import START, frame
from tests.support.tshark import fields, needs_tshark

TIMES = [START + 1, START + 101, START + 201, START + 999_999_999]
# Of every length modulo 4, since pcapng pads.
FRAMES = [frame(1, n, go_id="x" * n) for n in range(4)]


@pytest.fixture(params=[PcapWriter, PcapngWriter])
def capture(request):
    with Path("capture").open("wb") as file:
        writer = request.param(file)
        for time, raw in zip(TIMES, FRAMES, strict=True):
            writer.write(time, raw)
    return "capture"


def test_scapy_reads_them(capture):
    packets = rdpcap(capture)
    assert [Decimal(packet.time) * 10**9 for packet in packets] == TIMES
    assert [bytes(packet) for packet in packets] == FRAMES
    assert [packet[GOOSE].sq_num for packet in packets] == [0, 1, 2, 3]


@needs_tshark
def test_tshark_reads_them(capture):
    rows = fields(capture, "frame.time_epoch", "frame.len")
    assert [Decimal(time) * 10**9 for time, _ in rows] == TIMES
    assert [int(size) for _, size in rows] == list(map(len, FRAMES))

"""Records, as the `comtrade` package reads them back."""

import math
from datetime import datetime
from itertools import pairwise
from pathlib import Path

import comtrade
import pytest

import goosesim
from goose import BitString, Data, Kind
from goosesim import InputError
from goosesim.export.comtrade import record
from tests.support import DATA
from tests.support.captures import frame, pcap, saved
from tests.support.field import RULES, SLOW_BREAKER, samples


def converted(capture, **options):
    result = goosesim.convert(capture, "out.cfg", **options)
    read = comtrade.load("out.cfg", "out.dat", use_double_precision=True)
    assert all(before < after for before, after in pairwise(read.time))
    names = [*read.analog_channel_ids, *read.status_channel_ids]
    return result, read, dict(zip(names, [*read.analog, *read.status], strict=True))


def steps(read, values):
    """The first value and each change, with its time in milliseconds."""
    changes = [n for n in range(len(values)) if not n or repr(values[n]) != repr(values[n - 1])]
    return [(round(read.time[n] * 1000, 3), values[n]) for n in changes]


def test_a_trip_and_a_breaker():
    _, read, channels = converted(SLOW_BREAKER, against=RULES)
    assert steps(read, channels["PROTLD0/PTRC1.Tr.general"]) == [(0, 0), (1000, 1)]
    assert steps(read, channels["BAYLD0/XCBR1.Pos.stVal on"]) == [(0, 1), (1004, 0)]
    assert steps(read, channels["BAYLD0/XCBR1.Pos.stVal off"]) == [(0, 0), (1304, 1)]
    assert (read.start_timestamp, read.trigger_time) == (datetime(2026, 1, 1), 1)


def test_numbers_pulses_silence_and_awkward_names():
    def state(number, value):
        members = Data(Kind.FLOAT32, value), Data(Kind.INTEGER, 99_999)
        members += Data(Kind.BIT_STRING, BitString(number, 3)), Data(Kind.VISIBLE_STRING, "x")
        return frame(number, gocb_ref="a,b\nc", all_data=members)

    frames = [(0, state(1, 49.5)), (5, state(2, math.nan)), (5, state(3, -1e-7))]
    result, read, channels = converted(saved(pcap([*frames, (9000, state(4, 3e20))])))
    assert repr(steps(read, channels["a_b_c #1"])) == repr(
        [(0.0, 49.5), (5.0, math.nan), (5.001, -1e-7), (9000.0, 3e20)]
    )
    assert steps(read, channels["a_b_c #2"]) == [(0, 99_999)]
    assert steps(read, channels["a_b_c #3 bit 0"]) == [(0, 0), (9000, 1)]
    assert steps(read, channels["a_b_c live"]) == [(0, 1), (2005, 0), (9000, 1)]
    assert [finding.kind for finding in result.findings] == ["not_carried"]


def test_every_type_of_a_scenario():
    goosesim.load(DATA / "every_type.yaml").run(pcap="run.pcap")
    result, read, channels = converted("run.pcap", against=DATA / "every_type.yaml")
    assert len(channels) == len(result.channels) == read.channels_count > 20


def test_sampled_values_beside_goose():
    frames = sorted([*samples([*range(30), *range(32, 80)]), (0, frame(1)), (10.1, frame(2))])
    result, read, channels = converted(saved(pcap(frames)))
    current = dict(zip((round(t * 1e6) for t in read.time), channels["MU01 Ia"], strict=True))
    assert (current[5000], current[15_000]) == pytest.approx((141.421, -141.421))
    assert [c.uu for c in read.cfg.analog_channels][1:] == ["A"] * 4 + ["V"] * 4
    assert "samples are missing" in result.findings[0].message
    assert converted("capture.pcap", stream="mu01")[1].total_samples == 78


def test_refusals_leave_no_files(monkeypatch):
    monkeypatch.setattr(record, "MAX_CELLS", 10)
    for source, options, cause in (
        (SLOW_BREAKER, {}, "past the limit of 10 values"),
        (SLOW_BREAKER, {"stream": "none"}, "no GOOSE or 9-2LE stream with 'none'"),
        (RULES, {}, "not a pcap"),
        (saved(pcap([(0, frame()), (9000, frame(2)), (1, frame(3))])), {}, "its clock jumps"),
    ):
        with pytest.raises(InputError, match=cause):
            goosesim.convert(source, "out.cfg", **options)
    assert [path.name for path in Path().iterdir()] == ["capture.pcap"]

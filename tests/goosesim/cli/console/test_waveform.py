import pytest

from goosesim.cli.console.recorder import Recorder, Stretch
from goosesim.cli.console.screen.waveform import Waveform


def drawn(kind, points, now, choices=()):
    wave = Waveform(kind, choices)
    wave.extend(Stretch(points, follows_on=False))
    return "".join(text for text, _ in wave.line(now, span=100, width=10))


@pytest.mark.parametrize(
    ("kind", "points", "now", "picture"),
    [
        ("BOOLEAN", [(0, False), (30, True)], 55, "▁▁▁▆▆▆"),
        ("BOOLEAN", [(0, False), (30, True)], 100, "▁▁▁▆▆▆▆▆▆▆"),
        ("BOOLEAN", [(0, False), (30, True)], 115, "▁▆▆▆▆▆▆▆▆▆"),
        ("BOOLEAN", [(0, False), (31, True), (32, False)], 55, "▁▁▁┃▁▁"),
        ("BOOLEAN", [(20, True)], 55, "  ▆▆▆▆"),
        ("Dbpos", [(0, "on"), (10, "intermediate"), (20, "off"), (30, "bad")], 35, "▆▃▁▒"),
        ("FLOAT32", [(0, 0.0), (20, 3.0), (41, 6.0), (42, 3.0), (60, "nan")], 75, "▁▁▄▄▇▄▄ "),
        ("FLOAT32", [(0, 50.0), (20, 47.5)], 35, "▇▇▁▁"),
        ("Enum", [(0, "idle"), (50, "venting")], 99, "idle vent…"),
    ],
)
def test_a_waveform(kind, points, now, picture):
    assert drawn(kind, points, now) == picture


def test_changes_that_came_too_fast_leave_a_blank_and_not_a_wrong_level():
    recorder, wave = Recorder(trace=False), Waveform("BOOLEAN", ())
    recorder.watch("a")
    for times in (range(1), range(1, 10_000)):
        for t_ns in times:
            recorder({"t_ns": t_ns, "kind": "value", "ref": "a", "value": t_ns % 2 == 1})
        wave.extend(recorder.take_waves()["a"])
    assert "".join(text for text, _ in wave.line(9999, 10_000, 10)) == "        ┃┃"
    events, unlisted = recorder.take_events()
    assert len(events) + unlisted == 9999 and unlisted > 9000

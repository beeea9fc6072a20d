import pytest
from hypothesis import given
from hypothesis import strategies as st

from plant.units import LONGEST, Span, format_duration, parse_duration


@pytest.mark.parametrize(
    ("text", "ns"),
    [("4 ms", 4e6), ("4ms", 4e6), ("1.5 s", 1.5e9), ("2 min", 120e9), ("0.1 µs", 100), ("0", 0)],
)
def test_durations(text, ns):
    assert parse_duration(text) == ns


@given(st.integers(0, LONGEST))
def test_a_duration_reads_back_exactly(ns):
    assert parse_duration(format_duration(ns)) == ns


@pytest.mark.parametrize(
    "written",
    [
        "1.8 s .. 2.2 s",
        "2 s +- 10 %",
        "2s±200ms",
        ["1.8 s", "2.2 s"],
        {"min": "1.8s", "max": "2.2s"},
    ],
)
def test_spans(written):
    assert Span.of(written) == Span(1_800_000_000, 2_200_000_000)


@pytest.mark.parametrize("written", ["2 s .. 1 s", "1 s +- 200 %", "1 .. 2", "soon", 1.5, "0.1 ns"])
def test_bad_spans(written):
    with pytest.raises(ValueError):
        Span.of(written)

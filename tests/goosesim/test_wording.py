import pytest
from hypothesis import given
from hypothesis import strategies as st

import goosesim
from goosesim.wording import milliseconds, rounded_time, rounded_times
from plant.units import parse_duration
from tests.support import MS, TRIP


@pytest.mark.parametrize(
    ("exact", "limit", "shown"),
    [
        ("reached at 11.991848918 s", None, "reached at 11.99 s"),
        ("reached at 1234.567891 s", None, "reached at 1234.57 s"),
        ("met once, in 10.044 s", 11_100 * MS, "met once, in 10.044 s"),
        ("It took 60.000412 ms", 60 * MS, "It took 60.0004 ms"),
        ("at worst in 9.99996 ms", 10 * MS, "at worst in 9.99996 ms"),
        ("at 11.991848918 s, not by 11.994848918 s", 3 * MS, "at 11.992 s, not by 11.995 s"),
    ],
)
def test_times_are_rounded_for_people(exact, limit, shown):
    assert rounded_times(exact, [limit]) == shown


def test_a_bound_is_never_rounded_down():
    assert rounded_times("by 61.221000013 s", [62_000 * MS], upwards=True) == "by 61.23 s"


@given(st.integers(1, 10**13), st.integers(-2000, 2000), st.integers(0, 7))
def test_a_rounded_time_stays_on_its_side_of_a_limit(limit, offset, power):
    ns = max(limit + offset * 10**power, 0)
    for text in (rounded_time(ns, [limit]), f"{milliseconds(ns, [limit])} ms"):
        shown = parse_duration(text)
        assert (shown > limit, shown < limit) == (ns > limit, ns < limit)


def test_json_keeps_the_nanoseconds():
    result = goosesim.load(TRIP, set={"network.vlans.0.delay": "4.123456 ms"}).run()
    verdict = next(verdict for verdict in result.expectations if verdict.responses)
    assert "4.123456 ms" in verdict.to_json()["detail"]
    assert "limit_ns" not in verdict.to_json()
    assert verdict.rounded_detail.endswith(" 4.123 ms")

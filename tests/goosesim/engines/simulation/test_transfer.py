"""Transfer times, and the expectations that bound them."""

from collections import Counter

import pytest

import goosesim
from tests.support import MS, TRIP_STREAM, run
from tests.support.networks import TRIP_SIGNAL, listener, stream_of, talker, trip

AT_TRIP = {"at": "2.5 s"}


def timed(limit, *faults, **keys):
    """The verdict, and the times in milliseconds."""
    result, _ = run(trip(*faults, expect=[{"name": "x", "transfer": limit}], **keys))
    times = sorted(Counter(result.subscriptions[0].transfer.counts).elements())
    return result.expectations[-1], [ns / MS for ns in times]


@pytest.mark.parametrize(
    ("name", "ms"), [("TT6", 3), ("TT5", 10), ("tt4", 20), ("TT3", 100), ("7 ms", 7)]
)
def test_a_limit_is_met_to_the_nanosecond(name, ms):
    for extra in (0, 1):
        bus = {"vlans": [{"id": 10, "delay": f"{ms * MS + extra} ns"}]}
        assert timed(name, network=bus)[0].passed == (not extra)


def test_a_subscription_reports_its_distribution():
    path = trip(
        {"kind": "drop", "count": 1, "at": "100 ms"},
        {"kind": "drop", "count": 3, "at": "200 ms"},
        {"kind": "drop", "count": 4, "at": "300 ms"},
        duration="19.9 s",
        timeline=[{"at": "100 ms", "every": "100 ms", "toggle": TRIP_SIGNAL}],
    )
    (subscription,) = run(path)[0].to_json()["subscriptions"]
    expected = {"min": 4 * MS, "median": 4 * MS, "p99": 6 * MS, "max": 34 * MS}
    assert (subscription["states"], subscription["transfer_ns"]) == (200, expected)


@pytest.mark.parametrize(
    ("fault", "ms"),
    [
        ({"kind": "drop", "count": 2}, 10),
        ({"kind": "delay", "delay": "3 ms"}, 7),
        ({"kind": "duplicate", "delay": "1 ms"}, 4),
        ({"kind": "reorder", "count": 1}, 6),
        ({"kind": "link_down", "until": "2.52 s"}, 34),
        ({"kind": "silence", "until": "2.51 s"}, 18),
        ({"kind": "conf_rev", "until": "2.501 s"}, 6),
        ({"kind": "nds_com", "until": "2.51 s"}, 18),
    ],
    ids=lambda value: value["kind"] if isinstance(value, dict) else "",
)
def test_the_time_runs_from_the_change_whatever_the_fault(fault, ms):
    verdict, times = timed(f"{ms} ms", fault | AT_TRIP)
    assert (verdict.passed, times) == (True, [4, ms])
    assert not timed(f"{ms * MS - 1} ns", fault | AT_TRIP)[0].passed


def test_a_state_that_never_arrives_fails_at_its_deadline():
    verdict, times = timed("TT5", {"kind": "drop", **AT_TRIP})
    assert (verdict.passed, verdict.t_ns, times) == (False, 2510 * MS, [4])
    assert "stNum 2" in verdict.detail


def test_a_state_counts_as_arrived_when_its_successor_has():
    back = [{"at": "2501 ms", "toggle": TRIP_SIGNAL}]
    verdict, times = timed("5 ms", {"kind": "drop", "count": 1, **AT_TRIP}, timeline=back)
    assert (verdict.passed, times) == (True, [4, 4])


def test_a_restarted_subscriber_does_not_time_an_old_state_again():
    verdict, times = timed("TT5", timeline=[{"at": "4 s", "restart": "BAY"}])
    assert (verdict.passed, times) == (True, [4, 4])


def test_a_restarted_publisher_is_timed_though_its_st_num_falls():
    restart = {"kind": "restart", "at": "2.6 s"}
    verdict, times = timed("TT5", restart, ieds=[{"name": "BAY", "accept_restart": True}])
    assert (verdict.passed, times) == (True, [4, 4, 4])
    verdict, times = timed("TT5", restart)
    assert (verdict.passed, times) == (False, [4, 4, 130])


def test_corrupt_timestamps_and_counters_do_not_falsify_the_times():
    loaded = goosesim.load(trip({"kind": "corrupt", "bits": 2}))
    possible = {(2**n + 2) * MS for n in range(1, 13)} | {3074 * MS, 4098 * MS}
    seen = set()
    for seed in range(150):
        transfer = loaded.run(seed=seed).subscriptions[0].transfer
        assert transfer.count <= 2
        seen |= set(transfer.counts)
    assert {4 * MS, 6 * MS} < seen <= possible


def test_a_state_with_corrupt_values_has_not_arrived():
    fault = {"kind": "corrupt", "count": 1, **AT_TRIP}
    loaded = goosesim.load(trip(fault, expect=[{"name": "x", "transfer": "TT3"}]))
    results = (loaded.run(seed=seed) for seed in range(200))
    garbled = [r for r in results if r.subscriptions[0].transfer.count == 1]
    assert garbled
    assert all(r.subscriptions[0].states == 2 and not r.expectations[-1].passed for r in garbled)


def test_an_expectation_can_choose_its_stream_and_subscriber():
    chosen = [{}, {"stream": TRIP_STREAM}, {"stream": stream_of("A")}, {"ied": "BAY"}, {"ied": "L"}]
    path = trip(
        {"kind": "drop", "stream": stream_of("A"), "ied": "L"},
        ieds=[talker("A"), listener("BAY", "A"), listener("L", "A")],
        expect=[{"name": str(n), "transfer": "TT5", **keys} for n, keys in enumerate(chosen)],
    )
    assert [v.passed for v in run(path)[0].expectations[1:]] == [False, True, False, True, False]

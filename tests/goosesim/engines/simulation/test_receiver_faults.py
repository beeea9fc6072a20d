"""trip.yaml sends its trip at 2500, 2502, 2506, 2514 ms and so on, over a bus of 4 ms."""

import itertools
import math
import statistics
from collections import Counter

import pytest

import goosesim
from goose import DecodeError, Frame
from tests.support import MS, TRIP_STREAM, of_kind, run
from tests.support.networks import (
    EVERY_FAULT,
    NETWORKS,
    accepted,
    captured,
    counters,
    listener,
    scenario,
    stream_of,
    talker,
    trip,
)

AT_TRIP = {"at": "2.5 s"}


def after_trip(path):
    return [frame for frame in counters(captured(path, tap="BAY")) if frame[0] > 2500]


def every_millisecond(fault, seconds):
    ieds = [talker("A", gaps=["1 ms"]), listener("L", "A")]
    return scenario(duration=f"{seconds} s", ieds=ieds, faults=[fault])


@pytest.mark.parametrize(("p", "runs"), [(0.3, 2000), (0.7, 600)])
def test_a_change_is_in_time_unless_three_frames_are_lost(p, runs):
    loaded = goosesim.load("network/lossy_trip", set={"loss": p})
    expected = 1 - p**3
    passed = sum(loaded.run(seed=seed, duration="520 ms").passed for seed in range(runs))
    error = math.sqrt(expected * (1 - expected) / runs)
    assert passed / runs == pytest.approx(expected, abs=3 * error)


def test_drop_counts_at_each_receiver_and_logs_each_frame():
    path = trip(
        {"kind": "drop", "count": 2, **AT_TRIP}, ieds=[{"name": "B", "subscribes": [TRIP_STREAM]}]
    )
    _, events = run(path)
    assert accepted(events, st_num=2) == [(2510, 2)] * 2
    lost = [(e["ied"], e["stream"], e["st_num"], e["sq_num"]) for e in of_kind(events, "fault")]
    assert lost == [(ied, TRIP_STREAM, 2, sq_num) for sq_num in (0, 1) for ied in ("BAY", "B")]


@pytest.mark.parametrize("fault", EVERY_FAULT[:8], ids=lambda fault: fault["kind"])
def test_a_fault_keeps_to_its_stream_receiver_and_window(fault):
    limits = {"stream": stream_of("A"), "ied": "L", "at": "100 ms", "until": "200 ms"}
    talkers = [talker(name, gaps=["1 ms"]) for name in "AB"]
    ieds = [*talkers, listener("L", "A", "B"), listener("M", "A", "B")]
    _, events = run(scenario(duration="300 ms", ieds=ieds, faults=[fault | limits]))
    struck = of_kind(events, "fault")
    assert {(e["fault"], e["ied"], e["stream"]) for e in struck} == {
        (fault["kind"], "L", stream_of("A"))
    }
    assert all(100 <= event["sq_num"] < 200 for event in struck)
    window = {"fault": fault["kind"], "stream": stream_of("A"), "ied": "L", "until_ns": 200 * MS}
    assert of_kind(events, "fault_window") == [{"t_ns": 100 * MS, "kind": "fault_window", **window}]


@pytest.mark.parametrize("network", NETWORKS)
@pytest.mark.parametrize("fault", EVERY_FAULT, ids=lambda fault: fault["kind"])
def test_every_fault_is_logged_in_time_order_on_every_network(fault, network):
    _, events = run(trip(fault, network=NETWORKS[network]))
    assert [e["fault"] for e in of_kind(events, "fault_window")] == [fault["kind"]]
    assert of_kind(events, "fault", fault=fault["kind"], stream=TRIP_STREAM)
    assert [e["t_ns"] for e in events] == sorted(e["t_ns"] for e in events)


def test_bursts_have_the_gilbert_elliott_share_and_length():
    fault = {"kind": "burst_loss", "enter": 0.05, "leave": 0.2}
    lost = [e["sq_num"] for e in of_kind(run(every_millisecond(fault, 30))[1], "fault")]
    bursts = Counter(sq_num - index for index, sq_num in enumerate(lost))
    assert len(lost) / 30_000 == pytest.approx(0.05 / (0.05 + 0.2), rel=0.1)
    assert statistics.mean(bursts.values()) == pytest.approx(1 / 0.2, rel=0.1)


@pytest.mark.parametrize("most", [0, 1, 2])
def test_a_bounded_loss_reaches_its_bound_and_keeps_to_it(most):
    fault = {"kind": "loss", "probability": 0.7, "in_a_row": most}
    _, events = run(every_millisecond(fault, 1))
    lost = {event["sq_num"] for event in of_kind(events, "fault")}
    streaks = itertools.groupby(range(1000), lost.__contains__)
    assert max((len(list(frames)) for is_lost, frames in streaks if is_lost), default=0) == most


def test_each_state_of_a_bursty_channel_has_its_own_loss():
    fault = {"kind": "burst_loss", "enter": 0.1, "leave": 0.3, "good_loss": 0.1, "bad_loss": 0.5}
    lost = of_kind(run(every_millisecond(fault, 20))[1], "fault")
    assert len(lost) / 20_000 == pytest.approx(0.75 * 0.1 + 0.25 * 0.5, rel=0.06)


def test_delays_add_up_and_later_frames_overtake():
    late = {"kind": "delay", "delay": "1.5 ms", "count": 1, **AT_TRIP}
    assert after_trip(trip(late, late))[:3] == [(2506, 2, 1), (2507, 2, 0), (2510, 2, 2)]


def test_jitter_is_even_between_zero_and_its_delay():
    path = every_millisecond({"kind": "jitter", "delay": "2 ms"}, 3)
    added = [ms - 4 - sq_num for ms, _, sq_num in counters(captured(path, tap="L"))]
    assert 0 <= min(added) < 0.01
    assert 1.99 < max(added) <= 2
    assert statistics.quantiles(added) == pytest.approx([0.5, 1, 1.5], abs=0.06)


def test_a_duplicate_arrives_and_is_refused():
    path = trip({"kind": "duplicate", "count": 1, "delay": "1 ms", **AT_TRIP})
    assert after_trip(path)[:3] == [(2504, 2, 0), (2505, 2, 0), (2506, 2, 1)]
    (subscription,) = run(path)[0].subscriptions
    assert (subscription.states, subscription.refused) == (2, {"duplicate": 1})


def test_reorder_swaps_a_frame_with_the_next():
    path = trip({"kind": "reorder", "count": 2, **AT_TRIP})
    expected = [(2506, 2, 1), (2506, 2, 0), (2518, 2, 3), (2518, 2, 2), (2534, 2, 4)]
    assert after_trip(path)[:5] == expected


@pytest.mark.parametrize("bits", [1, 5])
def test_corruption_flips_that_many_bits_after_the_ether_type(bits):
    path = trip({"kind": "corrupt", "bits": bits})
    for (_, sent), (_, seen) in zip(captured(path), captured(path, tap="BAY"), strict=True):
        assert sent[:18] == seen[:18]
        assert (int.from_bytes(sent) ^ int.from_bytes(seen)).bit_count() == bits


def test_the_client_decodes_the_very_bytes_that_the_tap_shows():
    path = every_millisecond({"kind": "corrupt"}, 3)
    result, events = run(path)
    undecodable, decoded = set(), {}
    for ns, raw in captured(path, tap="L"):
        try:
            pdu = Frame.decode(raw).pdu
            decoded[ns] = pdu.st_num, pdu.sq_num
        except DecodeError:
            undecodable.add(ns)
    assert {e["t_ns"] for e in of_kind(events, "refused", reason="malformed")} == undecodable
    received = of_kind(events, "receive")
    assert all(decoded[e["t_ns"]] == (e["st_num"], e["sq_num"]) for e in received)
    assert any(event["st_num"] != 1 for event in received)
    reasons = {"malformed", "conf_rev", "nds_com", "simulated", "wrong_members", "out_of_order"}
    assert reasons <= set(result.subscriptions[0].refused)


def test_a_link_that_is_down_neither_sends_nor_receives():
    ieds = [talker("A") | listener("A", "B"), talker("B"), listener("L", "A", "B")]
    cut = {"kind": "link_down", "ied": "A", "until": "10 ms"}
    _, events = run(scenario(ieds=ieds, faults=[cut]))
    firsts = {(e["ied"], e["stream"][0]): e["t_ns"] / MS for e in of_kind(events, "receive")}
    assert firsts == {("L", "B"): 4, ("L", "A"): 18, ("A", "B"): 18}


def test_one_fault_does_not_shift_the_draws_of_another():
    def lost(*others):
        _, events = run(trip({"kind": "loss", "probability": 0.5}, *others))
        return [(e["st_num"], e["sq_num"]) for e in of_kind(events, "fault", fault="loss")]

    assert lost() == lost(*EVERY_FAULT[2:8]) != []


def test_any_two_faults_go_together():
    for pair in itertools.combinations(EVERY_FAULT, 2):
        result = goosesim.load(trip(*pair)).run()
        assert result.subscriptions[0].transfer.percentile(0) >= 4 * MS, pair

import pytest

from goose import Frame
from tests.support import MS, TRIP, TRIP_STREAM, history, of_kind, run
from tests.support.networks import (
    EVERY_FAULT,
    FOLLOWER,
    NETWORKS,
    TRIP_SIGNAL,
    accepted,
    captured,
    counters,
    stream_of,
    talker,
    trip,
)

WINDOW = {"at": "2.5 s", "until": "2.51 s"}
TEST_SET = {
    "kind": "second_publisher",
    "stream": TRIP_STREAM,
    "simulation": True,
    "set": {TRIP_SIGNAL: True},
    "at": "1 s",
    "until": "1.5 s",
}


def test_a_silent_publisher_sends_nothing_and_counts_on():
    path = trip({"kind": "silence", **WINDOW})
    assert captured(path) == [f for f in captured(TRIP) if not 2500 * MS <= f[0] < 2510 * MS]
    assert accepted(run(path)[1]) == [(4, 1), (2518, 2)]


def test_ied_chooses_the_publisher():
    result, _ = run(trip({"kind": "silence", "ied": "B"}, ieds=[talker("B")]))
    assert {s.gocb_ref: s.frames for s in result.streams} == {TRIP_STREAM: 22, stream_of("B"): 0}


def test_a_restart_is_believed_only_after_the_deadline():
    path = trip({"kind": "restart", "at": "2.6 s"})
    assert counters(captured(path))[16:19] == [(2562, 2, 5), (2600, 1, 0), (2602, 1, 1)]
    _, events = run(path)
    assert [event["t_ns"] / MS for event in of_kind(events, "lost")] == [2566 + 128]
    assert accepted(events)[-1] == (2730, 1)


def test_a_restart_can_take_time():
    sent = counters(captured(trip({"kind": "restart", "at": "2.6 s", "until": "4 s"})))
    assert sent[16:18] == [(2562, 2, 5), (4000, 1, 0)]


def test_a_restart_does_not_enable_a_disabled_stream():
    path = trip({"kind": "restart", "at": "2 s"}, timeline=[{"at": "1 s", "disable": TRIP_STREAM}])
    assert counters(captured(path))[-1] == (510, 1, 8)


@pytest.mark.parametrize(
    ("fault", "value"),
    [
        ({"kind": "conf_rev"}, 2),
        ({"kind": "conf_rev", "conf_rev": 0}, 0),
        ({"kind": "nds_com"}, True),
    ],
)
def test_wrong_settings_are_sent_and_refused(fault, value):
    path, field = trip(fault | WINDOW), fault["kind"]
    wrong = [t / MS for t, raw in captured(path) if getattr(Frame.decode(raw).pdu, field) == value]
    assert wrong == [2500, 2502, 2506]
    result, events = run(path)
    assert result.subscriptions[0].refused == {field: 3}
    assert history(events, "BAYLD0/LGOS1.NdsCom.stVal") == [(0, False), (2504, True), (2518, False)]


@pytest.mark.parametrize(("by", "jumped"), [(1000, 1001), (-2, 2**32 - 2)])
def test_st_num_jumps_and_jumps_back(by, jumped):
    path = trip({"kind": "st_num_jump", "by": by, "at": "1 s", "until": "3 s"})
    states = [(ms, st_num) for ms, st_num, sq_num in counters(captured(path)) if sq_num == 0]
    assert states == [(0, 1), (1000, jumped), (2500, jumped + 1), (3000, 2)]


def test_a_test_set_is_ignored_by_an_ied_in_service():
    path = trip(TEST_SET)
    frames = [Frame.decode(raw) for _, raw in captured(path)]
    assert len({(frame.source, frame.pdu.simulation) for frame in frames}) == 2
    assert len({frame.source for frame in frames}) == 2
    result, events = run(path)
    assert history(events, FOLLOWER) == [(0, False), (2504, True)]
    assert result.subscriptions[0].refused == {"simulated": 8}


def test_a_test_set_takes_over_for_as_long_as_simulation_mode_lasts():
    modes = [
        {"at": at, "simulation_mode": {"BAY": on}} for at, on in (("0.9 s", True), ("2 s", False))
    ]
    result, events = run(trip(TEST_SET, timeline=modes))
    assert history(events, FOLLOWER) == [(0, False), (1004, True), (2050, False), (2504, True)]
    assert history(events, "BAYLD0/LGOS1.SimSt.stVal") == [(0, False), (1004, True), (1770, False)]
    assert result.subscriptions[0].transfer.counts == {4 * MS: 3}


def test_a_second_publisher_with_a_higher_st_num_locks_the_real_one_out():
    rogue = {"kind": "second_publisher", "stream": TRIP_STREAM, "st_num": 50, "at": "1 s"}
    result, events = run(trip(rogue, expect=[{"name": "In time", "transfer": "TT3"}]))
    assert history(events, FOLLOWER) == [(0, False)]
    assert [verdict.passed for verdict in result.expectations] == [False, False]


@pytest.mark.parametrize("network", NETWORKS)
def test_the_result_counts_the_frames_of_the_capture(network):
    path = trip(*EVERY_FAULT, network=NETWORKS[network])
    assert run(path)[0].frames == len(captured(path))

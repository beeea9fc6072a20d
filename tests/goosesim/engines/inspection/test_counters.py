"""What `inspect` makes of a publisher's counters and times."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from goose import Data, Kind, Timestamp
from goosesim.engines.inspection import findings, goose_streams
from goosesim.engines.inspection.analyser import inspect_capture
from tests.support.captures import (
    OTHER_SOURCE,
    START,
    STREAM,
    found,
    frame,
    hsr,
    inspected,
    interface,
    packet,
    pcap,
    prp,
    saved,
    section,
)

MAX = 2**32 - 1
LATER, UNSET = Timestamp(1_800_000_000), Timestamp(0)
TRUE = (Data(Kind.BOOLEAN, True),)


def counting(*pairs, **fields):
    return [frame(*pair, **fields) for pair in pairs]


SOUND = {
    "from sqNum 0": counting((1, 0), (1, 1), (2, 0), (2, 1)),
    "from sqNum 1": counting((1, 1), (1, 2), (2, 1), (3, 1), (3, 2)),
    "sqNum 1 only at power-up": counting((1, 1), (1, 2), (2, 0), (2, 1)),
    "joined late": counting((7, 500), (7, 501), (8, 0)),
    "stNum 0": counting((0, 0), (0, 1), (1, 0)),
    "sqNum rolls to 1": counting((1, MAX - 1), (1, MAX), (1, 1), (1, 2)),
    "sqNum rolls to 0": counting((1, MAX), (1, 0), (1, 1)),
    "stNum rolls to 1": [frame(MAX, 0, t=UNSET), frame(1, 0), frame(1, 1)],
    "stNum rolls to 0": [frame(MAX, 0, t=UNSET), frame(0, 0), frame(1, 0)],
    "t is always zero": counting((1, 0), (1, 1), (2, 0), (3, 0), t=UNSET),
    "exactly at the deadline": [frame(1, 0), (2000, frame(1, 1))],
    "the clock's quality changes": [frame(1, 0, t=UNSET), frame(1, 1, t=Timestamp(0, 0, 0x2A))],
}


@pytest.mark.parametrize("case", SOUND)
def test_sound_streams_have_no_findings(case):
    inspection = inspected(*SOUND[case])
    assert found(inspection) == []
    assert inspection.streams[0].frames == len(SOUND[case])


WARNINGS = {
    "lost retransmission": (counting((1, 0), (1, 1), (1, 4)), [(3, "sq_num_gap")]),
    "lost first frame": (counting((1, 0), (2, 1), (2, 2)), [(2, "sq_num_gap")]),
    "lost first frame, known later": (counting((1, 5), (2, 1), (3, 0)), [(2, "sq_num_gap")]),
    "lost state": (counting((1, 0), (3, 0)), [(2, "st_num_gap")]),
    "duplicate": (counting((1, 0), (1, 1), (1, 1), (1, 2)), [(3, "duplicate")]),
    "old duplicate": (counting((1, 0), (1, 1), (2, 0), (1, 0), (2, 1)), [(4, "duplicate")]),
    "swapped": (counting((1, 0), (1, 2), (1, 1), (1, 3)), [(3, "out_of_order")]),
    "swapped at the start": (counting((1, 1), (1, 0), (1, 2)), [(2, "out_of_order")]),
    "state as 1, 0, 2": (counting((1, 0), (2, 1), (2, 0), (2, 2)), [(3, "out_of_order")]),
    "overtaken by a state": (counting((1, 0), (2, 0), (1, 1), (2, 1)), [(3, "out_of_order")]),
    "states swapped": (counting((1, 0), (3, 0), (2, 0), (3, 1)), [(3, "out_of_order")]),
    "from before the capture": (counting((5, 0), (4, 3), (5, 1)), [(2, "out_of_order")]),
    "late, then again": (
        counting((1, 0), (1, 2), (1, 1), (1, 1)),
        [(3, "out_of_order"), (4, "duplicate")],
    ),
    "late, and one lost": (
        counting((1, 0), (1, 3), (1, 1)),
        [(2, "sq_num_gap"), (3, "out_of_order")],
    ),
    "swapped in the file only": (
        [frame(1, 0), (3000, frame(1, 2)), (1500, frame(1, 1))],
        [(3, "out_of_order")],
    ),
    "restart": ([frame(9, 4), *counting((1, 0), (1, 1), t=LATER)], [(2, "restart")]),
    "restart in state 1": ([frame(1, 12), *counting((1, 1), (1, 2), t=LATER)], [(2, "restart")]),
    "restart, clock unset": ([frame(9, 4), *counting((1, 0), (1, 1), t=UNSET)], [(2, "restart")]),
    "restart, t always zero": (
        counting((1, 0), (2, 0), (1, 0), (1, 1), (2, 0), t=UNSET),
        [(3, "restart")],
    ),
    "restart, t always zero, joined late": (
        counting((2, 7), (1, 0), (1, 1), (2, 0), t=UNSET),
        [(2, "restart")],
    ),
    "restart in state 1, t always zero": (
        counting(*((1, n) for n in range(9)), (1, 0), (1, 1), (1, 2), t=UNSET),
        [(10, "restart")],
    ),
    "restart after a silence": ([frame(9, 4), (60_000, frame(1, 0, t=LATER))], [(2, "restart")]),
    "t of sending": (
        [frame(1, n, t=Timestamp(100 + n)) for n in range(4)],
        [(2, "t_changed")],
    ),
    "confRev": ([frame(1, 0), *counting((1, 1), (1, 2), conf_rev=2)], [(2, "conf_rev_changed")]),
    "new members with a new confRev": (
        [frame(1, 0), frame(2, 0, conf_rev=2, all_data=TRUE)],
        [(2, "conf_rev_changed")],
    ),
    "APPID": ([frame(1, 0), frame(1, 1, appid=2)], [(2, "settings_changed")]),
    "stops": ([frame(1, 0), (2001, frame(gocb_ref="other"))], [(1, "silent")]),
    "taken over": (
        [frame(1, 0), frame(1, 1), frame(1, 0, source=OTHER_SOURCE, t=LATER)],
        [(3, "second_publisher")],
    ),
}
ERRORS = {
    "a nanosecond late": ([frame(1, 0), (2000.000001, frame(1, 1))], [(2, "tal_overrun")]),
    "a duplicate renews nothing": (
        [frame(1, 0), (1500, frame(1, 0)), (3000, frame(1, 1))],
        [(2, "duplicate"), (3, "tal_overrun")],
    ),
    "lost for too long": (
        [frame(1, 0), (3000, frame(1, 3))],
        [(2, "tal_overrun"), (2, "sq_num_gap")],
    ),
    "data changed": (
        [frame(1, 0), *counting((1, 1), (1, 2), all_data=(Data(Kind.UNSIGNED, 7),))],
        [(2, "data_changed")],
    ),
    "a duplicate with other data": (
        [frame(1, 0), frame(1, 0, all_data=(Data(Kind.UNSIGNED, 7),)), frame(1, 1)],
        [(2, "data_changed")],
    ),
    "members changed": ([frame(1, 0), frame(2, 0, all_data=TRUE)], [(2, "members_changed")]),
    "wrong count": (counting((1, 0), (1, 1), num_entries=3), [(1, "entry_count")]),
    "wrong count later": ([frame(1, 0), frame(1, 1, num_entries=3)], [(2, "entry_count")]),
    "ndsCom": ([frame(1, 0), *counting((1, 1), (1, 2), nds_com=True)], [(2, "nds_com")]),
    "two publishers": (
        [frame(1, 0), frame(50, 0, source=OTHER_SOURCE), frame(1, 1)],
        [(2, "second_publisher")],
    ),
    "cut short": ([frame(1, 0), frame(1, 1)[:-1], frame(1, 1)], [(2, "malformed")]),
    "unknown data tag": ([frame(1, 0), frame(1, 1)[:-3] + b"\x9e\x01\x00"], [(2, "malformed")]),
    "Length too short": ([frame()[:20] + b"\x00\x10" + frame()[22:]], [(1, "malformed")]),
    "Length too long": ([frame()[:20] + b"\x05\x10" + frame()[22:]], [(1, "malformed")]),
}


@pytest.mark.parametrize("case", [*WARNINGS, *ERRORS])
def test_each_fault_is_found_at_its_frame(case):
    frames, expected = (WARNINGS | ERRORS)[case]
    inspection = inspected(*frames)
    assert found(inspection) == expected
    assert inspection.passed == (case in WARNINGS)
    assert inspection.malformed == [kind for _, kind in expected].count("malformed")


def test_a_gap_says_how_much_is_missing():
    messages = [f.message for f in inspected(*counting((1, 0), (1, 4), (9, 0))).findings]
    assert messages == [
        f"{STREAM}: sqNum goes from 0 to 4 under stNum 1, so 3 frames are missing",
        f"{STREAM}: stNum goes from 1 to 9, so 7 states are missing",
    ]


def test_the_true_publisher_is_followed_again_after_a_forged_st_num():
    true = [(500 * n, frame(5, n)) for n in range(8)]
    inspection = inspected(true[0], frame(1005, 0), *true[1:])
    kinds = [kind for _, kind in found(inspection)]
    assert kinds == ["st_num_gap", *["out_of_order"] * 4, "restart"]
    assert inspection.streams[0].st_num == 5


@pytest.mark.parametrize("source", [{}, {"source": OTHER_SOURCE}])
def test_a_test_set_beside_the_real_publisher_is_followed_apart(source):
    real, simulated = counting((7, 3), (7, 4)), counting((1, 0), (1, 1), simulation=True, **source)
    inspection = inspected(simulated[0], real[0], simulated[1], real[1])
    assert found(inspection) == [(1, "simulated")]
    [stream] = inspection.streams
    [other] = stream.other_publishers
    assert (stream.frames, stream.simulation, stream.st_num) == (4, False, 7)
    assert (other.frames, other.simulation, other.st_num) == (2, True, 1)


def test_a_device_that_enters_and_leaves_test_mode_is_one_publisher():
    inspection = inspected(frame(1, 0), frame(1, 1, simulation=True), frame(1, 2))
    assert found(inspection) == [(2, "simulated")]
    assert inspection.streams[0].other_publishers == ()


PATHS = {
    "PRP": lambda raw: (prp(raw, 0xA), prp(raw, 0xB)),
    "PRP with FCS": lambda raw: (prp(raw, 0xA) + b"\1\2\3\4", prp(raw, 0xB) + b"\5\6\7\0"),
    "HSR": lambda raw: (hsr(raw, 0), hsr(raw, 1)),
    "two VLANs": lambda raw: (raw, raw[:15] + b"\x09" + raw[16:]),
}


@pytest.mark.parametrize("paths", PATHS.values(), ids=PATHS)
def test_copies_by_redundant_paths_are_no_fault(paths):
    sent = counting((1, 0), (1, 1), (2, 0), (2, 1), (2, 2))
    copies = [copy for raw in sent for copy in paths(raw)]
    inspection = inspected(*copies)
    assert found(inspection) == [(2, "expected_duplicates")]
    assert (inspection.streams[0].frames, inspection.streams[0].states) == (10, 2)


def test_each_prp_lan_that_fails_is_found():
    lans = ["A", "AB", "A", "A", "AB", "B", "B", "AB", "A"]  # the capture's ends split a pair
    frames = [
        (500 * n, prp(frame(1, n), int(lan, 16))) for n, both in enumerate(lans) for lan in both
    ]
    _, first, second = inspected(*frames).findings
    assert (first.frame, first.kind, second.frame) == (4, "redundancy_lost", 8)
    assert "PRP LAN B lacks 2 or" in first.message and "PRP LAN A lacks 2 or" in second.message


def test_a_frame_twice_on_one_prp_lan_is_a_duplicate():
    frames = [prp(frame(), lan) for lan in (0xA, 0xB, 0xB)]
    assert found(inspected(*frames)) == [(2, "expected_duplicates"), (3, "duplicate")]


@given(st.lists(st.booleans(), min_size=24, max_size=24))
def test_two_interfaces_may_be_written_in_any_interleaving(turns):
    sent = counting((4, 7), (4, 8), (5, 0), (5, 1), (6, 0), (6, 1))
    sent += counting((1, 0), (1, 1), (1, 2), t=LATER)
    sent += counting((2, 0), (2, 1), (2, 2), t=Timestamp(LATER.seconds + 1))
    queues = [[packet(START + n * 10**6, raw, i) for n, raw in enumerate(sent)] for i in (0, 1)]
    blocks = [(queues[turn] or queues[not turn]).pop(0) for turn in turns]
    inspection = inspect_capture(saved(b"".join([section(), interface(), interface(), *blocks])))
    assert sorted(kind for _, kind in found(inspection)) == ["expected_duplicates", "restart"]
    assert inspection.streams[0].states == 5


def test_time_between_two_sections_is_no_overrun():
    parts = [section() + interface() + packet(START + n * 10**11, frame(1, n)) for n in range(2)]
    assert found(inspect_capture(saved(b"".join(parts)))) == []


def test_findings_past_the_limit_are_counted_and_a_new_stream_is_still_named(monkeypatch):
    monkeypatch.setattr(findings, "MOST_OF_A_KIND", 5)
    frames = [frame()] * 21 + [frame(gocb_ref="other")] * 2
    inspection = inspect_capture(saved(pcap(frames)))
    assert [number for number, _ in found(inspection)] == [2, 3, 4, 5, 6, 23]
    assert inspection.finding_counts == {("warning", "duplicate"): 21}


def test_a_clock_that_steps_back_makes_no_stream_silent():
    inspection = inspected((60_000, frame(1, 0)), (0, frame(1, 1)), frame(1, 2))
    assert found(inspection) == [(2, "time_backwards")]


def test_a_state_whose_first_frame_is_malformed_gets_its_values_from_the_next():
    inspection = inspected(frame(1, 0), frame(2, 0)[:-3] + b"\x9e\x01\x00", frame(2, 1))
    changes = [(change.frame, change.values) for change in inspection.streams[0].changes]
    assert (changes, inspection.streams[0].states) == ([(1, {"#1": 1}), (2, {"#1": 2})], 2)


def test_publishers_past_the_limit_are_counted(monkeypatch):
    monkeypatch.setattr(goose_streams, "MAX_PUBLISHERS", 2)
    inspection = inspected(*(frame(gocb_ref=name) for name in "abcd"))
    assert (len(inspection.streams), found(inspection)) == (2, [(3, "too_many_streams")])

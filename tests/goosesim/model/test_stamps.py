"""A data object's `t`, in runs and in proofs."""

import pytest

import goosesim
from goose.values import plain
from goosesim import InputError
from goosesim.engines.verification.channels import make_channels
from goosesim.engines.verification.frame_times import arrival_times
from goosesim.loading.systems import load_system
from tests.support import history, of_kind, run
from tests.support.proofs import verdicts
from tests.support.relays import FOLLOWER, PROT_MOD, SEEN, STREAM, TRIP, Q, T, two_ieds

NEVER = "1970-01-01T00:00:00Z"
READER = {"name": "GGIO2", "type": "follower", "inputs": {"in": T}}


def at(ms):
    return ms, f"2026-01-01T00:00:00.{ms // 100}Z"


def test_a_change_of_value_or_quality_is_stamped_in_its_own_state():
    steps = {TRIP: True}, {TRIP: True}, {Q: "invalid"}, {PROT_MOD: "test"}
    result, events = run(two_ieds([READER], *steps, members=[TRIP, Q, T]))
    assert history(events, T) == [(0, NEVER), at(100), at(300), at(400)]
    assert result.streams[0].st_num == 4
    assert result.values["BAYLD0/GGIO2.Ind1.stVal"] == result.values[T]


def test_a_machines_output_is_stamped_and_a_wire_sees_it_at_once():
    reader = READER | {"inputs": {"in": "GGIO1.Ind1.t"}}
    _, events = run(two_ieds([FOLLOWER, reader], {TRIP: True}))
    assert history(events, "BAYLD0/GGIO2.Ind1.stVal")[1:] == [(104, "2026-01-01T00:00:00.104Z")]


def test_a_stamp_that_is_set_with_the_change_stands():
    steps = {TRIP: True, T: NEVER}, {TRIP: False, T: 5}, {TRIP: True}
    _, events = run(two_ieds([], *steps, members=[TRIP, T]))
    assert history(events, T) == [(0, NEVER), (200, "1970-01-01T00:00:05Z"), at(300)]


@pytest.mark.parametrize(
    "data",
    [
        {"Tr.general": "BOOLEAN", "Tr.t": {"type": "Timestamp", "value": 0}},
        {"Tr.general": {"type": "BOOLEAN", "fc": "CF"}, "Tr.t": {"type": "Timestamp", "fc": "ST"}},
    ],
)
def test_a_declared_time_and_a_change_of_a_setting_are_left_alone(data):
    path = two_ieds([], {TRIP: True}, members=[TRIP, T], ptrc={"name": "PTRC1", "data": data})
    assert history(run(path)[1], T) == [(0, NEVER)]


def test_stamps_add_no_state_to_a_proof():
    keys = {
        "timeline": [{"at": "1 s", "every": "1 s", "toggle": TRIP}],
        "expect": [{"name": "follows", "when": TRIP, "then": SEEN, "within": "10 ms"}],
    }
    proofs = [
        goosesim.load(two_ieds([FOLLOWER, *more], members=members, **keys)).verify(losses=2)
        for more, members in (([], [TRIP]), ([], [TRIP, T]), ([READER], [TRIP, T]))
    ]
    assert all(proof.passed for proof in proofs)
    assert len({proof.states for proof in proofs}) == 1


@pytest.mark.parametrize("ref", [T, "BAYLD0/GGIO2.Ind1.stVal"])
def test_what_depends_on_a_stamp_is_not_proved(ref):
    expect = [{"name": "never", "always": f"{ref} == '{NEVER}'"}]
    path = two_ieds([READER], {TRIP: True}, members=[TRIP, T], expect=expect)
    assert not run(path)[0].passed
    with pytest.raises(InputError, match="time stamp"):
        verdicts(path)
    own = two_ieds([READER], {TRIP: True, T: 5}, members=[TRIP, T], expect=expect)
    assert verdicts(own) == ["violated"]


def test_a_stamp_alone_makes_a_state_that_a_proof_allows_for():
    """It comes 1 ms after the trip, so its frame can bring the trip between the trip's own two."""
    other, early = "PROTLD0/PTRC1.Str.general", "BAYLD0/GAPC1.Ind1.stVal"
    ptrc = {"name": "PTRC1", "data": {"Tr.general": "BOOLEAN", "Str.general": "BOOLEAN"}}
    window = {"name": "GAPC1", "data": {"Ind1.stVal": "BOOLEAN"}}
    times = {"100 ms": {TRIP: True}, "101 ms": {other: True}, "104.5 ms": {early: True}}
    times["105.5 ms"] = {early: False}
    path = two_ieds(
        [FOLLOWER, window],
        ptrc=ptrc,
        members=[TRIP, "PTRC1.Str.t"],
        timeline=[{"at": at, "set": values} for at, values in times.items()],
        expect=[
            {
                "name": "no",
                "when": f"{early} and not {SEEN}",
                "then": f"not {early} and not {SEEN}",
                "within": "2 ms",
            }
        ],
    )
    assert [e["st_num"] for e in of_kind(run(path)[1], "receive", stream=STREAM)] == [1, 2, 3]
    assert verdicts(path, 1) == ["violated"]
    system, _ = load_system(path, (), {})
    assert arrival_times(system, *make_channels(system, 1, ())) == []  # none is certain


def test_a_mode_stamps_even_if_no_q_is_named():
    ptrc = {"name": "PTRC1", "data": {"Tr.general": "BOOLEAN"}}
    keys = {"members": [TRIP, T], "ptrc": ptrc}
    stamp = run(two_ieds([FOLLOWER], {PROT_MOD: "test"}, **keys))[0].values[T]
    assert str(plain(stamp)) == "2026-01-01T00:00:00.1Z"
    with goosesim.load(two_ieds([FOLLOWER], **keys)).start() as stepped:
        stepped.advance("100 ms")
        stepped.set({PROT_MOD: "test"})
    assert stepped.result().values[T] == stamp

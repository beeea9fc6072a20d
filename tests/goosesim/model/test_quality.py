"""An input is judged by the `q` that travels beside its value."""

import pytest

import goosesim
from bus.vlan import VlanNetwork
from goose.message import Encoder, Message, State
from goose.values import Quality
from goosesim import InputError
from goosesim.cli.terminal.trace import describe
from goosesim.engines.simulation.engine import Simulation
from goosesim.loading.systems import load_system
from plant import Input, Lost, Machine, Port, Restored, Step
from tests.support import history, of_kind, run
from tests.support.proofs import verdicts
from tests.support.relays import (
    BREAKER,
    FOLLOWER,
    POSITION,
    PROT_MOD,
    PTRC,
    SEEN,
    STREAM,
    TRIP,
    Q,
    two_ieds,
)
from tests.support.scl import findings_of


class Diary(Machine[str]):
    """Writes down what it is told."""

    inputs = {"in": Port("BOOLEAN", supervised=True)}
    outputs = {"Told": Port("VisString255")}

    def initial(self):
        return ""

    def react(self, state, event):
        match event:
            case Input(_, value):
                state += "T" if value else "F"
            case Lost() | Restored():
                state += "(" if event.lost else ")"
        return Step(state, {"Told": state})


def seen(*steps, choice="hold", **keys):
    follower = FOLLOWER | {"quality": {"in": choice}}
    return history(run(two_ieds([follower], *steps, **keys))[1], SEEN)[1:]


@pytest.mark.parametrize(
    ("quality", "opens"),
    [
        *(("good", True), ("questionable+oldData", True), ("good+substituted", True)),
        *(("invalid", False), ("reserved", False), ("good+test", False)),
    ],
)
def test_which_trips_open_a_breaker_in_service(quality, opens):
    closed = {"name": "closed", "always": f"{POSITION} == on"}
    path = two_ieds([BREAKER], {TRIP: True, Q: quality}, expect=[closed])
    assert run(path)[0].passed != opens
    assert verdicts(path, 2) == ["violated" if opens else "holds"]


def test_the_trace_says_why_a_trip_was_ignored():
    _, events = run(two_ieds([BREAKER], {Q: "good+test"}, {TRIP: True}, {Q: "invalid"}))
    start = f"BAYLD0/XCBR1 ignores {TRIP} = true: its quality"
    assert [describe(event) for event in of_kind(events, "ignored")] == [
        f"{start} has the test flag, and BAYLD0/XCBR1 is not in test",
        f"{start} is invalid",
    ]


@pytest.mark.parametrize(
    ("choice", "expected"),
    [
        ("hold", [(104, True), (404, False)]),
        ("default", [(104, True), (204, False)]),
        ("ignore", [(104, True), (304, False)]),
    ],
)
def test_an_input_chooses_what_an_invalid_value_means(choice, expected):
    steps = {TRIP: True}, {Q: "invalid"}, {TRIP: False}, {Q: "good"}
    assert seen(*steps, choice=choice) == expected


def test_an_input_can_have_a_default_of_its_own():
    assert seen({Q: "invalid"}, {Q: "good"}, choice={"default": True}) == [
        (104, True),
        (204, False),
    ]


def test_a_strict_input_lets_go_when_its_stream_is_lost():
    keys = {
        "choice": {"invalid": "default", "questionable": "invalid"},
        "expect": [{"name": "lets go", "when": SEEN, "then": f"not {SEEN}", "within": "3 s"}],
    }
    assert seen({TRIP: True}, [{"disable": STREAM}], **keys) == [(104, True), (294, False)]
    assert verdicts("scenario.yaml") == ["holds"]


@pytest.mark.parametrize("members", [[TRIP], [TRIP, Q]])
def test_check_warns_of_a_test_that_no_q_tells_of(members):
    findings = findings_of(two_ieds([BREAKER], {PROT_MOD: "test"}, members=members))
    assert [f.kind for f in findings].count("no_quality") == (Q not in members)


def test_the_quality_of_a_real_ied_is_heeded_though_the_scenario_never_sets_it():
    system, _ = load_system(two_ieds([BREAKER]), (), {})
    simulation = Simulation(system, 0, network=lambda clock: VlanNetwork(clock, {}), local=["BAY"])
    encoder = Encoder(system.streams[STREAM].block)
    for st_num, quality, position in ((1, "good+test", "on"), (2, "good", "intermediate")):
        state = State(encoder, st_num, (True, Quality.parse(quality)), 0, 0)
        simulation.subscribers[0].client.receive(Message(state, 0, 1000, 0), 0)
        assert simulation.result().values[POSITION] == position


def test_a_q_that_is_not_sent_is_not_heeded():
    path = two_ieds([FOLLOWER], {TRIP: True, Q: "invalid"}, members=[TRIP])
    assert run(path)[0].values[SEEN] is True


@pytest.mark.parametrize(
    ("steps", "told"),
    [
        (({Q: "invalid"}, {TRIP: True}, {Q: "good"}), "()T"),
        (({Q: "invalid", TRIP: True}, {Q: "good", TRIP: False}), "()"),
        (({Q: "invalid"}, {Q: "good", TRIP: True}, {TRIP: False}), "()TF"),
        (({Q: "invalid"}, {Q: "good+test"}, {Q: "questionable"}), "()"),
        (({Q: "invalid"}, [{"disable": STREAM}]), "("),
    ],
)
@pytest.mark.parametrize("by_wire", [False, True])
def test_a_users_node_is_told_each_thing_once(steps, told, by_wire):
    diary = {"name": "GGIO1", "type": "diary", "inputs": {"in": TRIP}}
    path = two_ieds([diary, PTRC], *steps)
    if by_wire:
        path.write_text(path.read_text().replace("PROTLD0/PTRC1", "BAYLD0/PTRC1"))
    own_members = {"ieds.PROT.ldevices.0.datasets.0.members": ["PTRC1.Tr"]}
    assert run(path, nodes=[Diary], set=own_members)[0].values["BAYLD0/GGIO1.Told"] == told


def test_the_q_of_a_measurement_is_found_above_its_value():
    amps, quality = "PROTLD0/MMXU1.A.phsA.cVal.mag.f", "PROTLD0/MMXU1.A.phsA.q"
    data = {"A.phsA.cVal.mag.f": "FLOAT32", "A.phsA.q": "Quality", "A.phsB.q": "Quality"}
    path = two_ieds(
        [FOLLOWER | {"inputs": {"in": amps}}],
        {amps: 1, "PROTLD0/MMXU1.A.phsB.q": "invalid"},
        {amps: 2, quality: "invalid"},
        ptrc={"name": "MMXU1", "data": data},
        members=["MMXU1.A"],
    )
    assert run(path)[0].values[SEEN] == 1


def test_a_second_publishers_quality_is_heeded():
    forged = {TRIP: True, Q: "good+test"}
    fault = {
        "kind": "second_publisher",
        "stream": STREAM,
        "at": "0.1 s",
        "st_num": 9,
        "set": forged,
    }
    result, events = run(two_ieds([BREAKER], faults=[fault]))
    assert result.values[POSITION] == "on"
    assert of_kind(events, "ignored")


def test_a_quality_that_cannot_change_costs_nothing():
    expect = [{"name": "opens", "reachable": f"{POSITION} == off"}]
    states = [
        goosesim.load(two_ieds([BREAKER], {TRIP: True}, members=members, expect=expect))
        .verify(losses=2)
        .states
        for members in ([TRIP], [TRIP, Q])
    ]
    assert states[0] == states[1]


@pytest.mark.parametrize(
    ("quality", "members", "words"),
    [
        ({"inn": "hold"}, [TRIP, Q], "unknown input 'inn'"),
        ({"in": "keep"}, [TRIP, Q], "hold"),
        ({"in": "default"}, [TRIP], "no `q` travels beside"),
        ({"in": {"default": "perhaps"}}, [TRIP, Q], "not a valid BOOLEAN"),
        ({"in": {"invalid": "hold", "default": True}}, [TRIP, Q], "is never taken"),
        ({"in": {"invalid": "ignore", "questionable": "invalid"}}, [TRIP, Q], "cannot refuse"),
    ],
)
def test_a_wrong_choice_is_refused(quality, members, words):
    with pytest.raises(InputError, match=f"scenario.yaml:1.*{words}"):
        run(two_ieds([FOLLOWER | {"quality": quality}], members=members))

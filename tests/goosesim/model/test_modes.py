"""Mod and Beh: the table, and what happens when a mode begins and ends."""

from pathlib import Path

import pytest

import goosesim
from goosesim import InputError
from goosesim.loading.systems import load_system
from plant import Choice, Input, Machine, Port, Step
from tests.support import extend, history, of_kind, run
from tests.support.proofs import verdicts
from tests.support.relays import (
    BAY_MOD,
    BREAKER,
    FOLLOWER,
    POSITION,
    PROT_MOD,
    SEEN,
    TRIP,
    Q,
    two_ieds,
)
from tests.support.scl import edited

MODES = ("on", "blocked", "test", "test/blocked", "off")
CLOSED = [{"name": "closed", "always": f"{POSITION} == on"}]


def gate(name, source, **settings):
    return {"name": name, "type": "logic", "inputs": {"a": source}, "settings": settings}


def stays_closed(path):
    """In a run and in a proof, which must agree."""
    passed = run(path)[0].passed
    assert verdicts(path, 1) == ["holds" if passed else "violated"]
    return passed


@pytest.mark.parametrize("theirs", MODES)
@pytest.mark.parametrize("ours", MODES)
def test_the_table(theirs, ours):
    modes = {PROT_MOD: theirs, BAY_MOD: ours}
    values = run(two_ieds([BREAKER, FOLLOWER], modes, {TRIP: True}))[0].values
    marks = {"test": "good+test", "test/blocked": "good+test", "off": "invalid"}
    assert str(values[Q]) == marks.get(theirs, "good")
    is_taken = "off" not in (theirs, ours) and ("test" in ours or "test" not in theirs)
    assert values[SEEN] == is_taken
    assert (values[POSITION] == "off") == (is_taken and "blocked" not in ours)


@pytest.mark.parametrize(
    ("device", "node", "beh"),
    [
        ("on", "on", "on"),
        ("test", "on-blocked", "test/blocked"),
        ("blocked", "on", "blocked"),
        ("off", "test", "off"),
        ("test/blocked", 5, "off"),
    ],
)
def test_beh_exists_and_can_be_published_and_judged(device, node, beh):
    published = "PROTLD0/PTRC1.Beh.stVal"
    path = two_ieds(
        [FOLLOWER | {"inputs": {"in": published}}],
        {PROT_MOD: device, "PROTLD0/PTRC1.Mod.stVal": node},
        members=["PTRC1.Beh [ST]"],
        expect=[
            {"name": "heard", "reachable": f"{SEEN} == {beh} and {published} == {beh}"},
            {"name": "believed", "always": "PROTLD0/PTRC1.Beh.q != good+test"},
        ],
    )
    assert run(path)[0].passed
    assert verdicts(path) == ["holds", "holds"]


def test_a_quality_that_was_set_outlives_the_marks_of_a_mode():
    steps = {PROT_MOD: "off"}, {Q: "invalid+failure"}, {PROT_MOD: "test"}, {PROT_MOD: "on"}
    result, events = run(two_ieds([], *steps))
    shown = ["good", "invalid", "invalid+failure", "invalid+failure+test", "invalid+failure"]
    assert [value for _, value in history(events, Q)] == shown
    assert sorted(result.values) == [PROT_MOD, TRIP, Q]


def test_a_test_trip_that_still_stands_is_forgotten_when_the_test_ends():
    steps = {PROT_MOD: "test", BAY_MOD: "test/blocked"}, {TRIP: True}, {BAY_MOD: "on"}
    assert stays_closed(two_ieds([BREAKER], *steps, expect=CLOSED))


def test_a_real_trip_that_still_stands_is_obeyed_when_blocking_ends():
    _, events = run(two_ieds([BREAKER], {BAY_MOD: "blocked"}, {TRIP: True}, {BAY_MOD: "on"}))
    assert history(events, POSITION) == [(0, "on"), (300, "intermediate"), (340, "off")]
    assert [e["reason"] for e in of_kind(events, "ignored")] == ["BAYLD0/XCBR1 is blocked"]


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("in_plant", [False, True])
def test_nodes_in_a_row_leave_a_test_without_a_glitch(order, in_plant):
    breaker = BREAKER | {"inputs": {"trip": "BAYLD0/GAPC2.Ind1.stVal"}}
    row = [gate("GAPC1", TRIP), gate("GAPC2", "GAPC1.Ind1.stVal"), *[breaker] * (not in_plant)]
    steps = {PROT_MOD: "test", BAY_MOD: "test/blocked"}, {TRIP: True}, {BAY_MOD: "on"}
    position = "plant/XCBR1.Pos.stVal" if in_plant else POSITION
    expect = [{"name": "closed", "always": f"{position} == on"}]
    path = two_ieds(row[::order], *steps, plant=[breaker] * in_plant, expect=expect)
    assert stays_closed(path)


def test_nodes_in_a_ring_leave_their_mode():
    latch = gate("GAPC1", TRIP, gate="or")
    latch["inputs"]["b"] = "GAPC2.Ind1.stVal"
    breaker = BREAKER | {"inputs": {"trip": "GAPC2.Ind1.stVal"}}
    nodes = [latch, gate("GAPC2", "GAPC1.Ind1.stVal"), breaker]
    _, events = run(two_ieds(nodes, {BAY_MOD: "test/blocked"}, {BAY_MOD: "on"}, {TRIP: True}))
    assert history(events, POSITION)[-1] == (344, "off")


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("is_machine", [False, True])
def test_a_wire_needs_no_q_to_carry_a_mode(mode, is_machine):
    """The mode and the trip come in one step."""
    button = {"name": "GGIO2", "data": {"Ind1.stVal": "BOOLEAN"}}
    source = "GAPC1" if is_machine else "GGIO2"
    breaker = BREAKER | {"inputs": {"trip": f"{source}.Ind1.stVal"}}
    step = {"BAYLD0/GGIO2.Ind1.stVal": True, f"BAYLD0/{source}.Mod.stVal": mode}
    nodes = [breaker, gate("GAPC1", "GGIO2.Ind1.stVal"), button]
    assert stays_closed(two_ieds(nodes, step, expect=CLOSED)) == (mode != "on")


@pytest.mark.parametrize("mode", ["test/blocked", "off"])
def test_a_breaker_finishes_its_stroke_and_stays_where_it_is(mode):
    slow = BREAKER | {"settings": {"opening_time": "150 ms"}}
    steps = {TRIP: True}, {BAY_MOD: mode}, {TRIP: False}, {BAY_MOD: "on"}
    watcher = {"name": "Lamp", "type": "follower", "inputs": {"in": POSITION}}
    _, events = run(two_ieds([slow], *steps, plant=[watcher]))
    assert history(events, "plant/Lamp.Ind1.stVal") == [
        (0, "on"),
        (104, "intermediate"),
        (254, "off"),
    ]


@pytest.mark.parametrize(
    ("keys", "moves"),
    [({"name": "Q1XSWI1"}, False), ({"equipment": True}, False), ({}, True)],
)
def test_any_machine_can_be_equipment(keys, moves):
    node = FOLLOWER | keys
    values = run(two_ieds([node], {BAY_MOD: "blocked"}, {TRIP: True}))[0].values
    assert values[f"BAYLD0/{node['name']}.Ind1.stVal"] == moves


def test_off_stops_timers_and_its_end_starts_the_node_anew():
    timer = gate("GGIO1", TRIP, on_delay="150 ms")
    steps = {TRIP: True}, {BAY_MOD: "off"}, {BAY_MOD: "on"}, {TRIP: True}, {BAY_MOD: "off"}
    _, events = run(two_ieds([timer], *steps))
    assert history(events, SEEN) == [(0, False), (450, True), (500, False)]


def test_a_mode_outlasts_a_restart():
    steps = {BAY_MOD: "blocked"}, {TRIP: True}, [{"restart": "BAY"}]
    result, events = run(two_ieds([BREAKER], *steps))
    assert result.values[POSITION] == "on"
    assert len(of_kind(events, "ignored")) == 2


def test_a_test_switch_can_set_the_mode():
    switch = FOLLOWER | {
        "name": "LLN0",
        "data": {"Mod.stVal": {"type": "INT32", "value": "on"}},
        "inputs": {"in": "plant/Switch.place"},
        "outputs": {"Ind1.stVal": "Mod.stVal"},
    }
    plant = [{"name": "Switch", "data": {"place": "INT32"}}]
    steps = {"plant/Switch.place": 4}, {TRIP: True}
    assert stays_closed(two_ieds([BREAKER, switch], *steps, plant=plant, expect=CLOSED))


class Fickle(Machine[int]):
    inputs = {"a": Port("BOOLEAN"), "b": Port("BOOLEAN")}
    outputs = {"Count": Port("INT8")}

    def initial(self):
        return 0

    def react(self, state, event):
        if isinstance(event, Input):
            return Choice([Step(state + more, {"Count": state + more}) for more in (1, 10)])
        return None


def test_choices_that_fall_into_one_step_are_all_explored_and_replayed():
    node = {"name": "GGIO1", "type": "fickle", "inputs": {"a": TRIP, "b": TRIP}}
    expect = [{"name": str(n), "never": f"BAYLD0/GGIO1.Count == {n}"} for n in (2, 11, 20, 1)]
    path = two_ieds([node], {TRIP: True, Q: "invalid"}, {Q: "good"}, expect=expect)
    assert verdicts(path, nodes=[Fickle]) == ["violated"] * 3 + ["holds"]


@pytest.mark.parametrize(
    ("kind", "shown"),
    [
        ("INT32", 2),
        ("Enum", 2),
        ({"type": "Enum", "enum": {1: "On", 2: "on-blocked"}}, "on-blocked"),
    ],
)
def test_a_declared_mod_and_beh_keep_their_own_types(kind, shown):
    breaker = BREAKER | {"data": {"Mod.stVal": kind, "Beh.stVal": kind}}
    expect = [{"name": "shown", "reachable": "BAYLD0/XCBR1.Beh.stVal == on-blocked"}, *CLOSED]
    steps = {"BAYLD0/XCBR1.Mod.stVal": "blocked"}, {TRIP: True}
    result, _ = run(two_ieds([breaker], *steps, expect=expect))
    assert result.passed
    assert result.values["BAYLD0/XCBR1.Beh.stVal"] == shown


def test_a_declared_beh_keeps_its_value_until_a_mod_changes():
    beh, mod = "BAYLD0/XCBR1.Beh.stVal", "BAYLD0/XCBR1.Mod.stVal"
    breaker = BREAKER | {"data": {"Beh.stVal": "INT32"}}
    _, events = run(two_ieds([breaker], {mod: "blocked"}, {mod: "on"}))
    assert [value for _, value in history(events, beh)] == [0, 2, 1]


def test_an_scl_station_is_put_in_test():
    extra = """
        timeline: [{at: 1 s, set: {PROTLD0/LLN0.Mod.stVal: off, Feeder1/LLN0.Mod.stVal: test}}]
    """
    values = run(extend(edited(), extra))[0].values
    assert values["PROTLD0/PTRC1.Beh.stVal"] == "off"
    assert "test" in values["Feeder1/Q0XCBR1.Pos.q"].flags
    assert values["Feeder1/Q0XCBR1.Pos.t"].ns == 1_767_225_601 * 10**9


def test_a_mod_that_an_scl_file_gives_holds_from_the_start():
    mod = '<DOI name="Mod"><DAI name="stVal"><Val>off</Val></DAI></DOI>'
    zero = '<LNodeType id="Zero" lnClass="LLN0">'
    path = edited("</LN0>", f"{mod}</LN0>", zero, f'{zero}<DO name="Mod" type="ENS"/>')
    assert run(path)[0].values["PROTLD0/PTRC1.Beh.stVal"] == "off"


@pytest.mark.parametrize(
    ("step", "words"),
    [
        ({BAY_MOD: "tested"}, "use one of on, blocked, test, test/blocked, off"),
        ({BAY_MOD: 6}, "use one of on"),
        ({"BAYLD0/XCBR1.Beh.stVal": "test"}, "is an output of BAYLD0/XCBR1.Mod"),
        ({"BAYLD0/XCBR2.Mod.stVal": "test"}, "unknown reference"),
    ],
)
def test_a_wrong_mode_is_refused(step, words):
    with pytest.raises(InputError, match=words):
        run(two_ieds([BREAKER], step))


@pytest.mark.parametrize("name", ["substation/breaker_failure", "doors/station", "maglev/handover"])
def test_guards_change_nothing_while_all_is_on(name):
    system, _ = load_system(name, (), {})
    devices = {node.ref.partition("/")[0] for node in system.nodes if node.ied}
    mods = ", ".join(f"{device}/LLN0.Mod.stVal: on" for device in devices)
    goosesim.load(name).run(pcap="plain.pcap")
    goosesim.load(extend(name, f"timeline: [{{at: 0 s, set: {{{mods}}}}}]")).run(pcap="on.pcap")
    assert Path("on.pcap").read_bytes() == Path("plain.pcap").read_bytes()


def test_a_run_in_progress_takes_a_mode_that_its_scenario_never_named():
    path = two_ieds([BREAKER, gate("GGIO1", TRIP, on_delay="150 ms")], {}, {TRIP: True})
    with goosesim.load(path).start() as live:
        assert live["BAYLD0/XCBR1.Beh.stVal"] == "on"
        live.set({"BAYLD0/XCBR1.Mod.stVal": "blocked"})
        live.advance("250 ms")
        live.set({"BAYLD0/GGIO1.Mod.stVal": "off"})  # its timer is running
        live.set({Q: "questionable"})
        live.set({PROT_MOD: "test", BAY_MOD: "test"})
        live.advance("500 ms")
        assert (live[POSITION], live[SEEN], str(live[Q])) == ("on", False, "questionable+test")
        assert live["BAYLD0/XCBR1.Beh.stVal"] == "test/blocked"

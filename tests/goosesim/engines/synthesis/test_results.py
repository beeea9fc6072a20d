"""Supervisors and checks, against textbook answers and a naive fixpoint."""

import json
from pathlib import Path

from hypothesis import given
from hypothesis import strategies as st

from goosesim.engines.synthesis.automaton import Automaton
from goosesim.engines.synthesis.hierarchy import synthesise
from goosesim.engines.synthesis.problem import Problem, load_problem
from tests.support import write
from tests.support.synthesis import ATP, FACTORY, needs_faudes

pytestmark = needs_faudes


def solve(source, **options):
    return synthesise(load_problem(write(source) if "\n" in source else source), **options)


def failures(synthesis):
    return [(check.name, check.subject) for check in synthesis.checks if not check.passed]


def allows(automaton, *events):
    state = next(iter(automaton.states))
    for event in events:
        if event not in automaton.states[state]:
            return False
        state = automaton.states[state][event]
    return True


def test_the_small_factory_has_the_textbook_size():
    (level,) = solve(FACTORY).levels
    assert (level.plant, level.supervisor) == ((9, 24), (12, 24))


def test_the_small_factory_is_controlled_as_the_textbook_says():
    supervisor = solve(FACTORY).supervisors()["monolithic"]
    assert not allows(supervisor, "start2")
    assert not allows(supervisor, "start1", "finish1", "start1")
    both_down = "start1", "finish1", "start2", "start1", "break1", "break2"
    assert allows(supervisor, *both_down, "repair2", "repair1")
    assert not allows(supervisor, *both_down, "repair1")


def test_the_transfer_line_has_the_textbook_size():
    """Two machines and a test unit that sends rejects back, with buffers of three and one."""
    synthesis = solve("""
        plants:
          - {name: m1, controllable: [1], states: {idle: {1: busy}, busy: {2: idle}}}
          - {name: m2, controllable: [3], states: {idle: {3: busy}, busy: {4: idle}}}
          - {name: tu, controllable: [5], states: {idle: {5: busy}, busy: {6: idle, 8: idle}}}
        specifications:
          - name: b1
            states: {0: {2: 1, 8: 1}, 1: {2: 2, 8: 2, 3: 0}, 2: {2: 3, 8: 3, 3: 1}, 3: {3: 2}}
          - {name: b2, states: {0: {4: 1}, 1: {5: 0}}}
    """)
    assert synthesis.levels[0].supervisor == (28, 65)


EVENTS = "abcd"


@st.composite
def automata(draw, name, events):
    names = [str(n) for n in range(draw(st.integers(1, 4)))]
    moves = st.dictionaries(st.sampled_from(events), st.sampled_from(names), min_size=1)
    marked = draw(st.frozensets(st.sampled_from(names), min_size=1))
    return Automaton(name, frozenset(events), {state: draw(moves) for state in names}, marked)


def naive_supervisor(plant, wanted, controllable):
    """Removes pairs of states until none is blocking or can be forced out."""

    def moves(p, s):
        for event, target in plant.states[p].items():
            yield event, (target, wanted.states[s].get(event) if event in wanted.events else s)

    good = {(p, s) for p in plant.states for s in wanted.states}
    while True:
        safe = {x for x in good if all(e in controllable or y in good for e, y in moves(*x))}
        live = {(p, s) for p, s in safe if p in plant.marked and s in wanted.marked}
        for _ in safe:
            live |= {x for x in safe if any(y in live for _, y in moves(*x))}
        if live == good:
            return {x: {e: y for e, y in moves(*x) if y in good} for x in good}
        good = live


@given(automata("plant", EVENTS), automata("wanted", "bcd"), st.frozensets(st.sampled_from(EVENTS)))
def test_a_supervisor_is_the_naive_fixpoint(plant, wanted, controllable):
    synthesis = synthesise(Problem("random", controllable, (plant,), (), (wanted,)))
    expected = naive_supervisor(plant, wanted, controllable)
    assert synthesis.passed == (("0", "0") in expected)
    if synthesis.passed:
        found = synthesis.supervisors()["monolithic"]
        assert found.events == set(EVENTS)
        pairs = [("0", ("0", "0"))]
        for ours, (p, s) in pairs:
            assert found.states[ours].keys() == expected[p, s].keys()
            assert (ours in found.marked) == (p in plant.marked and s in wanted.marked)
            following = {(found.states[ours][e], y) for e, y in expected[p, s].items()}
            pairs += following - set(pairs)


def test_an_event_that_is_forbidden_stays_disabled():
    synthesis = solve("""
        plants: [{name: p, controllable: [go, stay], states: {a: {go: a, stay: a}}}]
        specifications: [{name: s, forbids: [go], states: {only: }}]
    """)
    supervisor = synthesis.supervisors()["monolithic"]
    assert (supervisor.events, supervisor.states) == ({"go", "stay"}, {"0": {"stay": "0"}})


def test_nothing_can_forbid_an_uncontrollable_event():
    synthesis = solve("""
        subsystems:
          - name: one
            plants: [{name: p, states: {a: {fail: a}}}]
            specifications: [{name: s, forbids: [fail], states: {only: }}]
    """)
    assert failures(synthesis) == [("exists", "one"), ("exists", "monolithic")]


# The two must meet at `a` or at `b`, and each decides which by an event of its own.
MEETING = """
    subsystems:
      - for_each: {{n: [1, 2]}}
        name: user$(n)
        exposes: {exposes}
        plants:
          - name: user
            controllable: [left$(n), right$(n), a, b]
            states:
              idle: {{left$(n): wants_a, right$(n): wants_b}}
              wants_a: {{a: idle}}
              wants_b: {{b: idle}}
"""


def test_hidden_choices_break_the_observer_property_and_conflict():
    synthesis = solve(MEETING.format(exposes="[]"))
    assert failures(synthesis) == [
        ("observer", "user1"),
        ("observer", "user2"),
        ("nonconflicting", "all"),
    ]
    assert "[left1, right1]" in next(c.detail for c in synthesis.checks if not c.passed)


def test_exposing_them_lets_the_upper_supervisor_end_the_conflict():
    synthesis = solve(MEETING.format(exposes="[left$(n), right$(n)]"))
    assert synthesis.passed
    assert synthesis.equals_monolithic
    assert allows(synthesis.supervisors()["upper"], "left1", "left2", "a")
    assert not allows(synthesis.supervisors()["upper"], "left1", "right2")


def test_subsystems_that_share_nothing_need_no_upper_supervisor():
    plant = {"name": "p", "states": {"a": {"go$(n)": "b"}, "b": {"back$(n)": "a"}}}
    document = {"subsystems": [{"for_each": {"n": "1..12"}, "name": "s$(n)", "plants": [plant]}]}
    Path("many.yaml").write_text(json.dumps(document))
    synthesis = solve("many.yaml", max_states=1000)
    assert synthesis.passed
    assert (synthesis.levels[-1].name, synthesis.levels[-1].supervisor) == ("upper", (1, 0))
    assert synthesis.equals_monolithic is None
    assert "more than 1,000 states" in synthesis.notes[0]


def test_synthesis_finds_that_a_train_must_be_held_before_its_doors_open():
    vehicle = solve(ATP).supervisors()["vehicle"]
    assert not allows(vehicle, "checkspeed", "brake", "controlPSDdoor")
    assert not allows(vehicle, "trainwait", "controlPSDdoor")
    in_a_stop = "trainwait", "checkspeed", "brake", "controlPSDdoor", "checkspeed"
    assert allows(vehicle, *in_a_stop, "brake")
    assert not allows(vehicle, *in_a_stop, "adjusttrainspeed")

"""Users' machines whose states Python's `==` merges, or that remember things elsewhere."""

import datetime
import functools
import itertools
import logging
import math
import random
import time
from dataclasses import dataclass, field
from decimal import Decimal
from enum import IntEnum, StrEnum
from pathlib import Path
from typing import ClassVar, NamedTuple

import pytest
from pydantic import BaseModel, PrivateAttr

import goosesim
from goosesim import InputError
from goosesim.engines.verification import islands
from goosesim.engines.verification.state_identity import Identities
from plant import Choice, Input, Lost, Machine, Port, Span, Start, Step, Timeout
from tests.support import MS, write
from tests.support.proofs import CASES, verdicts, verify


class Ready(NamedTuple):
    shots: object


class LockedOut(NamedTuple):
    shots: object


class Word(StrEnum):
    ON = "on"


class Number(IntEnum):
    ONE = 1


@dataclass(frozen=True)
class Noted:
    note: object = field(compare=False)


@dataclass(frozen=True, slots=True)
class Slotted:
    note: object = field(compare=False)


class AllEqual:
    def __init__(self, content):
        self.content = content

    def __eq__(self, other):
        return True

    def __hash__(self):
        return 0


class Tagged(int):
    def __new__(cls, tag):
        self = super().__new__(cls)
        self.tag = tag
        return self


class Model(BaseModel, frozen=True):
    content: object


def closure(content):
    return lambda: content


PAIRS = {
    "named tuples": lambda second: LockedOut(0) if second else Ready(0),
    "a plain tuple": lambda second: (0,) if second else Ready(0),
    "1 and True": lambda second: True if second else 1,
    "1 and 1.0": lambda second: 1.0 if second else 1,
    "signed zeros": lambda second: -0.0 if second else 0.0,
    "signed NaNs": lambda second: math.copysign(math.nan, -1 if second else 1),
    "StrEnum": lambda second: Word.ON if second else "on",
    "IntEnum": lambda second: Number.ONE if second else 1,
    "Decimal": lambda second: Decimal("1.0" if second else "1.00"),
    "range": lambda second: range(second, second),
    "set order": lambda second: frozenset([8, 0] if second else [0, 8]),
    "compare=False": Noted,
    "slots": Slotted,
    "__eq__": AllEqual,
    "a subclass's attribute": Tagged,
    "a closure": closure,
}
NESTINGS = [Ready, Noted, Slotted, AllEqual, Tagged, closure, lambda value: (1, value)]
NESTINGS += [lambda value: frozenset([value]), lambda value: Model(content=value)]

TOGGLED = """
    duration: 9 s
    plant:
      - {name: W, data: {x: BOOLEAN}}
      - {name: M, type: subject, inputs: {x: plant/W.x}}
    timeline: [{at: 1 s, every: 1 s, toggle: plant/W.x}]
    expect: [{name: e, never: plant/M.bad}]
"""


class Base(Machine):
    inputs = {"x": Port("BOOLEAN")}
    outputs = {"bad": Port("BOOLEAN")}


def telling_apart(first, second):
    """It goes wrong on the second pulse, if it can still tell that there was a first."""

    class Subject(Base):
        def initial(self):
            return first

        def react(self, state, event):
            if isinstance(event, Input) and event.value:
                return Step(second, {"bad": state is second})
            return None

    return Subject


@pytest.mark.parametrize("name", PAIRS)
def test_what_a_machine_can_tell_apart_has_two_identities_at_any_depth(name):
    rng, identity = random.Random(name), Identities()
    for depth in range(5):
        nestings = rng.choices(NESTINGS, k=depth)
        first, again, second = (
            functools.reduce(lambda value, nest: nest(value), nestings, PAIRS[name](which))
            for which in (False, False, True)
        )
        assert identity(first) == identity(again) != identity(second)


@pytest.mark.parametrize("name", PAIRS)
def test_no_awkward_state_gives_a_false_proof(name):
    subject = telling_apart(Ready(PAIRS[name](False)), Ready(PAIRS[name](True)))
    (judgement,) = verify(write(TOGGLED), nodes=[subject]).values()
    assert (judgement.verdict, judgement.detail) == ("violated", "at 3 s")


@pytest.mark.parametrize("make", [object, lambda: Ready(0), lambda: float("nan")])
def test_constants_that_only_is_tells_apart_stay_apart(make):
    (judgement,) = verify(write(TOGGLED), nodes=[telling_apart(make(), make())]).values()
    assert judgement.detail == "at 3 s"


@pytest.mark.parametrize("seed", range(12))
def test_a_random_machine_gets_the_same_verdicts_with_awkward_states_as_with_numbers(seed):
    rng = random.Random(seed)
    table = {key: rng.choices(range(4), k=2) for key in itertools.product(range(4), range(3))}
    (one, other), nest = rng.sample(sorted(PAIRS.keys() - {"a closure"}), 2), rng.choice(NESTINGS)

    def machine(encode):
        def decode(state):
            return next(n for n in range(4) if Identities()(encode(n)) == Identities()(state))

        class Subject(Base):
            outputs = {"n": Port("INT8")}

            def initial(self):
                return encode(0)

            def react(self, state, event):
                kind = event.value if isinstance(event, Input) else 2
                timers = {"t": Span(MS, 1500 * MS)} if kind is True else {}
                number = decode(state)
                steps = [Step(encode(n), {"n": number}, start=timers) for n in table[number, kind]]
                return Choice(steps, [1, 0])

        return Subject

    expect = {"expect": [{"name": str(n), "never": f"plant/M.n == {n}"} for n in range(4)]}
    awkward = machine(lambda n: nest((PAIRS[one](n > 1), PAIRS[other](n % 2 == 1))))
    found, plain = (verify(write(TOGGLED), nodes=[m], set=expect) for m in (awkward, machine(int)))
    assert [(j.verdict, j.detail) for j in found.values()] == [
        (j.verdict, j.detail) for j in plain.values()
    ]


def test_the_sign_of_a_zero_survives_the_wire():
    class Source(Machine[int]):
        outputs = {"F": Port("FLOAT32", default=1.0)}

        def react(self, state, event):
            if isinstance(event, Start):
                return Step(0, start={"t": MS})
            return Choice([Step(0, {"F": 0.0}), Step(0, {"F": -0.0})], [1, 0])

    class Sign(Machine[None]):
        inputs = {"f": Port("FLOAT32")}
        outputs = {"Neg": Port("BOOLEAN")}

        def react(self, state, event):
            return Step(None, {"Neg": math.copysign(1, event.inputs["f"]) < 0})

    scenario = write("""
        ieds:
          - name: A
            ldevices:
              - inst: L
                nodes: [{name: S, type: source}]
                datasets: [{name: d, members: [S.F]}]
                gse_controls: [{name: g, dataset: d}]
          - {name: B, ldevices: [{inst: L, nodes: [{name: N, type: sign, inputs: {f: AL/S.F}}]}]}
        expect: [{name: e, never: BL/N.Neg}]
    """)
    assert verify(scenario, nodes=[Source, Sign])["e"].detail == "at 5 ms"


CALLS = 0


def in_a_global(self):
    global CALLS
    CALLS += 1


def in_a_default(self, seen=[]):  # noqa: B006
    seen.append(1)


def in_a_closure():
    count = 0

    def remember(self):
        nonlocal count
        count += 1

    return remember


def in_the_class(self):
    type(self).count += 1


def in_a_private_attribute(self):
    self._count += 1


def doing(action):
    class Subject(Base):
        shots: list[int] = []
        count: ClassVar[int] = 0
        _count: int = PrivateAttr(0)

        def react(self, state, event):
            action(self)

    return Subject


@pytest.mark.parametrize(
    ("action", "cause"),
    [
        (in_a_global, "the global CALLS has changed"),
        (in_a_default, "default or attribute of in_a_default has changed"),
        (in_a_closure(), "remember has changed"),
        (in_the_class, "an attribute of Subject has changed"),
        (in_a_private_attribute, "a setting or attribute of the machine has changed"),
        (lambda self: self.shots.append(1), "a setting or attribute of the machine has changed"),
        (lambda self, counter=itertools.count(): next(counter), "has an iterator"),  # noqa: B008
        (lambda self, own=random.Random(1): own.random(), "a random generator has"),  # noqa: B008
        (lambda self: random.random(), "reads random numbers"),
        (lambda self: random.Random().random(), "reads random numbers"),
        (lambda self: random.SystemRandom().random(), "reads random numbers"),
        (lambda self: time.monotonic(), "reads the clock"),
        (lambda self: datetime.datetime.now(), "reads the clock"),
    ],
)
def test_what_is_remembered_or_read_elsewhere_is_refused_by_name(action, cause):
    with pytest.raises(InputError, match=rf"plant/M \(subject\) .*{cause}"):
        verify(write(TOGGLED), nodes=[doing(action)])


@functools.cache
def cached(number):
    return number


@pytest.mark.parametrize(
    "action",
    [
        lambda self: cached(1),
        lambda self: logging.getLogger("mine").warning("a reaction"),
        lambda self: random.Random(7).random(),
        lambda self: print("a reaction"),
    ],
)
def test_what_cannot_change_a_reaction_is_allowed(action):
    assert verdicts(write(TOGGLED), nodes=[doing(action)]) == ["holds"]


def test_a_state_that_is_new_each_time_but_never_changed_is_explored_to_the_end():
    class Plain:
        reading = float("nan")

    class Subject(Base):
        def react(self, state, event):
            return Step((Plain(), float("nan")))

    assert verdicts(write(TOGGLED), nodes=[Subject]) == ["holds"]


@pytest.mark.parametrize(
    ("react", "cause"),
    [
        (lambda state: Step(Noted(iter(()))), "state of plant/M holds a tuple_iterator"),
        (lambda state: state.note.append(1), "changes its state in place"),
    ],
)
def test_a_state_that_cannot_be_known_is_refused_by_name(react, cause):
    class Subject(Base):
        def initial(self):
            return Noted([])

        def react(self, state, event):
            return react(state)

    with pytest.raises(InputError, match=cause):
        verify(write(TOGGLED), nodes=[Subject])


def test_a_machine_that_remembers_in_a_file_gives_itself_away():
    class Subject(Base):
        def react(self, state, event):
            with Path("memory").open("a") as file:
                file.write("x")
                return Step(file.tell() % 2)

    with pytest.raises(InputError, match="two different reactions"):
        verify(write(TOGGLED), nodes=[Subject])


@pytest.mark.parametrize(("choose", "is_refused"), [(min, False), (lambda s: next(iter(s)), True)])
def test_the_order_of_a_set_of_names_may_not_matter(choose, is_refused):
    class Subject(Base):
        def initial(self):
            return Noted(Ready(frozenset("ab")))

        def react(self, state, event):
            return Step(state, start={choose(state.note.shots): 10_000 * MS})

    if is_refused:
        with pytest.raises(InputError, match="depends on the order of a set"):
            verify(write(TOGGLED), nodes=[Subject])
    else:
        assert verdicts(write(TOGGLED), nodes=[Subject]) == ["holds"]


@pytest.mark.parametrize("name", ["tuples", "exact_type", "enum_number"])
def test_a_scenario_that_fails_in_a_run_is_violated(name):
    nodes = list(CASES.glob(f"{name}.py"))
    (run,) = goosesim.load(CASES / f"{name}.yaml", nodes=nodes).run().expectations
    (judgement,) = verify(CASES / f"{name}.yaml", nodes=nodes).values()
    assert f"{judgement.verdict} {judgement.detail}" == run.detail


def test_a_state_that_is_changed_in_place_is_refused():
    with pytest.raises(InputError, match=r"ALD0/RREC1 \(counter\) changes its state in place"):
        verify(CASES / "mutable.yaml", nodes=[CASES / "mutable.py"])


@pytest.mark.parametrize(
    "is_real",
    [
        lambda event: type(event) is Lost,
        lambda event: type(event.lost) is frozenset and event.lost.issuperset(["cmd"]),
        lambda event: repr(event) == "Input(name='cmd', value=True)",
        lambda event: type(event.inputs).__name__ == "mappingproxy" and event.inputs.copy()["cmd"],
    ],
)
def test_an_unconstrained_ied_gives_a_node_the_simulators_events(is_real):
    class Tripper(Machine[None]):
        inputs = {"cmd": Port("BOOLEAN", supervised=True)}
        outputs = {"Tr.general": Port("BOOLEAN")}

        def react(self, state, event):
            return Step(None, {"Tr.general": is_real(event)})

    failing = {"verify.may_fail": [{}]}
    (judgement,) = verify(CASES / "exact_type.yaml", nodes=[Tripper], set=failing).values()
    assert judgement.verdict == "violated"
    assert "BUG" not in judgement.detail


@pytest.mark.parametrize(
    ("sin", "cause"),
    [
        (lambda state: state.note.append(1), "changes its state in place"),
        (lambda state: Step(state, {"Out": time.time() > 0}), "reads the clock"),
    ],
)
def test_a_machine_is_watched_in_the_last_of_many_ways_that_free_inputs_give_it(sin, cause):
    class Voter(Machine[Noted]):
        other_inputs = Port("BOOLEAN")
        outputs = {"Out": Port("BOOLEAN")}

        def initial(self):
            return Noted([])

        def react(self, state, event):
            return sin(state) if sum(event.inputs.values()) == 9 else None

    scenario = write("""
        ieds:
          - name: P
            ldevices:
              - inst: L
                nodes: [{name: N, data: {A: BOOLEAN}}]
                datasets: [{name: d, members: [N.A]}]
                gse_controls: [{name: g, dataset: d}]
          - name: S
            ldevices:
              - inst: L
                nodes:
                  - {name: N, type: voter, inputs: {for_each: {i: 1..9}, entries: {a$(i): PL/N.A}}}
        verify: {unconstrained: [P]}
        expect: [{name: quiet, never: SL/N.Out}]
    """)
    with pytest.raises(InputError, match=cause):
        verify(scenario, nodes=[Voter])


def test_a_condition_on_an_unconstrained_enum_allows_for_numbers():
    named = "SRCLD0/LLN1.Mod.stVal == on or SRCLD0/LLN1.Mod.stVal == blocked"
    (judgement,) = verify(CASES / "enum_number.yaml", set={"expect.0.always": named}).values()
    assert judgement.detail == "at 1 s"


def test_an_exception_that_no_real_frame_can_cause_is_no_obstacle():
    (judgement,) = verify(CASES / "raises.yaml", 1, nodes=[CASES / "raises.py"]).values()
    assert (judgement.verdict, judgement.bound_ns) == ("holds", 6 * MS)


def test_an_exception_that_lost_frames_cause_comes_with_its_run():
    nodes = write((CASES / "raises.py").read_text().replace("4.5 ms", "5.5 ms"), "later.py")
    with pytest.raises(InputError, match="cannot happen") as raised:
        verify(CASES / "raises.yaml", 1, nodes=[nodes])
    assert "A run gets there at 1.006 s" in str(raised.value)
    assert "1.000000 s  plant/W.fault = true" in str(raised.value)
    assert "drop at BAY" in str(raised.value)


def test_an_exception_is_found_in_a_machine_that_no_expectation_depends_on():
    class Subject(Base):
        def react(self, state, event):
            if isinstance(event, Timeout):
                raise KeyError("rare")
            return Choice([Step(0), Step(0, start={"t": MS})], [1, 0])

    with pytest.raises(InputError, match=r"plant/M failed on Timeout.*rare"):
        verify(write(TOGGLED), nodes=[Subject], set={"expect.0.never": "plant/W.x and false"})


def test_the_last_net_catches_a_false_proof_and_blames_us(monkeypatch):
    monkeypatch.setattr(islands.Purity, "identity", lambda self, node, state: state)
    bad = "ALD0/RREC1.Bad.stVal"
    extra = {"expect": [{"name": "a", "never": bad}, {"name": "b", "never": f"{bad} and false"}]}
    caught, other = verify(CASES / "tuples.yaml", nodes=[CASES / "tuples.py"], set=extra).values()
    assert (caught.verdict, other.verdict) == ("violated", "unknown")
    assert caught.detail.startswith("BUG IN GOOSESIM: the proof said `holds`")

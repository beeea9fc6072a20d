"""Users' machines whose states Python's `==` merges."""

import functools
import itertools
import math
import random
from dataclasses import dataclass, field
from decimal import Decimal
from enum import IntEnum, StrEnum
from typing import NamedTuple

import pytest
from pydantic import BaseModel

import goosesim
from goosesim.engines.verification import islands
from goosesim.engines.verification.state_identity import Identities
from plant import Choice, Input, Machine, Port, Span, Start, Step
from tests.support import MS, write
from tests.support.proofs import CASES, verdicts, verify
from tests.support.subjects import TOGGLED, Base, Noted, Ready


class LockedOut(NamedTuple):
    shots: object


class Word(StrEnum):
    ON = "on"


class Number(IntEnum):
    ONE = 1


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


def test_a_state_that_is_new_each_time_but_never_changed_is_explored_to_the_end():
    class Plain:
        reading = float("nan")

    class Subject(Base):
        def react(self, state, event):
            return Step((Plain(), float("nan")))

    assert verdicts(write(TOGGLED), nodes=[Subject]) == ["holds"]


@pytest.mark.parametrize("name", ["tuples", "exact_type", "enum_number"])
def test_a_scenario_that_fails_in_a_run_is_violated(name):
    nodes = list(CASES.glob(f"{name}.py"))
    (run,) = goosesim.load(CASES / f"{name}.yaml", nodes=nodes).run().expectations
    (judgement,) = verify(CASES / f"{name}.yaml", nodes=nodes).values()
    assert f"{judgement.verdict} {judgement.detail}" == run.detail


def test_the_last_net_catches_a_false_proof_and_blames_us(monkeypatch):
    monkeypatch.setattr(islands.Purity, "identity", lambda self, node, state: state)
    bad = "ALD0/RREC1.Bad.stVal"
    extra = {"expect": [{"name": "a", "never": bad}, {"name": "b", "never": f"{bad} and false"}]}
    caught, other = verify(CASES / "tuples.yaml", nodes=[CASES / "tuples.py"], set=extra).values()
    assert (caught.verdict, other.verdict) == ("violated", "unknown")
    assert caught.detail.startswith("BUG IN GOOSESIM: the proof said `holds`")

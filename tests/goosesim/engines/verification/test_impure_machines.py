"""Users' machines that remember or read things outside their states, or change those in place."""

import datetime
import functools
import itertools
import logging
import random
import time
from pathlib import Path
from typing import ClassVar

import pytest
from pydantic import PrivateAttr

from goosesim import InputError
from plant import Machine, Port, Step
from tests.support import MS, write
from tests.support.proofs import CASES, verdicts, verify
from tests.support.subjects import TOGGLED, Base, Noted, Ready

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


def test_a_state_that_is_changed_in_place_is_refused():
    with pytest.raises(InputError, match=r"ALD0/RREC1 \(counter\) changes its state in place"):
        verify(CASES / "mutable.yaml", nodes=[CASES / "mutable.py"])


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

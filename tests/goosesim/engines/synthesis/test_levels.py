"""Hierarchies of more than two levels."""

import json
from pathlib import Path

import pytest

import goosesim
from goosesim.engines.synthesis.problem import load_problem
from goosesim.errors import InputError
from goosesim.loading.bundled import bundled_path
from tests.support import write
from tests.support.synthesis import needs_faudes


def machine(n):
    states = {"idle": {f"start{n}": "busy"}, "busy": {f"end{n}": "idle"}}
    plant = {"name": "machine", "controllable": [f"start{n}"], "states": states}
    plant["marked"] = list(states)
    return {"name": f"m{n}", "exposes": [f"start{n}"], "plants": [plant]}


def buffer(n):
    states = {"empty": {f"end{n - 1}": "full"}, "full": {f"start{n}": "empty"}}
    return {"name": f"buffer{n}", "states": states, "marked": list(states)}


def production_line(machines):
    """Each level adds one machine, and the buffer before it."""
    line = machine(1)
    for n in range(2, machines + 1):
        below = [line, machine(n)]
        line = {"name": f"line{n}", "subsystems": below, "specifications": [buffer(n)]}
        line["exposes"] = [f"start{n}", f"end{n}"]
    return line


@needs_faudes
@pytest.mark.parametrize("machines", [2, 3, 6])
def test_a_line_built_level_by_level_is_controlled_as_a_whole_would_be(machines):
    synthesis = goosesim.synthesize(write(json.dumps(production_line(machines))))
    assert synthesis.passed
    assert synthesis.equals_monolithic
    levels = {level["name"]: level for level in synthesis.to_json()["supervisors"]}
    # A machine and the buffer after it have 3 states, as it may not be busy while that is full.
    assert levels["monolithic"]["states"] == 2 * 3 ** (machines - 1)
    assert levels["upper"]["states"] == 6
    assert levels["upper"]["subsystems"][1] == f"m{machines}"
    assert levels["upper"]["projection"]["events"] == [f"end{machines}", f"start{machines}"]


@needs_faudes
def test_an_event_that_only_the_top_names_is_kept_through_every_level():
    turns = {"name": "turns", "states": {"a": {"start1": "b"}, "b": {"end4": "a"}}}
    document = {"subsystems": [production_line(4)], "specifications": [turns]}
    synthesis = goosesim.synthesize(write(json.dumps(document)))
    seen = {level.name: level.upper_events for level in synthesis.levels}
    assert all("start1" in seen[name] for name in ("m1", "line2", "line3", "line4"))
    assert "end1" not in seen["line2"]
    assert synthesis.equals_monolithic


@needs_faudes
def test_a_level_with_no_supervisor_leaves_none_above_it():
    line = production_line(4)
    never = {"name": "never", "forbids": ["end2"], "states": {"a": {}, "b": {}}, "marked": ["b"]}
    line["subsystems"][0]["specifications"].append(never)
    synthesis = goosesim.synthesize(write(json.dumps(line)))
    assert [c.subject for c in synthesis.checks if not c.passed] == ["line3", "monolithic"]
    assert "upper" not in [level.name for level in synthesis.levels]


@needs_faudes
def test_the_stored_supervisors_are_those_of_the_automata():
    assert goosesim.synthesize("cbtc/automata/three_levels", supervisors="again.yaml").passed
    stored = bundled_path("cbtc/parts/three_level_supervisors")
    assert Path("again.yaml").read_text("utf-8") == stored.read_text("utf-8")


SOURCE = """\
subsystems:
  - {name: one, plants: [{name: p, states: {a: {x: a}}}]}
  - {name: two, plants: [{name: p, states: {a: {y: a}}}]}
  - name: pair
    subsystems: [one]
  - name: all
    subsystems: [pair, two]
"""


def test_a_name_takes_a_subsystem_from_the_files_own_list():
    (whole,) = load_problem(write(SOURCE)).subsystems
    assert [part.name for part in whole.subsystems] == ["pair", "two"]
    assert [plant.name for plant in whole.all_plants()] == ["one/p", "two/p"]


@pytest.mark.parametrize(
    ("old", "new", "line", "cause"),
    [
        ("[one]", "[onne]", 5, "have no 'onne'. Did you mean 'one'?"),
        ("[one]", "[one, two]", 7, "two can be a part of only one subsystem"),
        ("[one]", "[one, all]", 2, "some subsystem is a part of itself"),
        ("[one]", "[]", 4, "pair needs either plants or subsystems"),
        ("[one]", "[one]\n    exposes: [y]", 6, "no plant here has the event 'y'"),
        ("[one]", "[one]\n    specifications: [{name: s, states: {a: {y: a}}}]", 6,
         "no plant of this subsystem has the event 'y'"),
        ("[one]", "[{name: all, plants: [{name: p, states: {a: }}]}]", 5, "'all' is given twice"),
        ("[pair, two]", "[pair, two]\nexposes: [z]", 8, "no plant here has the event 'z'"),
    ],
)  # fmt: skip
def test_a_mistake_is_named_with_its_line(old, new, line, cause):
    with pytest.raises(InputError) as caught:
        load_problem(write(SOURCE.replace(old, new)))
    assert (caught.value.place.line, cause in caught.value.cause) == (line, True), caught.value

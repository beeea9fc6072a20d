"""Every CBTC specification is necessary: with any one left out, a bundled scenario fails."""

import json
import shutil
from pathlib import Path

import pytest

import goosesim
from goosesim.engines.synthesis.problem import load_problem
from goosesim.loading import bundled
from tests.support.rail import failed
from tests.support.synthesis import ATP, needs_faudes

pytestmark = needs_faudes

THREE = "cbtc/automata/three_levels"
USES = {
    ATP: ("cbtc/parts/supervisors", "cbtc/moving_block"),
    THREE: ("cbtc/parts/three_level_supervisors", "cbtc/three_levels"),
}
# What then fails, and by which second.
NEEDED = {
    "vehicle/doors_against_movement": ("Train doors: they open only behind", 30),
    "vehicle/safe_distance": ("Emergency button: a train that moves", 100),
    "regional/movement_authority": ("Movement authority", 160),
    "regional/platform_approach": ("Screen doors: no train moves", 280),
    "regional/platform_doors": ("Train doors: they open only behind", 30),
    "regional/emergency_button": ("Emergency button: the train is not let go", 30),
    "atp/emergency_against_opening": ("Emergency button: the screen doors do not open", 30),
    "atp/emergency_against_release": ("Emergency button: the train doors do not open", 30),
    "atp/emergency_against_closing": ("Emergency button: the screen doors do not close", 30),
    "atp/screen_doors_against_movement": ("Screen doors: T0 turns back only", 320),
    "headway_against_departure": ("Headway: T1 does not leave", 100),
}


def failures_without(automata, name, seconds, monkeypatch):
    (old,) = (each for each in load_problem(automata).all_specifications() if each.name == name)
    level, _, own_name = name.rpartition("/")
    path = f"subsystems.{level}." * bool(level) + f"specifications.{own_name}"
    anything = {"name": own_name, "states": {"any": dict.fromkeys(sorted(old.events), "any")}}
    monkeypatch.setattr(bundled, "ROOT", shutil.copytree(bundled.ROOT, Path.cwd() / "bundled"))
    stored, scenario = USES[automata]
    synthesis = goosesim.synthesize(
        automata,
        set={path: json.dumps(anything)},
        max_states=500,  # too few for the monolithic supervisor, which is not needed
        supervisors=bundled.bundled_path(stored),
    )
    assert synthesis.passed
    return failed(goosesim.load(scenario).run(duration=f"{seconds} s"))


def test_the_list_is_whole():
    assert [each.name for each in load_problem(THREE).all_specifications()] == list(NEEDED)


@pytest.mark.parametrize("name", NEEDED)
def test_three_levels_need(name, monkeypatch):
    expectation, seconds = NEEDED[name]
    failures = failures_without(THREE, name, seconds, monkeypatch)
    assert any(failure.startswith(expectation) for failure in failures), failures


@pytest.mark.parametrize(
    ("name", "expectation"),
    [
        ("regional/platform_doors", "Train doors: the region releases them only behind"),
        ("screen_doors_against_movement", "Screen doors: the region lets the train go only"),
    ],
)
def test_two_levels_need(name, expectation, monkeypatch):
    failures = failures_without(ATP, name, 40, monkeypatch)
    assert any(failure.startswith(expectation) for failure in failures), failures

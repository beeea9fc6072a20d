"""Parameters, repetition, includes and settings."""

from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from goosesim import InputError
from goosesim.format.yaml_tree.yaml_reader import parse_yaml
from goosesim.format.yaml_tree.yaml_writer import format_yaml
from goosesim.loading.loader import Loader
from tests.support import write


def expanded(source, **settings):
    return Loader().load(write(source), settings)


def test_repetition_in_lists_and_mappings():
    document = expanded("""
        params: {count: 3, last: $(count - 1), places: [{x: 0}, {x: 2.5}, {x: 7}]}
        a:
          - first
          - {for_each: {n: 0..$(last)}, if: $(n != 1), name: T$(n), at: "$(places[n].x * 2) m"}
          - {for_each: {side: [A, B], n: 1..2}, item: $(side)$(n)}
        b: {plain: 1, for_each: {p: $(places)}, entries: {k$(p.x): $(len(places))}}
        c: $('odd' if count % 2 == 1 else 'even')
    """)
    assert document == {
        "a": [
            "first",
            {"name": "T0", "at": "0 m"},
            {"name": "T2", "at": "14 m"},
            "A1",
            "A2",
            "B1",
            "B2",
        ],
        "b": {"plain": "1", "k0": "3", "k2.5": "3", "k7": "3"},
        "c": "odd",
    }


def test_without_parameters_dollars_are_text():
    assert expanded("name: $(rm -rf) LLN0$GO$gcb") == {"name": "$(rm -rf) LLN0$GO$gcb"}


def test_a_parameter_keeps_its_spelling():
    assert expanded("params: {appid: 0010}\nx: $(appid)") == {"x": "0010"}


@pytest.mark.parametrize(
    ("formula", "cause"),
    [
        ("$(cuont)", "Did you mean 'count'"),
        ("$(count / 0)", "divides by zero"),
        ("$(count +)", "not a formula"),
        ("$(count ** 99)", "not allowed"),
        ("$(open('x'))", "not allowed"),
        ("$(count.__class__)", "no item"),
        ("$(count", "never closed"),
    ],
)
def test_a_bad_formula_names_its_line(formula, cause):
    with pytest.raises(InputError, match=f"scenario.yaml:2: .*{cause}"):
        expanded(f"params: {{count: 3}}\nx: {formula}")


def test_includes_merge_by_name_and_are_relative_to_their_file():
    Path("parts").mkdir()
    write("params: {n: 1}\nieds: [{name: A$(n), grace: 1 s, subscribes: [x]}]", "parts/ied.yaml")
    write("seed: 1\ninclude: [ied.yaml, {file: ied.yaml, params: {n: 2}}]", "parts/two.yaml")
    document = expanded("""
        include: parts/two.yaml
        seed: 2
        ieds: [{name: A2, grace: 2 s, subscribes: [y]}, {name: B}]
    """)
    assert document == {
        "seed": "2",
        "ieds": [
            {"name": "A1", "grace": "1 s", "subscribes": ["x"]},
            {"name": "A2", "grace": "2 s", "subscribes": ["x", "y"]},
            {"name": "B"},
        ],
    }


def test_anchors_and_merge_keys():
    document = expanded("a: &a {x: 1, y: 2}\nb: {<<: *a, y: 3}")
    assert document["b"] == {"x": "1", "y": "3"}


@pytest.mark.parametrize("path", ["l.1.v", "l[1].v", "l.B.v"])
def test_a_setting_reaches_into_a_list(path):
    document = expanded("l: [{name: A, v: 1}, {name: B, v: 1}]", **{path: 5})
    assert [entry["v"] for entry in document["l"]] == ["1", "5"]


def test_settings_give_parameters_and_keys_with_dots():
    source = "params: {n: 1}\nl: [{for_each: {i: 1..$(n)}, set: {A/B.c.d: $(i)}}]"
    assert len(expanded(source, n=3)["l"]) == len(expanded(source, **{"params.n": "3"})["l"]) == 3
    assert expanded(source, **{"l.*.set.A/B.c.d": "9"})["l"] == [{"set": {"A/B.c.d": "9"}}]
    with pytest.raises(InputError, match="no parameter 'm'"):
        expanded(source, **{"params.m": "3"})


TEXT = st.text(st.characters(codec="utf-8"), max_size=12)
TREES = st.recursive(
    TEXT, lambda inner: st.lists(inner, max_size=4) | st.dictionaries(TEXT, inner, max_size=4)
)


@given(TREES)
def test_what_is_written_reads_back(tree):
    assert parse_yaml(format_yaml({"root": tree}), "f") == {"root": tree}

"""Files of automata: what is refused, and where the error points."""

from pathlib import Path

import pytest

from goosesim.engines.synthesis.problem import load_problem
from goosesim.errors import InputError
from goosesim.loading.bundled import bundled_path
from tests.support import write
from tests.support.synthesis import ATP, FACTORY

SOURCE = """\
version: 1
plants:
  - name: door
    controllable: [open]
    states:
      closed: {open: opened}
      opened: {slam: closed}
specifications:
  - name: rule
    marked: [any]
    states:
      any: {slam: any}
"""


@pytest.mark.parametrize(
    ("old", "new", "line", "cause"),
    [
        ("version: 1", "version: 2", 1, "reads format version 1"),
        ("open: opened", "open: opend", 6, "door has no state 'opend'. Did you mean 'opened'?"),
        ("[open]", "[opne]", 4, "door has no event 'opne'. Did you mean 'open'?"),
        ("{slam: any}", "{slamm: any}", 12, "no plant has the event 'slamm'. Did you mean 'slam'?"),
        ("[any]", "[all]", 10, "rule has no state 'all'"),
        ("[any]", "[]", 10, "rule needs a marked state"),
        ("marked: [any]", "initial: none", 10, "rule has no state 'none'"),
        ("marked: [any]", "forbids: [slam]", 12, "rule forbids 'slam', but has this transition"),
        ("marked: [any]", "markd: [any]", 10, "Did you mean 'marked'?"),
        ("name: rule", "name: door", 9, "the name 'door' is given twice"),
        ("{slam: closed}", "{slam: closed, slam: opened}", 7, "'slam' is given twice"),
        ("{slam: closed}", "{'sl\"am': closed}", 7, "is not a valid name"),
        ("{slam: closed}", "[slam, closed]", 7, "expected keys and values"),
        ("specifications:", "  - {name: bell, states: {a: {open: a}}}\nspecifications:", 8,
         "'open' is controllable in door, but not in bell"),
        ("specifications:", "subsystems: [{name: s, plants: [{name: p, states: {a: }}]}]\n"
         "specifications:",
         2, "either plants or subsystems"),
    ],
)  # fmt: skip
def test_a_mistake_is_named_with_its_line(old, new, line, cause):
    assert old in SOURCE
    with pytest.raises(InputError) as caught:
        load_problem(write(SOURCE.replace(old, new)))
    assert caught.value.place.line == line
    assert cause in caught.value.cause


def test_a_local_specification_cannot_use_another_subsystems_event():
    stray = "[{name: s, states: {a: {checkregion: a}}}]"
    source = f"include: {ATP}\nsubsystems: [{{name: vehicle, specifications: {stray}}}]"
    with pytest.raises(InputError, match=r":2: no plant of this subsystem has the event"):
        load_problem(write(source))


@pytest.mark.parametrize("name", ["cbtc/moving_block", "cbtc/atp", "."])
def test_a_wrong_file_gets_the_bundled_names(name):
    with pytest.raises(InputError, match=f"Bundled: {ATP}"):
        load_problem(name)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_saved_on_windows_reads_the_same(encoding):
    text = bundled_path(FACTORY).read_text("utf-8").replace("idle", "prêt")
    Path("saved.yaml").write_text(text, encoding=encoding, newline="\r\n")
    saved = load_problem("saved.yaml")
    assert saved.plants == load_problem(write(text)).plants
    assert ("Windows-1252" in "".join(saved.assumed)) == (encoding == "cp1252")


def test_the_initial_state_need_not_come_first():
    source = SOURCE.replace("controllable: [open]", "initial: opened")
    (door,) = load_problem(write(source)).plants
    assert (list(door.states), door.marked) == (["opened", "closed"], {"opened"})

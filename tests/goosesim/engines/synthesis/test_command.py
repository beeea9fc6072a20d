"""`goosesim synthesize`, as a user runs it."""

import json
import subprocess
from pathlib import Path

from goosesim.loading.bundled import bundled_path
from tests.support import cli, cli_json, write
from tests.support.synthesis import ATP, FACTORY, needs_dot, needs_faudes

IMPOSSIBLE = """
    plants: [{name: p, states: {a: {fail: a}}}]
    specifications: [{name: s, forbids: [fail], states: {only: }}]
"""


def laid_out(dot_text):
    done = subprocess.run(["dot", "-Tjson0"], input=dot_text, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    return json.loads(done.stdout)


@needs_faudes
def test_synthesis_gives_the_stored_supervisors_again():
    report = cli_json("synthesize", ATP, "--supervisors", "again.yaml")
    stored = bundled_path("cbtc/parts/supervisors")
    assert Path("again.yaml").read_text("utf-8") == stored.read_text("utf-8")
    sizes = {each["name"]: each["states"] for each in report["supervisors"]}
    assert sizes == {"vehicle": 24, "regional": 98, "upper": 5, "monolithic": 462}
    assert report["passed"]
    assert report["equals_monolithic"] is False
    kinds = {check["name"] for check in report["checks"]}
    assert kinds == {"exists", "controllable", "nonblocking", "observer", "nonconflicting"}


@needs_faudes
def test_a_failed_check_exits_with_1_and_keeps_the_old_supervisors():
    old = write("old", "kept.yaml")
    done = cli("synthesize", write(IMPOSSIBLE), "--supervisors", old, "--quiet", status=1)
    assert (done.stdout, old.read_text()) == ("", "old")
    assert "FAIL A supervisor exists (monolithic)" in done.stderr


@needs_faudes
@needs_dot
def test_graphviz_reads_the_drawing():
    drawing = cli("synthesize", FACTORY, "--dot", "-", "--draw", "monolithic/supervisor").stdout
    graph = laid_out(drawing)
    assert sum("peripheries" in node for node in graph["objects"]) == 12
    labels = [edge for edge in graph["edges"] if edge["label"]]
    assert sum(len(edge["label"].split("\\n")) for edge in labels) == 24
    dashed = {edge["label"][:-1] for edge in labels if edge["style"] == "dashed"}
    assert dashed == {"finish", "break"}


@needs_faudes
@needs_dot
def test_large_results_are_drawn_only_by_name():
    done = cli("synthesize", ATP, "--dot", "-")
    boxes = {each["label"] for each in laid_out(done.stdout)["objects"] if "nodes" in each}
    assert {"vehicle/doors", "vehicle/supervisor", "regional/projection"} <= boxes
    assert "monolithic/supervisor" not in boxes
    assert "monolithic/supervisor" in done.stderr


@needs_faudes
def test_calls_that_cannot_be_used():
    assert "needs --dot" in cli("synthesize", FACTORY, "--draw", "buffer", status=2).stderr
    misspelt = cli("synthesize", FACTORY, "--dot", "a.dot", "--draw", "bufer", status=2)
    assert "Did you mean 'buffer'?" in misspelt.stderr
    assert not Path("a.dot").exists()
    assert "--max-states" in cli("synthesize", FACTORY, "--max-states", 5, status=2).stderr


def test_without_the_extra_it_says_how_to_install_it_and_scenarios_still_run():
    write("raise ImportError('not installed')", "faudes.py")  # `python -m` looks here first
    assert "pip install '.[synthesis]'" in cli("synthesize", FACTORY, status=2).stderr
    cli("run", "cbtc/moving_block", "--quiet")

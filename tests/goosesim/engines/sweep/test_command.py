import csv
import json
import math
import shlex
from pathlib import Path

import pytest

import goosesim
from tests.support import MS, TRIP, TRIP_STREAM, cli, cli_json, extend, write
from tests.support.sweeps import laggard, logged, lossy_trip


def test_independent_loss_meets_the_closed_form():
    # Three frames can arrive within 10 ms: those sent after 0, 2 and 6 ms.
    runs, vary = 2000, "faults.0.probability=0.3,0.6"
    result = cli_json("sweep", lossy_trip(), "--runs", runs, "--vary", vary, status=1)
    for point, p, expected in zip(result["points"], (0.3, 0.6), (0.973, 0.784), strict=True):
        (expectation,) = point["expectations"]
        assert point["settings"] == {"faults.0.probability": p}
        assert expected == pytest.approx(1 - p**3)
        error = math.sqrt(expected * (1 - expected) / runs)
        assert expectation["passed"] / runs == pytest.approx(expected, abs=3 * error)
        assert len(expectation["failing_seeds"]) == runs - expectation["passed"]
    # Frame k is the first to arrive with probability 0.7 * 0.3^k, and 0.3^4 < 1% < 0.3^3.
    (subscription,) = result["points"][0]["subscriptions"]
    assert (subscription["ied"], subscription["stream"]) == ("BAY", TRIP_STREAM)
    assert [subscription["transfer_ns"][k] / MS for k in ("min", "median", "p99")] == [4, 4, 18]


def test_the_failing_seeds_are_just_those_that_fail_alone():
    path = lossy_trip(0.7)
    (point,) = cli_json("sweep", path, "--runs", 60, "--seed", -10, status=1)["points"]
    scenario = goosesim.load(path)
    failing = [seed for seed in range(-10, 50) if not scenario.run(seed=seed).passed]
    assert point["expectations"][0]["failing_seeds"] == failing
    assert (point["settings"], point["runs"], point["failed_runs"]) == ({}, 60, len(failing))


def test_the_commands_shown_repeat_the_failures():
    arguments = ["--set", "name=it's $mine", "--vary", "expect[0].within=5 ms", "--duration=20 ms"]
    shown = cli("sweep", *laggard(), *arguments, "--runs", 5, "--quiet", status=1)
    assert not shown.stdout
    commands = [shlex.split(line) for line in shown.stderr.splitlines() if "goosesim run" in line]
    assert commands
    for command in commands[-1:]:
        result = cli_json(*command[1:], status=1)
        assert (result["name"], result["duration_ns"]) == ("it's $mine", 20 * MS)
        assert "5 ms" in result["expectations"][0]["detail"]


def test_a_grid_has_every_combination_in_json_and_csv():
    vary = ["--vary", "network.vlans.0.delay=1ms, 11ms", "--vary", "duration=3s,2s"]
    shown = cli("sweep", TRIP, "--runs=3", *vary, "--json=a.json", "--csv=a.csv", status=1).stdout
    points = json.loads(Path("a.json").read_text())["points"]
    rows = list(csv.DictReader(Path("a.csv").read_text().splitlines()))
    expected = [("1ms", 3, 0, 1.0), ("1ms", 3, 3, None), ("11ms", 0, 0, 0.0), ("11ms", 3, 3, None)]
    for point, row, (delay, passed, unexercised, rate) in zip(points, rows, expected, strict=True):
        (found,) = point["expectations"]
        assert point["settings"]["network.vlans.0.delay"] == row["network.vlans.0.delay"] == delay
        assert found["passed"] == int(row["passed"]) == passed
        assert found["unexercised"] == int(row["unexercised"]) == unexercised
        assert (found["pass_rate"], row["pass_rate"]) == (rate, "" if rate is None else str(rate))
        assert point["transfer_ns"]["max"] == int(row["transfer_max_ns"]) == int(delay[:-2]) * MS
    assert rows[2]["failing_seeds"] == "0 1 2"
    assert "Unexercised" in shown and "3 of 12 runs failed" in shown


def test_a_sweep_that_passes_starts_at_the_seed_of_the_scenario():
    shown = cli("sweep", extend(TRIP, "seed: 7"), "--runs", 20).stdout
    assert "seeds 7 to 26" in shown and "83.8 to 100.0%" in shown and "20 runs passed" in shown


def test_users_text_stays_text():
    name = "expect.0.name==1+1 [red]\x1b[2J"
    done = cli("sweep", TRIP, "--runs=1", "--set", name, "--vary=seed=-1,0010", "--csv=-")
    rows = list(csv.DictReader(done.stdout.splitlines()))
    assert [row["seed"] for row in rows] == ["-1", "0010"]
    assert rows[0]["expectation"].startswith("'=1+1")
    assert "=1+1 [red]\\x1b[2J" in done.stderr


def test_a_scenario_with_no_expectations_still_has_a_row():
    done = cli("sweep", TRIP, "--runs=2", "--set=expect=[]", "--csv=-")
    (row,) = csv.DictReader(done.stdout.splitlines())
    assert (row["runs"], row["expectation"], row["transfer_p99_ns"]) == ("2", "", "4000000")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--vary", "duration=1s,1"], "duration=1: duration:"),
        (["--vary", "ieds.0.name=A,C"], "with ieds.0.name=C"),
        (["--vary", "seed=1,2", "--seed", "3"], "also given a fixed value"),
        (["--runs", "0"], "--runs"),
        (["--runs", "9" * 30], "past the limit"),
        (["--csv", "nodes.py"], "cannot replace a file that is being read"),
    ],
)
def test_a_bad_call_is_refused_before_any_run(arguments, message):
    kept = write("kept", "out.json")
    assert message in cli("sweep", *laggard(), *arguments, "--json", kept, status=2).stderr
    assert not logged("run") and kept.read_text() == "kept"


def test_a_node_that_raises_stops_the_sweep_and_names_its_run():
    kept = write("kept", "out.json")
    errors = cli("sweep", *laggard(), "--set=trouble=raise", "--json", kept, status=2).stderr
    assert "too late" in errors and kept.read_text() == "kept"
    command = shlex.split(errors.partition("in the run: ")[2])
    assert "too late" in cli(*command[1:], status=2).stderr

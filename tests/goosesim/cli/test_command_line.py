import json
import os
import signal
import subprocess
import threading
from pathlib import Path

import pytest

from goosesim.loading.bundled import bundled_names
from tests.support import (
    COMMAND,
    TRIP,
    TRIP_STREAM,
    cli,
    cli_json,
    environment,
    extend,
    needs_unix,
    write,
)
from tests.support.tshark import complaints, fields, needs_tshark

LATE = "--set", "expect.0.within=3 ms"


def test_json_has_the_promised_fields():
    result = cli_json("run", TRIP)
    assert result["frames"] == 22
    assert (
        result["streams"][0].items() >= {"gocb_ref": TRIP_STREAM, "frames": 22, "st_num": 2}.items()
    )
    assert [(e["name"], e["passed"]) for e in result["expectations"]] == [
        ("The trip arrives within 10 ms", True)
    ]


def test_a_failure_shows_its_time_and_values_even_when_quiet():
    loud, quiet = cli("run", TRIP, *LATE, status=1), cli("run", TRIP, *LATE, "--quiet", status=1)
    for text in (loud.stdout, quiet.stderr):
        assert "not met by 2.503 s" in text
        assert "BAYLD0/GGIO1.Ind1.stVal = false" in text
    assert quiet.stdout == cli("run", TRIP, "--quiet").stdout == ""


def test_standard_output_carries_only_what_was_sent_there():
    cli("run", TRIP, "--pcap", "file.pcap")
    assert (
        cli("run", TRIP, "--pcap", "-", "--trace", text=False).stdout
        == Path("file.pcap").read_bytes()
    )
    lines = cli("run", TRIP, "--events", "-").stdout.splitlines()
    assert {json.loads(line)["kind"] for line in lines} == {"value", "receive"}


@needs_unix
def test_a_named_pipe_is_written_in_place():
    os.mkfifo("pipe")
    taken = []
    reader = threading.Thread(target=lambda: taken.append(Path("pipe").read_bytes()), daemon=True)
    reader.start()
    cli("run", TRIP, "--pcap", "pipe")
    reader.join()
    assert taken == [cli("run", TRIP, "--pcap", "-", text=False).stdout]


@needs_unix
def test_a_reader_that_leaves_early_causes_no_complaint():
    command = [*COMMAND, "run", "aeromovel/power_train", "--pcap", "-"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(command, env=environment(), **pipes) as process:
        process.stdout.read(10)
        process.stdout.close()
        assert process.stderr.read() == b""
    assert process.returncode == 141


def test_the_trace_is_a_timeline():
    lines = cli("run", TRIP, "--trace").stdout.splitlines()
    assert f"    2.504000 s  BAY receives {TRIP_STREAM} stNum 2 sqNum 0" in lines


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["nothing.yaml"], "there is no file or bundled scenario 'nothing.yaml'"),
        (["trip.yml"], "Did you mean 'trip.yaml'"),
        (["."], "is a folder"),
        (["trip.yaml", "--duration", "5"], "needs a unit"),
        (["trip.yaml", "--seed", "x"], "--seed"),
        (["trip.yaml", "--tap", "BAI"], "Did you mean 'BAY'"),
        (["trip.yaml", "--json", "no/such/folder.json"], "cannot be written"),
        (["trip.yaml", "--events", "trip.yaml"], "cannot replace a file that is being read"),
        (["trip.yaml", "--events", "out.pcap"], "same place"),
        (["trip.yaml", "--set", "nonsense"], "PATH=VALUE"),
        (["trip.yaml", "--set", "duraton=1s"], "Did you mean 'duration'"),
    ],
)
def test_a_bad_call_exits_with_2_and_overwrites_nothing(arguments, cause):
    before = {
        write(TRIP.read_text(), "trip.yaml"): TRIP.read_text(),
        write("old", "out.pcap"): "old",
    }
    assert cause in cli("run", *arguments, "--pcap", "out.pcap", status=2).stderr
    assert {path: path.read_text() for path in Path().iterdir()} == before


@needs_tshark
@needs_unix
def test_ctrl_c_leaves_a_valid_capture():
    arguments = "run", "aeromovel/power_train", "--duration", "1000h", "--pcap", "a.pcapng"
    command = [*COMMAND, *arguments, "--json", "a.json"]
    with subprocess.Popen(command, env=environment(), stdout=subprocess.PIPE) as process:
        while not any(path.stat().st_size for path in Path().glob("a.pcapng*")):
            assert process.poll() is None
        process.send_signal(signal.SIGINT)
        assert b"but the run was interrupted" in process.stdout.read()
    result = json.loads(Path("a.json").read_text())
    assert (process.returncode, result["interrupted"]) == (130, True)
    assert len(fields("a.pcapng", "goose.stNum")) == result["frames"] > 0
    assert not complaints("a.pcapng")


def test_users_text_is_neither_markup_nor_control_characters():
    scenario = extend(TRIP, 'name: "[bold]x[/red] :smile: \\e[2J"')
    assert "[bold]x[/red] :smile: \\x1b[2J" in cli("run", scenario, FORCE_COLOR="1").stdout


def test_a_terminal_that_cannot_show_a_name_still_gets_the_result():
    scenario = extend(TRIP, "name: 変電所")
    assert "1 expectation passed" in cli("run", scenario, PYTHONIOENCODING="ascii").stdout


def test_examples_are_listed_and_can_be_copied_and_run():
    listed = [line.split()[0] for line in cli("examples").stdout.splitlines()[2:]]
    assert listed == bundled_names()
    assert cli_json("run", write(cli("examples", "aeromovel/pull_to_push").stdout))["passed"]
    assert (
        "Did you mean 'goose/retransmission'" in cli("examples", "retransmission", status=2).stderr
    )


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("return 1 / 0", "ZeroDivisionError: division by zero (mine.py:6)"),
        ("return Step(None, {'Outt': 1})", "no output 'Outt'. Did you mean 'Out'?"),
        ("return Step(None, {'Out': 300})", "from -128 to 127"),
        ("return Step(None, start={'t': 1.5})", "not a duration"),
        ("return 'open'", "react must return a Step"),
        ("return Step(None, start={'t': 0})", "a loop that takes no time"),
    ],
)
def test_a_fault_in_a_users_node_names_the_node(body, cause):
    nodes = f"""
        from plant import Machine, Port, Step

        class Mine(Machine[None]):
            outputs = {{"Out": Port("INT8")}}
            def react(self, state, event):
                {body}
    """
    scenario = write("plant: [{name: M, type: mine}]")
    error = cli("run", scenario, "--nodes", write(nodes, "mine.py"), status=2).stderr
    assert error.startswith("error: scenario.yaml:1: ")
    assert cause in error


def test_the_list_of_commands_cuts_no_summary_short():
    assert "..." not in cli("--help").stdout.partition("Commands:")[2]


def test_an_output_with_no_name_is_refused():
    assert "needs a file's name" in cli("run", TRIP, "--json", "", status=2).stderr

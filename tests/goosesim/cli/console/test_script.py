"""The console with no terminal."""

import inspect
import json
import subprocess
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import goosesim
from goosesim.cli.commands.console import console
from goosesim.cli.commands.run import run as run_command
from goosesim.cli.console.bench import Bench
from goosesim.cli.console.controls import Controls
from goosesim.cli.console.recorder import Recorder
from goosesim.cli.console.script import follow
from goosesim.cli.console.session import Request
from goosesim.cli.console.vocabulary import COMMANDS, FAULTS
from tests.support import COMMAND, DATA, MS, TRIP, TRIP_STREAM, environment, history, run, write
from tests.support.console import BROKEN, broken_node

TRIPPED, SEEN = "PROTLD0/PTRC1.Tr.general", "BAYLD0/GGIO1.Ind1.stVal"
HZ = "PROTLD0/MMXU1.Hz.mag.f"


@pytest.fixture
def script(capsys):
    def play(*lines, file=TRIP, status=0, nodes=None, **start):
        ending = follow(Request(str(file), start, nodes, quiet=True), lines)
        said = capsys.readouterr()
        assert ending == status, said
        return said

    return play


def assert_saved_gives_the_same_frames():
    _, events = run("trial.yaml", pcap="again.pcap")
    assert Path("again.pcap").read_bytes() == Path("hand.pcap").read_bytes()
    return events


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_the_command_reads_standard_input_as_windows_saves_it(encoding):
    lines = (
        f"# A trial\r\nrun 1 s\r\n\r\nSET {TRIPPED} true\r\nrun 5ms\r\nshow {SEEN}\r\nsave a b.yaml"
    )
    done = subprocess.run(
        [*COMMAND, "console", TRIP, "--json", "-"],
        input=lines.encode(encoding),
        capture_output=True,
        env=environment(),
    )
    assert done.returncode == 0 and f"{SEEN} = true".encode() in done.stderr, done.stderr
    assert json.loads(done.stdout)["duration_ns"] == run("a b.yaml")[0].duration_ns == 1005 * MS


def test_it_has_every_option_of_run_and_start_takes_them():
    ours, theirs = (set(inspect.signature(f).parameters) for f in (console, run_command))
    assert ours - theirs == {"pace", "paused"} and theirs < ours
    passed_on = theirs - {"file", "nodes", "settings", "trace", "quiet", "no_simulation_flag"}
    assert passed_on <= set(inspect.signature(goosesim.Scenario.start).parameters)


def test_every_kind_of_change_is_saved_and_gives_the_same_frames(script):
    script(
        *("run 100ms", f"set {TRIPPED}=true {HZ} = 49.5", "run 100 ms", f"toggle {TRIPPED}"),
        *(f"quality {HZ} invalid", f"quality {TRIPPED} questionable+oldData", "step", "run 1s"),
        *("mode PROT test", "mode BAYLD0/GGIO1 test", "loss 50 % BAY for 2 s", "run 0.3s"),
        *(f"fault delay delay=1 ms stream={TRIP_STREAM}", "simulation BAY on", "run 1ms"),
        *("clear", "silence PROT", "until not BAYLD0/LGOS1.St.stVal", f"resume {TRIP_STREAM}"),
        *("run 1s", "restart PROT", "step 1s", "save trial.yaml", "quit", "run 1s"),
        pcap="hand.pcap",
    )
    events = assert_saved_gives_the_same_frames()
    assert history(events, TRIPPED)[:3] == [(0, False), (100, True), (200, False)]
    assert history(events, HZ)[1] == (100, 49.5)
    assert history(events, "PROTLD0/PTRC1.Tr.q")[1] == (200, "questionable+oldData")
    kinds = {"disable", "lost", "enable", "restart", "simulation_mode", "fault_window"}
    assert kinds <= {event["kind"] for event in events}


def test_a_student_takes_the_power_train_over_and_hands_it_back(script):
    hand, asked = "ATSLD0/GAPC1.Hand.stVal", "ATSLD0/GAPC1.Mode.stVal"
    script(
        *("run 4s", f"set {hand} PULL", "run 26s", "restart ATS", "run 25s"),
        *(f"set {hand} auto", "run 21s", "save trial.yaml"),
        file="aeromovel/power_train",
        pcap="hand.pcap",
        status=1,  # PUSH is never reached
    )
    start, by_hand, by_itself, *_ = history(assert_saved_gives_the_same_frames(), asked)
    assert (start, by_hand) == ((0, "OFFLINE"), (4000, "PULL"))
    assert 60_000 <= by_itself[0] <= 75_000


def test_an_scl_file_is_operated_and_shown_with_its_descriptions(script):
    lines = ("run 1s", f"toggle {TRIPPED}", "mode PROT blocked", "run 1s", "show schutzausl")
    said = script(
        *lines, "show PROT*Beh*", "save trial.yaml", file=DATA / "station.scd", pcap="hand.pcap"
    )
    assert f"{TRIPPED} = true  Schutzauslösung" in said.out
    assert "PROTLD0/LLN0.Beh.stVal = blocked" in said.out
    assert_saved_gives_the_same_frames()


def test_time_moves_only_as_far_as_it_is_told(script):
    said = script(
        *("show gcbTrip", "step", "save a.yaml", "step", "save b.yaml", f"watch {SEEN}"),
        *(f"until {SEEN} within 1ms", "run", "show *gcbTrip", "expect"),
    ).out.splitlines()
    assert said == [
        f"{TRIP_STREAM}: not begun, 0 frames",
        "Saved a.yaml, which lasts 2.5 s",
        "Saved b.yaml, which lasts 2.504 s",
        f"True at 2.504 s: {SEEN}",
        f"{TRIP_STREAM}: ok, stNum 2, sqNum 10, 22 frames",
        "PASS The trip arrives within 10 ms: met once, in 4 ms "
        "(min 4 ms, median 4 ms, p99 4 ms, max 4 ms)",
    ]
    said = script(f"watch {SEEN}", f"until {SEEN} within 1ms", "run 3s").out
    assert said == f"Not true within 1ms: {SEEN}\n    2.504000 s  {SEEN} = true\n"


def test_a_pass_says_that_the_run_was_ended_early(capsys):
    for line, is_early in (("run 1s", True), ("run", False)):
        assert follow(Request(str(TRIP), {}), [line]) == 0
        assert ("ended at 1 s of 5 s. The rest is not" in capsys.readouterr().out) is is_early


WRONG = {
    "sett x 1": "Did you mean 'set'?",
    "set": "write it as: set REF VALUE",
    f"set {TRIPPED}": "write it as: set REF VALUE",
    f"set {TRIPPED} maybe": "maybe",
    f"set {TRIPPED[:-1]} true": f"Did you mean '{TRIPPED}'?",
    f"set {TRIPPED} true {HZ} high": "high",
    f"set {SEEN} true": "is set by its node",
    f"toggle {HZ}": "BOOLEAN",
    f"set {HZ} '1": "quotation mark",
    f"quality {TRIPPED} fine": "is not a quality",
    "mode PROT testing": "testing",
    "silence BAY": "BAY publishes no stream",
    "restart PORT": "Did you mean 'PROT'?",
    "loss 10": "at most 100%",
    "fault los": "Did you mean 'loss'?",
    "clear 3": "no fault 3",
    "run 5": "unit",
    "run -1s": "-1s",
    "until nothing": "nothing",
    "pace 0": "a pace is a factor",
    "show zzz": "no signal or stream matches",
    "save no/such/folder.yaml": "cannot be written",
    f"save {TRIP}": "cannot replace a file that is being read",
    "save hand.pcap": "two outputs",
    "quit now": "write it as: quit",
    "\x1b[2J[bold]": r"\x1b[2J[bold]",
}


def test_a_wrong_command_gets_a_message_with_its_line_and_changes_nothing(script):
    errors = script(*WRONG, "run", status=2, pcap="hand.pcap").err.splitlines()
    for number, (error, words) in enumerate(zip(errors, WRONG.values(), strict=True), 1):
        assert error.startswith(f"error: standard input:{number}: ") and words in error
    run(TRIP, pcap="plain.pcap")
    assert Path("hand.pcap").read_bytes() == Path("plain.pcap").read_bytes()


def test_no_line_raises_or_breaks_the_run():
    words = [TRIPPED, HZ, TRIP_STREAM, "PROT", "PROTLD0", "for", "within", "1ms", "0", "%", "on"]
    words += [
        "=",
        "''",
        '"',
        "*",
        "[",
        "/",
        ".q",
        "²",
        "nan",
        "9" * 30,
        "loss",
        "kind=1",
        "at=",
        "\0",
    ]
    recorder = Recorder(trace=False)
    with goosesim.load(TRIP).start(on_event=recorder) as running:
        controls = Controls(bench := Bench(running, recorder, None, 1), has_screen=True)

        @settings(max_examples=200)
        @given(
            st.sampled_from([name for name in COMMANDS if name != "quit"]),
            st.lists(st.sampled_from(words), max_size=4),
        )
        def obey(name, rest):
            controls.obey(" ".join([name, *rest]))
            assert bench.state in ("paused", "running")

        obey()


def test_the_kinds_of_fault_that_are_offered_are_those_of_a_scenario():
    schema = goosesim.schema()
    listed = schema["properties"]["faults"]["anyOf"][0]["items"]["anyOf"]
    specs = [schema["$defs"][item["$ref"].rpartition("/")[2]] for item in listed]
    kinds = json.dumps([spec.get("properties", {}).get("kind") for spec in specs])
    assert all(f'"{kind}"' in kinds for kind in FAULTS)
    assert kinds.count('"const"') + kinds.count('"enum"') + 3 == len(FAULTS)


def test_after_a_node_fails_the_outputs_are_whole_and_the_trial_can_be_saved(capsys):
    request = Request(str(write(BROKEN)), {"pcap": "hand.pcap"}, [broken_node()])
    lines = ["run 1s", "toggle ALD0/GGIO1.In.stVal", "run 1s", "save trial.yaml"]
    with pytest.raises(goosesim.InputError, match="ZeroDivisionError"):
        follow(request, lines)
    assert "the run has failed" in capsys.readouterr().err
    assert goosesim.inspect("hand.pcap").frames == 9
    with pytest.raises(goosesim.InputError, match="ZeroDivisionError"):
        run("trial.yaml", nodes=broken_node())


def test_a_capture_stands_for_an_ied(script):
    run(TRIP, pcap="field.pcap")
    lines = (f"show {TRIPPED}", f"toggle {TRIPPED}", f"until {SEEN}", f"show {TRIPPED}")
    said = script(*lines, capture="field.pcap", status=2)
    assert said.out.splitlines()[::2] == [f"{TRIPPED} = ?", f"{TRIPPED} = true  [good]"]
    assert "is not simulated" in said.err

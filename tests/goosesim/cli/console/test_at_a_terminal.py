"""The whole command at a pseudo-terminal, and on a wire with libiec61850 as the relay."""

import json
import signal
import subprocess
from pathlib import Path

import psutil

import goosesim
from tests.support import COMMAND, ROOT, TRIP, TRIP_STREAM
from tests.support.libiec61850 import needs_libiec61850
from tests.support.live import json_lines, libiec61850
from tests.support.namespaces import wait_for
from tests.support.terminal import Terminal
from tests.test_docs import BLOCK


def test_ctrl_c_leaves_the_terminal_and_the_outputs_whole():
    with Terminal(
        *COMMAND, "console", TRIP, "--paused", "--pcap", "a.pcap", "--json", "a.json"
    ) as t:
        t.wait_for("PAUSED")
        t.send("step 3s\r", until="3.000 s")
        (run,) = psutil.Process(t.process.pid).children()
        run.suspend()  # as a node that never returns would
        t.wait_for("NO ANSWER")
        t.send("")
        run.resume()
        t.wait_for("PAUSED")
        t.send("\x03", until="Capture: a.pcap")
        assert t.process.wait(120) == 130 and t.is_restored
    result = json.loads(Path("a.json").read_text())
    assert result["interrupted"] and result["frames"] == goosesim.inspect("a.pcap").frames == 19
    assert not list(Path().glob("*.part"))


@needs_libiec61850
def test_a_relay_is_tripped_by_hand_and_frames_never_wait_for_the_screen(near, far):
    blocks = BLOCK.findall((ROOT / "docs/stepping.md").read_text("utf-8"))
    Path("bench.yaml").write_text(next(body for _, title, body in blocks if title == "bench.yaml"))
    stream = "SETLD0/LLN0$GO$gcb"
    libiec61850(far, "relay", stream, "RELAYLD0/LLN0$GO$gcb", 1000)
    libiec61850(far, "subscribe", stream, output="heard.jsonl")
    options = ("--interface", near.interface, "--except", "RELAY", "--no-simulation-flag")
    with Terminal(*COMMAND, "console", "bench.yaml", *options, "--json", "a.json", end=near) as t:
        t.wait_for("WIRE near0  NO SIMULATION FLAG")
        t.wait_for("real")
        t.send("until not RELAYLD0/PTRC1.Tr.general\r", until="True at")
        t.send("pause\r", until="time on a wire is real")
        t.send("toggle RELAYLD0/PTRC1.Tr.general\r", until="is not simulated")
        t.send("set SETLD0/MMXU1.A.mag.i 1500\r", until="RELAYLD0/PTRC1.Tr.general = true")
        (run,) = psutil.Process(t.process.pid).children()
        t.process.send_signal(signal.SIGSTOP)
        heard = len(json_lines("heard.jsonl"))
        wait_for(lambda: len(json_lines("heard.jsonl")) > heard + 1, "frames")
        t.process.kill()  # as when a connection drops: the run must not outlive its screen
        wait_for(Path("a.json").exists, "the result")
        wait_for(lambda: not run.is_running() or run.status() == "zombie", "the run's end")
    (trips,) = json.loads(Path("a.json").read_text())["expectations"]
    assert trips["response_ns"]["count"] == 1
    assert {frame["simulation"] for frame in json_lines("heard.jsonl")} == {False}


@needs_libiec61850
def test_frames_go_on_while_a_script_waits_for_its_next_line(near, far):
    libiec61850(far, "subscribe", TRIP_STREAM)
    command = (*COMMAND, "console", TRIP, "--interface", near.interface, "--only", "PROT")
    process = near.start(*command, "--set", "timeline=[]", "-q", stdin=subprocess.PIPE)
    wait_for(lambda: len(json_lines("libiec61850.jsonl")) > 5, "retransmissions")
    process.communicate(b"set PROTLD0/MMXU1.Hz.mag.f 49\nrun 50ms\n", timeout=120)
    assert process.returncode == 0
    wait_for(lambda: "49.0" in json_lines("libiec61850.jsonl")[-1]["values"], "the change")
    assert {frame["simulation"] for frame in json_lines("libiec61850.jsonl")} == {True}

"""Interfaces that cannot be used, hosts that cannot keep up, and the table that shows it."""

import os
import re
import select
import signal
import time
from pathlib import Path

import pytest

from tests.support import COMMAND, TRIP, TRIP_STREAM, cli, extend, write
from tests.support.live import LONG, Live
from tests.support.namespaces import wait_for
from tests.support.tshark import complaints, fields, needs_tshark


def test_no_privilege(near):
    unprivileged = ["setpriv", "--bounding-set=-net_raw", "--inh-caps=-net_raw", *COMMAND]
    live = Live(near, TRIP, command=unprivileged)
    assert live.finish(status=2) is None
    assert "no privilege to send raw frames on near0" in live.said and "CAP_NET_RAW" in live.said


@pytest.mark.parametrize(("name", "hint"), [("near1", "Did you mean 'near0'?"), ("", "Use one of")])
def test_no_such_interface(near, name, hint):
    Path("old.pcap").write_text("kept")
    live = Live(near, TRIP, "--pcap", "old.pcap", interface=name)
    live.finish(status=2)
    assert f"there is no interface {name!r}. {hint}" in live.said
    assert Path("old.pcap").read_text() == "kept"


def test_an_interface_that_is_down(near):
    near.ip("link set near0 down")
    live = Live(near, TRIP)
    live.finish(status=2)
    assert "near0 is down" in live.said and "Live on" not in live.said


@needs_tshark
@pytest.mark.parametrize("how", ["set near0 down", "delete near0"])
def test_an_interface_that_goes_down_ends_the_run_with_its_outputs(near, how):
    live = Live(near, TRIP, "--pcap", "out.pcap", *LONG).started()
    near.ip(f"link {how}")
    result = live.finish(status=2)
    assert "error: near0 went down" in live.said
    assert (result["live"]["failure"], result["passed"]) == ("near0 went down", False)
    assert len(fields("out.pcap", "goose.sqNum")) >= result["live"]["sent"] > 0
    assert not complaints("out.pcap")


def test_a_node_that_fails_ends_the_run_with_its_outputs(near):
    write(
        """
        from plant import Machine, Port

        class Brittle(Machine[None]):
            inputs = {"trip": Port("BOOLEAN", "It cannot bear this")}

            def react(self, state, event):
                assert not event.inputs["trip"]
        """,
        "brittle.py",
    )
    node = "{name: A1, type: brittle, inputs: {trip: PROTLD0/PTRC1.Tr.general}}"
    path = extend(TRIP, f"ieds: [{{name: BAY, ldevices: [{{inst: LD0, nodes: [{node}]}}]}}]")
    live = Live(near, path, "--nodes", "brittle.py", "--set", "timeline.0.at=0.1s")
    result = live.finish(status=2)
    assert "BAYLD0/A1 failed" in result["live"]["failure"] and "BAYLD0/A1 failed" in live.said
    assert result["streams"][0]["st_num"] == 2


def test_a_pulled_cable_and_a_stall_are_warnings(near, far):
    busy = "timeline: [{at: 0 s, every: 20 ms, toggle: PROTLD0/PTRC1.Tr.general}]"
    live = Live(near, extend(TRIP, busy), *LONG).started()
    live.process.send_signal(signal.SIGSTOP)
    time.sleep(0.3)
    live.process.send_signal(signal.SIGCONT)
    live.wait_to_say("left more than 10 ms late")
    far.ip("link set far0 down")
    live.wait_to_say("near0 had no link")
    result = live.stop()
    assert result["interrupted"] and result["live"]["lateness_ns"]["max"] > 10**7


def test_a_run_that_cannot_keep_up_ends_all_the_same(near):
    busy = "timeline: [{at: 0 s, every: 10 ns, toggle: PROTLD0/PTRC1.Tr.general}]"
    path = extend(TRIP, busy)
    options = ("--interface", "near0", "--only", "PROT", "--duration", "0.1s")
    process = near.start(*COMMAND, "run", path, *options, stdout=-1, stderr=-1, text=True)
    said, _ = process.communicate(timeout=120)
    assert process.returncode == 0 and "the run fell behind real time" in said


def test_the_table_shows_counters_values_and_health(near):
    screen, terminal = os.openpty()
    options = ("--interface", "near0", "--set", "timeline.0.at=0.1s", *LONG)
    env = {"TERM": "xterm", "COLUMNS": "80", "LINES": "24", "NO_COLOR": "1"}
    near.start(*COMMAND, "run", TRIP, *options, stdout=terminal, stderr=terminal, env=env)
    shown = bytearray()

    def has_row():
        while select.select([screen], [], [], 0)[0]:
            shown.extend(os.read(screen, 65536))
        values = r"PTRC1.Tr.general=true +PTRC1.Tr.q=good.{0,30}=47.5"
        return re.search(rf"{re.escape(TRIP_STREAM)} out +2 +\d+ ok.{{0,30}}{values}", str(shown))

    try:
        wait_for(has_row, lambda: shown)
    finally:
        os.close(screen)
        os.close(terminal)
    assert re.search(rb"Stream +Way +stNum +sqNum Health +Values", shown)


@pytest.mark.parametrize("option", [("--only", "BAY"), ("--no-simulation-flag",)])
def test_live_options_need_an_interface(option):
    assert "add --interface" in cli("run", TRIP, *option, status=2).stderr


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (("--only", "BAI"), "unknown IED 'BAI'. Did you mean 'BAY'?"),
        (("--only", "BAY", "--tap", "PROT", "--pcap", "a.pcap"), "PROT is not simulated"),
        (("--labels", "a.csv", "--pcap", "a.pcap"), "--labels is for simulated runs"),
    ],
)
def test_options_that_cannot_work(near, options, message):
    live = Live(near, TRIP, *options)
    live.finish(status=2)
    assert message in live.said

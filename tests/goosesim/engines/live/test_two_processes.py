"""One scenario, split over the two ends of a wire."""

import re
import subprocess
import sys
import uuid
from pathlib import Path

from tests.support import ROOT, environment, history, write
from tests.support.live import Live, Sniffer
from tests.support.tshark import complaints, fields, needs_tshark

pytestmark = needs_tshark

VALVES = ["V0", "V1", "V2", "V3", "V4", "V5", "V6", "V7", "VP0", "VP1"]
# From the paper, and not from the controller's own tables.
PUSH, PULL = {"V0", "V1", "V2", "V3", "VP1"}, {"V4", "V5", "V6", "V7", "VP0"}
FAN_VALVES = {"V2", "V3", "V6", "V7", "VP0", "VP1"}
CLOSED, OPEN = "40", "80"
MODE = "GMPLD0/GAPC1.Mode.stVal"

POWER_TRAIN = """
    include:
      - {file: aeromovel/parts/group, params: {stroke: 150 ms +- 10 %, grace: 20 s}}
      - aeromovel/parts/modes
      - aeromovel/parts/safety
    ieds:
      - name: ATS
        ldevices:
          - inst: LD0
            nodes: [{name: GAPC1, type: mode_requester, settings: {every: 1.5 s}}]
            datasets: [{name: dsRequest, members: [GAPC1.Mode.stVal]}]
            gse_controls: [{name: gcbRequest, dataset: dsRequest, vlan: 1}]
"""


def only(*ieds):
    return [word for ied in ieds for word in ("--only", ied)]


def valve_positions(capture):
    """After each report, once every valve has made one."""
    positions = {}
    for stream, position in fields(capture, "goose.gocbRef", "goose.bit_string"):
        if (valve := stream.partition("LD0")[0]) in VALVES:
            positions[valve] = position
            if len(positions) == len(VALVES):
                yield dict(positions)


def test_the_power_train_changes_mode_safely_with_its_controller_elsewhere(near, far):
    path, sniffer = write(POWER_TRAIN), Sniffer(near)
    controller = Live(near, path, *only("GMP", "ATS")).started()
    devices = Live(far, path, *only(*VALVES, "MOTOR"))
    for live in (controller, devices):
        live.wait_for("value", ref=MODE, value="PUSH")
        live.wait_for("value", ref=MODE, value="PULL")
    verdicts = [
        [e["passed"] for e in live.stop(0)["expectations"]] for live in (devices, controller)
    ]
    # Where the valves really are is known only to the process that has them.
    assert verdicts == [[True] * 6, [None] * 6]
    assert not history(controller.events, "plant/V0.position")

    capture = sniffer.stop()
    assert not complaints(capture)
    assert set(fields(capture, "vlan.id", "goose.simulation", "goose.reserve1")) == {
        ("1", "1", "0x8000")
    }
    at_rest = []
    for now in valve_positions(capture):
        assert (now["V1"], now["V5"]) != (CLOSED, CLOSED) != (now["V0"], now["V4"])
        moving = {valve for valve in VALVES if now[valve] not in (OPEN, CLOSED)}
        if moving & FAN_VALVES:
            assert [now[v] for v in ("V0", "V5", "V1", "V4")] == [OPEN, OPEN, CLOSED, CLOSED]
        if not moving:
            at_rest.append({valve for valve in VALVES if now[valve] == OPEN})
    assert PUSH in at_rest and PULL in at_rest


def test_the_commands_of_the_docs_run(ends):
    page = (ROOT / "docs/live.md").read_text("utf-8")
    write(re.search(r'title="bay.yaml"\n(.*?)```', page, re.DOTALL)[1], "bay.yaml")
    lab = f"goosesim-{uuid.uuid4().hex[:12]}"
    script = re.sub(r"\blab\b", lab, re.search(r"```sh\n(.*?)```", page, re.DOTALL)[1])
    script = script.replace("goosesim run", f"{sys.executable} -m goosesim run")
    # A busy machine may start either process seconds late: PROT waits for BAY, and ends it.
    script = script.replace(
        "--duration 10s --quiet &",
        "--duration 5min --quiet 2>bay.txt &\n"
        "until grep -qs Live bay.txt; do kill -0 $!; sleep 0.1; done",
    ).replace("wait;", "kill $!; wait;")
    script = f"trap 'ip netns pids {lab} | xargs -r kill' ERR\n{script}"
    try:
        done = subprocess.run(
            ["bash", "-ec", script], capture_output=True, text=True, env=environment(), timeout=300
        )
    finally:
        subprocess.run(["ip", "netns", "delete", lab], capture_output=True)
    assert done.returncode == 0, done
    assert "PASS BAY acknowledges the trip" in done.stdout
    assert "Frames left late by: median" in done.stdout
    assert "Live on goose1" in Path("bay.txt").read_text()
    states = set(fields("wire.pcap", "goose.gocbRef", "goose.boolean"))
    assert {("PROTLD0/LLN0$GO$gcb", "1"), ("BAYLD0/LLN0$GO$gcb", "1")} <= states
    times = [float(time) for (time,) in fields("wire.pcap", "frame.time_epoch")]
    assert times == sorted(times)

"""The round trip of a change through an echoing IED on a veth pair, while 50 IEDs run. Needs root.

A probe sends a new number every few milliseconds. The time is from just before it sends until the
kernel receives the echo. libiec61850 is driven through ctypes, which adds a callback to its time.

Then `replay` sends the station's capture to `inspect --interface` at the other end.
"""

import json
import os
import random
import signal
import subprocess
import time
from collections.abc import Iterator
from pathlib import Path

from benchmarks._harness import GOOSESIM, Figure, cost
from benchmarks.station import scenario
from bus.sockets import open_interface
from goose.frame import Frame
from tests.support.libiec61850 import LIBRARY
from tests.support.live import frames_of, libiec61850
from tests.support.namespaces import NoNamespacesError, veth_pair, wait_for

IEDS = 50
CHANGES = 2000
PROBE, ECHO = "PROBELD0/LLN0$GO$gcb", "ECHOLD0/LLN0$GO$gcb"
STATION = [f"IED{index}" for index in range(IEDS)]
ECHOING = """\
include: station.yaml
ieds:
  - name: PROBE
    ldevices:
      - inst: LD0
        nodes: [{name: GGIO1, data: {IntIn1.stVal: INT32}}]
        datasets: [{name: ds, members: [GGIO1.IntIn1.stVal]}]
        gse_controls: [{name: gcb, dataset: ds}]
  - name: ECHO
    ldevices:
      - inst: LD0
        nodes: [{name: GGIO1, type: follower, inputs: {in: PROBELD0/GGIO1.IntIn1.stVal}}]
        datasets: [{name: ds, members: [GGIO1.Ind1.stVal]}]
        gse_controls: [{name: gcb, dataset: ds}]
"""


class Emulation:
    def __init__(self, end, ieds: list[str]) -> None:
        self._json, said = Path(f"{end.interface}.json"), Path(f"{end.interface}.txt")
        only = [word for ied in ieds for word in ("--only", ied)]
        command = [*GOOSESIM, "run", "echo.yaml", "--interface", end.interface, *only, "--quiet"]
        with said.open("wb") as file:
            self._process = end.start(*command, "--json", self._json, stderr=file)
        wait_for(lambda: "Live on" in said.read_text(), said.read_text)

    def cpu_seconds(self) -> float:
        fields = Path(f"/proc/{self._process.pid}/stat").read_text().split()
        return (int(fields[13]) + int(fields[14])) / os.sysconf("SC_CLK_TCK")

    def stop(self) -> dict:
        self._process.send_signal(signal.SIGINT)
        self._process.wait()
        return json.loads(self._json.read_text())["live"]


def round_trips(end) -> list[int]:
    wire = end.open(lambda: open_interface(end.interface, ()))
    make, generator, times = frames_of("echo.yaml", PROBE), random.Random(0), []
    time.sleep(1.5)  # until every IED of the station is changing
    for number in range(1, CHANGES + 1):
        time.sleep(generator.uniform(0.002, 0.008))
        while wire.receive():
            pass
        frame = make([number], st_num=number)
        sent = time.time_ns()
        wire.send(frame)
        times.append(arrival(wire, number) - sent)
    return sorted(times)


def arrival(wire, number: int) -> int:
    deadline = time.monotonic() + 10
    while time.monotonic() < deadline:
        wire.wait(1)
        frame, arrived = wire.receive() or (b"", 0)
        if ECHO.encode() in frame and Frame.decode(frame).pdu.all_data[0].value == number:
            return arrived
    raise RuntimeError(f"change {number} was never echoed")


def figure(what: str, median: int, p99: int, most: int) -> Figure:
    measured = f"median {median / 1e6:.3f} ms, p99 {p99 / 1e6:.3f} ms, max {most / 1e6:.3f} ms"
    return Figure(what, measured)


def trip_figure(what: str, times: list[int]) -> Figure:
    ranked = (times[-(-len(times) * share // 100) - 1] for share in (50, 99, 100))
    return figure(f"Round trip through {what}", *ranked)


def all_in_one() -> Iterator[Figure]:
    with veth_pair() as (near, far):
        ours = Emulation(far, ["ECHO", *STATION])
        began, cpu = time.monotonic(), ours.cpu_seconds()
        times = round_trips(near)
        share = (ours.cpu_seconds() - cpu) / (time.monotonic() - began)
        live = ours.stop()
    yield trip_figure(f"goosesim, which also simulates the {IEDS} IEDs", times)
    lateness = (live["lateness_ns"][name] for name in ("median", "p99", "max"))
    yield figure(f"Lateness of its {live['sent']:,} frames", *lateness)
    yield Figure("Its use of one core", f"{share:.0%}")


def replayed(every: str) -> Iterator[Figure]:
    """Each IED changes its state so often."""
    Path("day.yaml").write_text(scenario(IEDS, 10).replace("every: 1 s", f"every: {every}"))
    cost(*GOOSESIM, "run", "day.yaml", "--quiet", "--pcap", "day.pcap", repeats=1)
    with veth_pair() as (near, far):
        said = Path("listener.txt")
        with said.open("wb") as file:
            words = "inspect", "--interface", far.interface, "--quiet", "--json", "heard.json"
            listener = far.start(*GOOSESIM, *words, stderr=file)
        wait_for(lambda: "Listening on" in said.read_text(), said.read_text)
        words = "replay", "day.pcap", "--interface", near.interface, "--json", "sent.json"
        near.start(*GOOSESIM, *words, "--quiet", stderr=subprocess.DEVNULL).wait()
        listener.send_signal(signal.SIGINT)
        listener.wait()
    sent, heard = (json.loads(Path(name).read_text()) for name in ("sent.json", "heard.json"))
    lateness = (sent["lateness_ns"][name] for name in ("median", "p99", "max"))
    yield figure(f"Lateness of a replay of {sent['sent']:,} frames in 10 s", *lateness)
    dropped = f"{heard['frames']:,} frames heard, {heard['overflows']:,} dropped"
    yield Figure("Listening to that replay", dropped)


def measure() -> Iterator[Figure]:
    Path("station.yaml").write_text(scenario(IEDS, 3600))
    Path("echo.yaml").write_text(ECHOING)
    try:
        yield from all_in_one()
    except NoNamespacesError as error:
        yield Figure("A real wire", f"not run: {error}")
        return
    with veth_pair() as (near, far):
        Emulation(near, STATION)
        Emulation(far, ["ECHO"])
        yield trip_figure(f"goosesim, with the {IEDS} IEDs on the wire", round_trips(near))
    for every in ("1 s", "10 ms"):
        yield from replayed(every)
    if not LIBRARY:
        yield Figure("libiec61850", "not run: install pyiec61850-ng")
        return
    with veth_pair() as (near, far):
        Emulation(near, STATION)
        libiec61850(far, "echo", PROBE, ECHO)
        what = f"libiec61850, with the {IEDS} IEDs on the wire"
        yield trip_figure(what, round_trips(near))

"""A station of N IEDs on one VLAN, in goosesim and in ns-3, with every frame captured.

Each IED publishes 16 members, changes one every second, and subscribes to four others.
"""

import json
import subprocess
from collections.abc import Iterator
from pathlib import Path

from benchmarks._harness import GOOSESIM, ROOT, Figure, cost, costs_in_turn

POINTS = 8
SUBSCRIPTIONS = 4
LOSS = "faults: [{kind: loss, probability: 0.01}]\n"


def ied(index: int, count: int) -> str:
    attributes = {
        f"Ind{point}.{name}": kind
        for point in range(1, POINTS + 1)
        for name, kind in (("stVal", "BOOLEAN"), ("q", "Quality"))
    }
    data = ", ".join(f"{name}: {kind}" for name, kind in attributes.items())
    members = ", ".join(f"GGIO1.{name}" for name in attributes)
    streams = ", ".join(
        f"IED{(index + step) % count}LD0/LLN0$GO$gcb" for step in range(1, SUBSCRIPTIONS + 1)
    )
    mac = f"01-0C-CD-01-{index >> 8:02X}-{index & 255:02X}"
    return f"""\
  - name: IED{index}
    subscribes: [{streams}]
    ldevices:
      - inst: LD0
        nodes: [{{name: GGIO1, data: {{{data}}}}}]
        datasets: [{{name: ds, members: [{members}]}}]
        gse_controls: [{{name: gcb, dataset: ds, appid: "{index + 1:04X}", mac: {mac}, vlan: 1}}]"""


def scenario(count: int, seconds: int) -> str:
    lines = [f"version: 1\nname: Station of {count} IEDs\nduration: {seconds} s\nieds:"]
    lines += [ied(index, count) for index in range(count)]
    lines.append("timeline:")
    for index in range(count):
        first_us = 1_000_000 + 1_000_000 * index // count
        toggle = f"IED{index}LD0/GGIO1.Ind1.stVal"
        lines.append(f"  - {{at: {first_us} us, every: 1 s, toggle: {toggle}}}")
    return "\n".join(lines) + "\n"


def ours(count: int, seconds: int, extra: str = "") -> tuple[list[object], int]:
    """The command that runs the workload, and how many frames it sends."""
    file = Path("disturbed.yaml" if extra else "station.yaml")
    file.write_text(scenario(count, seconds) + extra)
    command: list[object] = [*GOOSESIM, "run", file, "--quiet", "--pcap", "ours.pcap"]
    cost(*command, "--json", "ours.json", repeats=1)
    return command, json.loads(Path("ours.json").read_text())["frames"]


def build_ns3() -> bool:
    source = Path(__file__).with_name("ns3_station.cc")
    command = f"g++ -O2 -std=c++17 '{source}' -o ns3_station -lns3-core -lns3-network"
    return subprocess.run(command, shell=True, capture_output=True).returncode == 0


def measure() -> Iterator[Figure]:
    has_ns3 = build_ns3()
    if not has_ns3:
        yield Figure("ns-3", "not run: install g++, libns3-dev, libgsl-dev and libsqlite3-dev")
    plain_runs = {}
    # At 1,000 IEDs, 200 s would take ns-3 half an hour.
    for count, their_seconds, repeats in ((10, 200, 7), (100, 200, 7), (1000, 3, 1)):
        (plain, frames), (lossy, _) = ours(count, 200), ours(count, 200, LOSS)
        rival = [["./ns3_station", count, their_seconds, "ns3.pcap"]] * has_ns3
        runs = costs_in_turn([plain, lossy, *rival], repeats)
        plain_runs[count] = runs[0]
        their_rate = int(runs[2].output.split()[0]) / runs[2].seconds if has_ns3 else None
        if their_rate:
            what = f"ns-3, {count:,} IEDs for {their_seconds} s"
            yield Figure(what, f"{their_rate:,.0f} frames a second")
        for run, loss in zip(runs, ("no loss", "1 % loss"), strict=False):
            rate = frames / run.seconds
            yield Figure(
                f"{count:,} IEDs for 200 s, {loss}",
                f"{frames:,} frames in {run.seconds:.2f} s: {rate:,.0f} a second"
                + (f", {rate / their_rate:.2f} times ns-3" if their_rate else ""),
            )
    short, long = plain_runs[100].megabytes, cost(*ours(100, 2000)[0], repeats=1).megabytes
    yield Figure(
        "Peak memory at 100 IEDs, for 200 s and 2,000 s", f"{short:.0f} MB and {long:.0f} MB"
    )
    trip = cost(*GOOSESIM, "run", ROOT / "tests/data/trip.yaml", "--pcap", "trip.pcap", repeats=5)
    yield Figure("One publisher for 5 s", f"{trip.seconds:.2f} s")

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
    Path("station.yaml").write_text(scenario(count, seconds) + extra)
    command: list[object] = [*GOOSESIM, "run", "station.yaml", "--quiet", "--pcap", "ours.pcap"]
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
    runs = {}
    # At 1,000 IEDs, 200 s would take ns-3 half an hour.
    for count, their_seconds, repeats in ((10, 200, 7), (100, 200, 7), (1000, 3, 1)):
        command, frames = ours(count, 200)
        rival = [["./ns3_station", count, their_seconds, "ns3.pcap"]] * has_ns3
        run, *theirs = costs_in_turn([command, *rival], repeats)
        runs[count], rate = (run, frames), frames / run.seconds
        what = f"{count:,} IEDs for 200 s"
        yield Figure(what, f"{frames:,} frames in {run.seconds:.2f} s: {rate:,.0f} a second")
        for other in theirs:
            their_rate = int(other.output.split()[0]) / other.seconds
            ratio = rate / their_rate
            yield Figure(
                f"ns-3, {count:,} IEDs for {their_seconds} s",
                f"{their_rate:,.0f} frames a second; goosesim is {ratio:.2f} times as fast",
                *(("5 times", ratio >= 5) if count == 100 else ()),
            )
    per_frame = {count: run.seconds / frames for count, (run, frames) in runs.items()}
    growth = per_frame[1000] / per_frame[100]
    yield Figure("Cost of a frame, 1,000 IEDs over 100", f"{growth:.2f}", "at most 2", growth <= 2)

    command, frames = ours(100, 200, "faults: [{kind: loss, probability: 0.01}]\n")
    rate = frames / cost(*command).seconds
    yield Figure("100 IEDs for 200 s, with 1 % loss", f"{rate:,.0f} frames a second")
    short, long = runs[100][0].megabytes, cost(*ours(100, 2000)[0], repeats=1).megabytes
    yield Figure(
        "Peak memory at 100 IEDs, for 200 s and 2,000 s",
        f"{short:.0f} MB and {long:.0f} MB",
        "under 150 MB, flat",
        long < min(150, 1.1 * short),
    )
    trip = cost(*GOOSESIM, "run", ROOT / "tests/data/trip.yaml", "--pcap", "trip.pcap", repeats=5)
    yield Figure("One publisher for 5 s", f"{trip.seconds:.2f} s", "under 1 s", trip.seconds < 1)

"""`goosesim inspect` against tshark printing three fields, on captures of 500,000 frames.

One is the station of benchmarks/station.py. In the other, every frame is a new state.
The two programs take turns, and the median of three runs counts.
"""

import json
import shutil
import subprocess
from collections.abc import Iterator
from pathlib import Path

from benchmarks import station
from benchmarks._harness import GOOSESIM, ROOT, Figure, cost, costs_in_turn

FRAMES = 500_000
OURS = (*GOOSESIM, "inspect", "in.pcap", "--json", "out.json")
FIELDS = "-T fields -e goose.gocbRef -e goose.stNum -e goose.sqNum"
TSHARK = ("sh", "-c", f"exec tshark -n -r in.pcap {FIELDS} > fields.txt")


def capture(frames: int, busy: bool) -> None:
    """Each of 100 IEDs sends about 9 frames a second, or 1,000 if it is busy."""
    scenario = station.scenario(100, 1)
    if busy:
        scenario = scenario.replace("every: 1 s", "every: 1 ms")
    Path("station.yaml").write_text(scenario)
    duration = f"{1500 + frames // 100} ms" if busy else f"{frames // 900 + 1} s"
    command = [*GOOSESIM, "run", "station.yaml", "-q", "--pcap", "in.pcap", "--duration", duration]
    subprocess.run(command, check=True, env={"PYTHONPATH": str(ROOT)})


def measure() -> Iterator[Figure]:
    for busy, what in ((False, "a station"), (True, "every frame a new state")):
        capture(FRAMES // 5, busy)
        short = cost(*OURS, repeats=1)
        capture(FRAMES, busy)
        long, *theirs = costs_in_turn([OURS, TSHARK] if shutil.which("tshark") else [OURS], 3)
        # A child's peak memory starts from its parent's, so the result is not parsed whole.
        with Path("out.json").open() as result:
            line = next(line for line in result if '"goose_frames"' in line)
        frames = json.loads(line.partition(":")[2].rstrip(",\n"))
        yield Figure(f"inspect, {what}", f"{frames:,} frames in {long.seconds:.2f} s")
        yield Figure(
            f"Peak memory, {what}, for a fifth of the frames and for all",
            f"{short.megabytes:.0f} MB and {long.megabytes:.0f} MB",
        )
        if not theirs:
            yield Figure("tshark", "not run: it is not installed")
            continue
        seconds = theirs[0].seconds
        yield Figure(
            f"tshark -T fields, {what}",
            f"{seconds:.2f} s; goosesim is {seconds / long.seconds:.2f} times as fast",
        )

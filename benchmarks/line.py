"""The line with screen doors: its speed, how its cost grows, and a sweep of the interlocked one."""

import json
from collections.abc import Iterator
from pathlib import Path

from benchmarks._harness import GOOSESIM, Figure, cost

SEEDS = 200


def line(size: int, seconds: int, repeats: int) -> tuple[float, int]:
    """Seconds taken and frames sent, with `size` trains and as many stations."""
    command = [*GOOSESIM, "run", "line/four_trains", "--quiet", "--json", "line.json"]
    command += ["--set", f"trains={size}", "--set", f"stations={size}"]
    run = cost(*command, "--duration", f"{seconds} s", repeats=repeats)
    return run.seconds, json.loads(Path("line.json").read_text())["frames"]


def measure() -> Iterator[Figure]:
    # The last of 40 trains enters after about 3,200 s, so only the longer run has all in service.
    for seconds, repeats in ((2000, 3), (6000, 1)):
        (small, few), (large, many) = line(4, seconds, 3), line(40, seconds, repeats)
        yield Figure(
            f"4 trains and 4 stations for {seconds:,} s",
            f"{few:,} frames in {small:.1f} s",
        )
        yield Figure(
            f"40 trains and 40 stations for {seconds:,} s",
            f"{many:,} frames in {large:.1f} s: {large / small:.1f} times the cost",
        )
    sweep = [*GOOSESIM, "sweep", "line/interlocked", "--runs", SEEDS, "--json", "sweep.json"]
    seconds_taken = cost(*sweep, repeats=1).seconds
    (point,) = json.loads(Path("sweep.json").read_text())["points"]
    passed = SEEDS - len({seed for e in point["expectations"] for seed in e["failing_seeds"]})
    yield Figure(
        f"sweep line/interlocked --runs {SEEDS}",
        f"{passed} seeds pass, in {seconds_taken:.0f} s",
    )

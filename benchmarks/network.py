"""A loaded switched network: what a frame costs, and whether memory stays flat."""

import json
from collections.abc import Iterator
from pathlib import Path

from benchmarks._harness import GOOSESIM, Cost, Figure, cost


def overloaded(seconds: int) -> tuple[Cost, int]:
    """The bundled scenario, with its trunk overfilled for the whole run."""
    run = cost(
        *(*GOOSESIM, "run", "network/priority_under_load", "--quiet", "--json", "loaded.json"),
        *("--duration", f"{seconds}s", "--set", f"network.background.*.until={seconds}s"),
        repeats=1,
        status=1,
    )
    return run, json.loads(Path("loaded.json").read_text())["frames"]


def measure() -> Iterator[Figure]:
    (short, _), (long, frames) = overloaded(5), overloaded(50)
    yield Figure(
        "Two switches with Sampled Values and a full trunk, for 50 s",
        f"{frames:,} frames in {long.seconds:.2f} s: {frames / long.seconds:,.0f} a second",
    )
    yield Figure(
        "Its peak memory, for 5 s and 50 s",
        f"{short.megabytes:.0f} MB and {long.megabytes:.0f} MB",
    )

"""A sweep of a lossy station on one core and on two, as whole commands, start-up included."""

from collections.abc import Iterator
from pathlib import Path

from benchmarks._harness import GOOSESIM, Figure, costs_in_turn
from benchmarks.station import scenario
from goosesim.engines.sweep.local import usable_cores

IEDS, SECONDS = 10, 10
RUNS = (250, 1000)  # at each loss. Start-up uses one core, which shows in a short sweep
LOSSES = ("0.1", "0.3")


def measure() -> Iterator[Figure]:
    faults = "faults: [{kind: loss, probability: 0}]\n"
    Path("lossy.yaml").write_text(scenario(IEDS, SECONDS) + faults)
    vary = f"faults.0.probability={','.join(LOSSES)}"
    for runs in RUNS:
        command = [*GOOSESIM, "sweep", "lossy.yaml", "--runs", runs, "--vary", vary, "--quiet"]
        commands = [[*command, "--jobs", jobs, "--json", f"{jobs}.json"] for jobs in (1, 2)]
        one, two = (run.seconds for run in costs_in_turn(commands, repeats=3))
        if Path("1.json").read_bytes() != Path("2.json").read_bytes():
            raise RuntimeError("the two sweeps gave different results")
        yield Figure(
            f"{runs * len(LOSSES):,} runs of {IEDS} IEDs for {SECONDS} s, {usable_cores()} cores",
            f"{one:.1f} s with `--jobs 1`, {two:.1f} s with 2: {one / two:.2f} times as fast",
        )

"""A sweep of a lossy station on one core and on two, as whole commands, start-up included."""

from collections.abc import Iterator
from pathlib import Path

from benchmarks._harness import GOOSESIM, Figure, cost
from benchmarks.station import scenario
from goosesim.sweep.local import usable_cores

IEDS, SECONDS, RUNS = 10, 10, 250
LOSSES = ("0.1", "0.3")
TARGET = 1.7


def measure() -> Iterator[Figure]:
    faults = "faults: [{kind: loss, probability: 0}]\n"
    Path("lossy.yaml").write_text(scenario(IEDS, SECONDS) + faults)
    vary = f"faults.0.probability={','.join(LOSSES)}"
    command = [*GOOSESIM, "sweep", "lossy.yaml", "--runs", RUNS, "--vary", vary, "--quiet"]
    total, seconds = RUNS * len(LOSSES), {}
    for jobs in (1, 2):
        taken = seconds[jobs] = cost(*command, "--jobs", jobs, "--json", f"{jobs}.json").seconds
        yield Figure(
            f"{total:,} runs of {IEDS} IEDs for {SECONDS} s, `--jobs {jobs}`",
            f"{taken:.2f} s: {total / taken:,.0f} runs a second",
        )
    if Path("1.json").read_bytes() != Path("2.json").read_bytes():
        raise RuntimeError("the two sweeps gave different results")
    ratio = seconds[1] / seconds[2]
    yield Figure(
        f"Two cores over one ({usable_cores()} available)",
        f"{ratio:.2f} times as fast, with identical results",
        f"{TARGET} times",
        ratio >= TARGET,
    )

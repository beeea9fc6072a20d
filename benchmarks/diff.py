"""Comparing two large SCD files: those of the `scl` benchmark, with a few changes in the second."""

from collections.abc import Iterator
from pathlib import Path

from benchmarks._harness import GOOSESIM, Figure, cost
from benchmarks.scl import generate, station

IEDS = 500


def revised() -> Iterator[str]:
    """Every type has a new id, and one data set loses a member but keeps its confRev."""
    lines = (line.replace("SPS_", "Single_").replace("GGIO_", "Points_") for line in station(IEDS))
    for line in lines:
        if line.startswith("<FCDA"):
            break
        yield line
    yield from lines


def measure() -> Iterator[Figure]:
    old, new = generate(IEDS, Path("old.scd")), Path("new.scd")
    with new.open("w") as file:
        file.writelines(f"{line}\n" for line in revised())
    run = cost(*GOOSESIM, "diff", old, new, status=1)
    assert all(words in run.output for words in ("conf_rev_unchanged", "source_lost", "3 changes"))
    yield Figure(
        f"diff of two SCDs of {IEDS} IEDs and {new.stat().st_size / 1e6:.0f} MB each",
        f"{run.seconds:.1f} s, {run.megabytes:.0f} MB",
    )

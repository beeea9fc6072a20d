"""The proofs of the power train."""

import json
from collections.abc import Iterator
from pathlib import Path

from benchmarks._harness import GOOSESIM, Figure, cost


def proof(name: str, status: int = 0, limit: float | None = 30) -> Figure:
    """Times `verify --losses 2` on a bundled scenario."""
    run = cost(*GOOSESIM, "verify", name, "--losses", 2, "--json", "proof.json", status=status)
    states = json.loads(Path("proof.json").read_text())["states"]
    measured = f"{states:,} states in {run.seconds:.1f} s, {run.megabytes:.0f} MB"
    target = (f"under {limit} s", run.seconds < limit) if limit else ()
    return Figure(f"`verify {name} --losses 2`", measured, *target)


def measure() -> Iterator[Figure]:
    yield proof("aeromovel/power_train")
    yield proof("aeromovel/power_train_lost_stream", limit=None)
    yield proof("aeromovel/power_train_naive", status=1, limit=None)

"""The two proofs about the platform screen doors, under any obstructions and two lost frames."""

import json
from collections.abc import Iterator
from pathlib import Path

from benchmarks._harness import GOOSESIM, Figure, cost

LIMIT = 30


def measure() -> Iterator[Figure]:
    for scenario, status, violations in (("doors/station", 0, 0), ("doors/station_original", 1, 2)):
        command = [*GOOSESIM, "verify", scenario, "--losses", 2, "--json", "proof.json"]
        seconds = cost(*command, status=status).seconds
        proof = json.loads(Path("proof.json").read_text())
        violated = sum(found["verdict"] == "violated" for found in proof["expectations"])
        yield Figure(
            f"verify {scenario} --losses 2",
            f"{proof['states']:,} states in {seconds:.1f} s, {violated} violated",
            f"under {LIMIT} s",
            seconds < LIMIT and violated == violations,
        )

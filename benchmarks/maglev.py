"""The proofs about the maglev handover, with two frames lost in a row."""

import json
from collections.abc import Iterator
from pathlib import Path

from benchmarks._harness import GOOSESIM, Figure, cost

LIMIT = 30
PROOFS = ("maglev/handover", "maglev/handover --set districts=4", "maglev/link_lost")


def measure() -> Iterator[Figure]:
    for arguments in PROOFS:
        command = [*GOOSESIM, "verify", *arguments.split(), "--losses", 2, "--json", "proof.json"]
        seconds = cost(*command).seconds
        proof = json.loads(Path("proof.json").read_text())
        proved = f"{len(proof['expectations'])} properties proved"
        yield Figure(
            f"verify {arguments} --losses 2",
            f"{proof['states']:,} states in {seconds:.1f} s, {proved}",
            f"under {LIMIT} s",
            seconds < LIMIT,
        )

"""The proofs of the bundled systems, with two frames lost in a row."""

import json
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from benchmarks._harness import GOOSESIM, Figure, cost

LIMIT = 30
EXIT_STATUS = {
    "aeromovel/power_train": 0,
    "aeromovel/power_train_lost_stream": 0,
    "aeromovel/power_train_naive": 1,
    "doors/station": 0,
    "doors/station_original": 1,
    "maglev/handover": 0,
    "maglev/link_lost": 0,
}


def measure() -> Iterator[Figure]:
    for name, status in EXIT_STATUS.items():
        run = cost(*GOOSESIM, "verify", name, "--losses", 2, "--json", "proof.json", status=status)
        proof = json.loads(Path("proof.json").read_text())
        counts = Counter(judgement["verdict"] for judgement in proof["expectations"])
        verdicts = ", ".join(f"{count} `{verdict}`" for verdict, count in sorted(counts.items()))
        measured = f"{proof['states']:,} states in {run.seconds:.1f} s and {run.megabytes:.0f} MB"
        yield Figure(
            f"`{name}`", f"{measured}: {verdicts}", f"under {LIMIT} s", run.seconds < LIMIT
        )

"""The proofs of the bundled systems, and of schemes the size of a station.

If GOOSESIM_BASELINE names a checkout of another version, the two prove the power train in turn.
"""

import json
import os
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from benchmarks._harness import GOOSESIM, ROOT, Figure, cost, costs_in_turn
from plant.units import format_duration

CASES = ROOT / "tests" / "data" / "proofs"
NODES = ("--nodes", CASES / "environment.py")
EXIT_STATUS = {
    "aeromovel/power_train": 0,
    "aeromovel/power_train_lost_stream": 0,
    "aeromovel/power_train_naive": 1,
    "doors/station": 0,
    "doors/station_original": 1,
    "maglev/handover": 0,
    "maglev/link_lost": 0,
}
SCHEMES: dict[str, tuple[int, str, *tuple[object, ...]]] = {
    "Interlocking, 12 bays": (2, "interlock.yaml", "--set=n=12", *NODES),
    "Interlocking in both directions, 12 bays": (2, "earthing.yaml", "--set=n=12", *NODES),
    "Breaker failure, 16 bays": (2, "breaker_failure.yaml", "--set=n=16"),
    "Breaker failure, 3 bays, no grace": (1, "breaker_failure.yaml", "--set=n=3", "--set=grace=0s"),
    "The power train's safety properties, no grace": (1, "power_train_no_grace.yaml"),
    "The least delay of a busbar's fast stage, from 1 ms up": (
        *(2, "busbar.yaml", *NODES),
        *("--find=delay=1ms..40ms", "--step=1ms"),
    ),
}


def proof(what: str, losses: int, *arguments: object, status: int = 0) -> Figure:
    command = [*GOOSESIM, "verify", *arguments, "--losses", losses, "--json", "proof.json"]
    run, result = cost(*command, status=status), json.loads(Path("proof.json").read_text())
    counts = Counter(judgement["verdict"] for judgement in result["expectations"])
    said = [f"{count} `{verdict}`" for verdict, count in sorted(counts.items())]
    if result["found"]:
        said.append(f"found {result['found']['value']}")
    elif len(result["expectations"]) == 1 and (bound := result["expectations"][0]["bound_ns"]):
        said.append(f"never later than {format_duration(bound)}")
    measured = f"{result['states']:,} states in {run.seconds:.1f} s and {run.megabytes:.0f} MB"
    return Figure(f"{what}, `--losses {losses}`", f"{measured}: {', '.join(said)}")


def side_by_side(baseline: Path) -> Figure:
    arguments = ["verify", "aeromovel/power_train", "--losses", 2]
    other = ["env", f"PYTHONPATH={baseline}", sys.executable, "-P", "-m", "goosesim"]
    ours, theirs = costs_in_turn([[*GOOSESIM, *arguments], [*other, *arguments]], repeats=3)
    times = f"{ours.seconds:.1f} s against {theirs.seconds:.1f} s"
    return Figure(
        "`aeromovel/power_train`, `--losses 2`, in turn with the baseline",
        f"{times}: {theirs.seconds / ours.seconds:.1f} times as fast",
    )


def measure() -> Iterator[Figure]:
    for name, status in EXIT_STATUS.items():
        yield proof(f"`{name}`", 2, name, status=status)
    for what, (losses, file, *options) in SCHEMES.items():
        yield proof(what, losses, CASES / file, *options)
    if baseline := os.environ.get("GOOSESIM_BASELINE"):
        yield side_by_side(Path(baseline))

"""The proofs with stand-ins: two trains on a line, the whole Aeromovel block, and CBTC.

Each is one whole command, with its test runs. A counterexample is then replayed on the real parts.
"""

import json
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import goosesim
from benchmarks._harness import GOOSESIM, Figure, cost

GAP_RUNS = 60
# Each proof's arguments, and its exit status.
PROOFS = {
    ("line/two_trains",): 0,
    ("line/two_trains", "--set", "check_entry=false"): 1,
    ("line/two_trains", "--set", "check_turn_back=false"): 1,
    ("aeromovel/block_proof",): 0,
    ("cbtc/interlock_proof",): 0,
}


def proofs() -> Iterator[Figure]:
    for arguments, status in PROOFS.items():
        outputs = "--json", "proof.json", "--counterexample", "found.yaml"
        run = cost(*GOOSESIM, "verify", *arguments, *outputs, status=status, repeats=1)
        if status:
            cost(*GOOSESIM, "run", "found.yaml", status=1, repeats=1)
        proof = json.loads(Path("proof.json").read_text())
        verdicts = _counts([judgement["verdict"] for judgement in proof["expectations"]])
        stand_ins = _counts([stand_in["status"] for stand_in in proof["stand_ins"]])
        measured = f"{proof['states']:,} states in {run.seconds:.1f} s and {run.megabytes:.0f} MB"
        yield Figure(
            f"`{' '.join(arguments)}`",
            f"{measured}: {verdicts}; stand-ins: {stand_ins}",
        )


def least_gap() -> Figure:
    scenario = goosesim.load("line/least_gap")
    results = [scenario.run(seed=seed) for seed in range(GAP_RUNS)]
    gaps = [result.values["plant/TRACK.least_gap"] for result in results]
    within = sum(result.passed for result in results)
    return Figure(
        f"`line/least_gap`, {GAP_RUNS} seeds",
        f"{min(gaps):.3f} m to {max(gaps):.3f} m; {within} are within the closed form's bounds",
    )


def _counts(words: list[str]) -> str:
    return ", ".join(f"{count} `{word}`" for word, count in sorted(Counter(words).items()))


def measure() -> Iterator[Figure]:
    yield from proofs()
    yield least_gap()

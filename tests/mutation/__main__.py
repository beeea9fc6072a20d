"""Changes the controllers in one small way at a time, and lists the changes that nothing notices.

The only judges are the bundled scenarios and their proofs. A mutant is killed when a judge's exit
status changes. It needs `fork`, so it does not run on Windows.
"""

import argparse
import gc
import json
import os
import sys
from collections import Counter
from fnmatch import fnmatch
from pathlib import Path

import goosesim
from goosesim.loading.systems import load_system
from goosesim.model.catalogue import built_in
from tests.mutation.judges import Judge, is_near
from tests.mutation.mutants import mutants_of

ROOT = Path(__file__).resolve().parents[2]
SURVIVED = "survived"


def judges_of(files, patterns, slowest_proof):
    """Cheapest first."""
    judges = []
    for name in (n for n in goosesim.examples() if any(fnmatch(n, p) for p in patterns)):
        system, _ = load_system(name, [], {})
        if any(is_near(type(node.machine), files) for node in system.nodes):
            for judge, limit in (Judge(name, False), 0), (Judge(name, True), slowest_proof):
                if (limit or not judge.proves) and judge.record(files, limit):
                    print(f"judge: {judge}, {judge.seconds:.1f} s", file=sys.stderr)
                    judges.append(judge)
    return sorted(judges, key=lambda judge: judge.seconds)


def fate(mutant, judges):
    """Found in a process of its own, which starts with all that this one has loaded."""
    reading, writing = os.pipe()
    if not (child := os.fork()):
        try:
            os.write(writing, _fate_here(mutant, judges).encode())
        finally:
            os._exit(0)
    os.close(writing)
    with os.fdopen(reading) as pipe:
        outcome = pipe.read()
    os.waitpid(child, 0)
    if not outcome:
        sys.exit(f"the judging of this mutant broke down:\n{mutant}")
    return outcome


def _fate_here(mutant, judges):
    function = mutant.function
    key = function.__module__, function.__qualname__
    # A scenario that fails on purpose judges only the flawed code that it is there to show.
    sound = [judge for judge in judges if judge.passed]
    mutant.apply()
    for judge in sound if any(key in judge.reactions for judge in sound) else judges:
        if objection := judge.objection(function):
            return f"{objection}: {judge}"
    return SURVIVED


def main():
    parser = argparse.ArgumentParser(prog="python -m tests.mutation", description=__doc__)
    parser.add_argument("paths", nargs="*", default=["logical_nodes"], help="files or folders")
    parser.add_argument(
        "--slowest-proof", type=float, default=60, help="CPU seconds; 0 leaves out all proofs"
    )
    parser.add_argument("--judges", nargs="+", default=["*"], help="scenarios, as in doors/*")
    parser.add_argument("--results", type=Path, default=ROOT / "out" / "mutants.json")
    parser.add_argument("--again", action="store_true", help="skip what --results has as killed")
    options = parser.parse_args()
    paths = [Path(path).resolve() for path in options.paths]
    for path in paths:
        if not path.exists() or not path.is_relative_to(ROOT / "logical_nodes"):
            parser.error(f"{path} is no file or folder in logical_nodes")
    files = [
        f for path in paths for f in ([path] if path.is_file() else sorted(path.rglob("*.py")))
    ]
    files = [file for file in files if "stand_in" not in file.name]  # they control nothing

    built_in()  # imports them all
    known = json.loads(options.results.read_text()) if options.results.exists() else {}
    options.results.parent.mkdir(parents=True, exist_ok=True)
    totals = Counter()
    for folder in dict.fromkeys(file.parent for file in files):
        here = [file for file in files if file.parent == folder]
        mutants = {file: list(mutants_of(file, ROOT)) for file in here}
        judges = judges_of(here, options.judges, options.slowest_proof)
        gc.freeze()  # or each child's collector would copy all the recordings
        for file in filter(mutants.get, here):
            for mutant in mutants[file]:
                if not options.again or known.get(mutant.key, SURVIVED) == SURVIVED:
                    known[mutant.key] = fate(mutant, judges)
                    options.results.write_text(json.dumps(known, indent=0))
                if known[mutant.key] == SURVIVED:
                    print(mutant, flush=True)
            counts = Counter(known[mutant.key].partition(":")[0] for mutant in mutants[file])
            print(f"== {file.relative_to(ROOT)}: {_summary(counts)}\n", flush=True)
            totals += counts
        gc.unfreeze()
    print(f"== {_summary(totals)}")


def _summary(counts):
    return (
        f"{counts.total()} mutants: {counts['expectation']} fail an expectation, "
        f"{counts['error']} raise an error, {counts['endless']} never end, "
        f"{counts[SURVIVED]} survive"
    )


if __name__ == "__main__":
    main()

"""Runs the benchmarks and prints the table of docs/performance.md.

usage: python -m benchmarks [NAME ...]
"""

import contextlib
import importlib
import pkgutil
import subprocess
import sys
import tempfile

import benchmarks
from benchmarks._harness import ENVIRONMENT

NAMES = [m.name for m in pkgutil.iter_modules(benchmarks.__path__) if not m.name.startswith("_")]


def measure(name: str) -> None:
    module = importlib.import_module(f"benchmarks.{name}")
    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
        for figure in module.measure():
            print(f"| {name} | {figure.what} | {figure.measured} |", flush=True)


def main(names: list[str]) -> None:
    if unknown := set(names) - set(NAMES):
        sys.exit(f"unknown benchmark {', '.join(unknown)}: use {', '.join(NAMES)}")
    print("| Benchmark | What | Measured |\n|---|---|---|", flush=True)
    for name in names or NAMES:
        # Each has its own process: a child's peak memory starts from its parent's.
        code = f"from benchmarks.__main__ import measure; measure({name!r})"
        subprocess.run([sys.executable, "-c", code], check=True, env=ENVIRONMENT)


if __name__ == "__main__":
    main(sys.argv[1:])

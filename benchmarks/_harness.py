"""Timing whole processes."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
GOOSESIM = [sys.executable, "-m", "goosesim"]
# An installed package has its byte code compiled, so do not time the compiler.
ENVIRONMENT = os.environ | {"PYTHONPATH": str(ROOT), "PYTHONDONTWRITEBYTECODE": ""}


@dataclass(frozen=True)
class Figure:
    what: str
    measured: str


@dataclass(frozen=True)
class Cost:
    seconds: float
    megabytes: float  # peak resident memory
    output: str


def cost(*command: object, repeats: int = 3, status: int = 0) -> Cost:
    """The median run of a command, by wall-clock time. It must exit with `status`."""
    return costs_in_turn([command], repeats, status)[0]


def costs_in_turn(
    commands: Sequence[Sequence[object]], repeats: int, status: int = 0
) -> list[Cost]:
    """The median run of each. They take turns, so that a slow spell of the machine is shared."""
    rounds = [[_once(command, status) for command in commands] for _ in range(repeats)]
    each = (sorted(runs, key=lambda run: run.seconds) for runs in zip(*rounds, strict=True))
    return [runs[len(runs) // 2] for runs in each]


def _once(command: Sequence[object], status: int) -> Cost:
    with tempfile.TemporaryFile("w+") as output:
        began = time.perf_counter()
        process = subprocess.Popen(
            [str(word) for word in command],
            stdout=output,
            stderr=subprocess.STDOUT,
            env=ENVIRONMENT,
        )
        _, ending, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - began
        process.returncode = os.waitstatus_to_exitcode(ending)
        output.seek(0)
        text = output.read()
    if process.returncode != status:
        raise RuntimeError(f"{command} exited with {process.returncode}:\n{text[-2000:]}")
    return Cost(seconds, usage.ru_maxrss * 1024 / 1e6, text)

"""Timing whole processes."""

import os
import subprocess
import sys
import tempfile
import time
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
    target: str = ""
    met: bool | None = None


@dataclass(frozen=True)
class Cost:
    seconds: float
    megabytes: float  # peak resident memory
    output: str


def cost(*command: object, repeats: int = 3, status: int = 0) -> Cost:
    """The median run of a command, by wall-clock time. It must exit with `status`."""
    runs = sorted((_once(command, status) for _ in range(repeats)), key=lambda run: run.seconds)
    return runs[len(runs) // 2]


def _once(command: tuple[object, ...], status: int) -> Cost:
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

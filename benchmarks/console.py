"""The console at a pseudo-terminal: frames' lateness, the answer to a key, and memory.

The stations are those of `station`, in a terminal of 160 by 50. Lateness needs root: it is the
run's own figure on a veth pair, while ten keys or commands a second move, search and toggle.
A key is timed from its being written until what it causes has been drawn. Memory is the resident
size of the screen's process and the run's, while virtual time runs as fast as it can. That
station is small, so that hours pass, and the waveforms and the list of events fill up.
"""

import json
import subprocess
import time
from collections.abc import Iterator
from itertools import cycle
from pathlib import Path

import psutil

from benchmarks._harness import GOOSESIM, Figure
from benchmarks.station import scenario
from tests.support.namespaces import NoNamespacesError, veth_pair
from tests.support.terminal import Terminal

SIZE = (160, 50)
DOWN, UP, HOME, RIGHT, CLEAR, QUIT = "\x1b[B", "\x1b[A", "\x1b[H", "\x1b[C", "\x15", "\x11"
WIRE_SECONDS = 15
ROUNDS = 20
MEMORY_LOOKS, LOOK_SECONDS = 4, 15


def lateness_figure(what: str, path: str) -> Figure:
    live = json.loads(Path(path).read_text())["live"]
    late = live["lateness_ns"]
    measured = ", ".join(f"{name} {late[name] / 1e6:.3f} ms" for name in ("median", "p99", "max"))
    return Figure(f"Lateness of {live['sent']:,} frames of 50 IEDs, {what}", measured)


def lateness() -> Iterator[Figure]:
    with veth_pair() as (near, _):
        options = ["50.yaml", "--interface", near.interface]
        command = [*GOOSESIM, "console", *options, "--json", "open.json"]
        with Terminal(*command, end=near, size=SIZE) as terminal:
            terminal.wait_for("simulation flag ON")
            terminal.send("watch IED1*Ind1.stVal\r", until="s across")
            keys = cycle(
                [DOWN, DOWN, RIGHT, "/ind", "1", CLEAR, "toggle IED7LD0/GGIO1.Ind2.stVal\r"]
            )
            for _ in range(10 * WIRE_SECONDS):
                terminal.send(next(keys))
                time.sleep(0.1)
            terminal.send(QUIT)
            terminal.process.wait()
        yield lateness_figure("with the console in use", "open.json")
        options += ["--duration", f"{WIRE_SECONDS}s", "--quiet", "--json", "plain.json"]
        near.start(*GOOSESIM, "run", *options, stderr=subprocess.DEVNULL).wait()
        yield lateness_figure("with `run --quiet`", "plain.json")


def keys() -> Iterator[Figure]:
    times: dict[str, list[float]] = {}

    def timed(what: str, key: str, shown: str) -> None:
        time.sleep(0.07)
        times.setdefault(what, []).append(terminal.send(key, until=shown))

    with Terminal(*GOOSESIM, "console", "500.yaml", size=SIZE) as terminal:
        terminal.wait_for("RUNNING")
        terminal.wait_for("stVal = true")  # the IEDs have begun to change
        terminal.send(HOME + "\x1b[D", until="IED0 is simulated")
        for number in range(1, ROUNDS + 1):
            timed("An arrow", DOWN, f"IED{number} is simulated")
        for number in range(ROUNDS):
            ref = f"IED{100 + number}LD0/GGIO1.Ind2.stVal"
            terminal.send("/", until="/ ")
            timed("A search's first letter, which fits every signal", "i", "Station /i")
            terminal.send(f"{CLEAR}toggle", until="Flip a BOOLEAN")
            timed("A completion", " ", "more ↓")
            terminal.send(ref, until=f"toggle {ref}")
            timed("A command, until the run's answer", "\r", f"{ref} = true")
        terminal.send(QUIT)
        terminal.process.wait()
    for what, seconds in times.items():
        seconds.sort()
        measured = (
            f"median {seconds[len(seconds) // 2] * 1e3:.0f} ms, max {seconds[-1] * 1e3:.0f} ms"
        )
        yield Figure(f"{what}, while 500 IEDs run", measured)


def memory() -> Iterator[Figure]:
    command = [*GOOSESIM, "console", "5.yaml", "--pace", "max", "--json", "long.json"]
    with Terminal(*command, "--duration", "100h", size=SIZE) as terminal:
        terminal.wait_for("RUNNING")
        terminal.send("watch IED*Ind1.stVal\r", until="s across")
        screen, sizes = psutil.Process(terminal.process.pid), []
        for _ in range(MEMORY_LOOKS):
            time.sleep(LOOK_SECONDS)
            sizes.append(sum(p.memory_info().rss for p in (screen, *screen.children())) / 1e6)
        terminal.send(QUIT)
        terminal.process.wait()
    result = json.loads(Path("long.json").read_text())
    length = f"{result['duration_ns'] / 3.6e12:.1f} virtual hours and {result['frames']:,} frames"
    what = f"Memory every {LOOK_SECONDS} s, over {length} of 5 IEDs"
    yield Figure(what, f"{', '.join(f'{size:.1f}' for size in sizes)} MB")


def measure() -> Iterator[Figure]:
    for count in (5, 50, 500):
        Path(f"{count}.yaml").write_text(scenario(count, 3600))
    try:
        yield from lateness()
    except NoNamespacesError as error:
        yield Figure("A real wire", f"not run: {error}")
    yield from keys()
    yield from memory()

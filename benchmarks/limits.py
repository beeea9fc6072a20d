"""Files at the limits of size: each must be run or refused within 1 GB."""

from collections.abc import Callable, Iterator
from pathlib import Path

from benchmarks._harness import GOOSESIM, Figure, cost

DEVICE = "duration: 10 ms\nieds:\n- name: A\n  ldevices:\n  - inst: L\n"
PUBLISHER = DEVICE + (
    "    nodes: [{name: G1, data: {x: BOOLEAN}}]\n"
    "    datasets: [{name: d, members: [G1.x]}]\n"
    "    gse_controls:\n"
    "    - {name: g, dataset: d}\n"
)


def lines(template: str, count: int) -> str:
    return "".join(template.replace("#", str(number)) + "\n" for number in range(count))


def takers(count: int) -> str:
    return PUBLISHER + lines("- {name: B#, subscribes: [AL/LLN0$GO$g]}", count)


# Those that run are as large as the estimate of memory allows, to within a tenth.
RUN: dict[str, Callable[[], str]] = {
    "timeline entries": lambda: (
        f"{PUBLISHER}timeline:\n" + lines("- {at: #us, set: {AL/G1.x: true}}", 175_000)
    ),
    "streams": lambda: PUBLISHER + lines("    - {name: g#, dataset: d}", 85_000),
    "subscribers": lambda: takers(75_000),
    "machines": lambda: f"{DEVICE}    nodes:\n" + lines("    - {name: X#, type: breaker}", 175_000),
    "attributes": lambda: (
        f"{DEVICE}    nodes:\n"
        + lines("    - {name: G#, data: {a: {type: BOOLEAN, count: 1000}}}", 1990)
    ),
    "faults at every receiver": lambda: (
        takers(1000) + "faults:\n" + lines("- {kind: loss, probability: 0.1}", 180)
    ),
}
REFUSED: dict[str, Callable[[], str]] = {
    "three million scalars": lambda: f"ieds: [{'a,' * 3_000_000}]",
    "three million scalars in short lists": lambda: "ieds: [" + f"[{'a,' * 1000}]," * 3000 + "]",
    "a million errors": lambda: (
        "ieds:\n" + lines(f"- {{name: A#, subscribes: [{'[],' * 1000}]}}", 1000)
    ),
}


def measure() -> Iterator[Figure]:
    for verb, files, status in (("Running the most", RUN, 0), ("Refusing", REFUSED, 2)):
        for what, make in files.items():
            Path("large.yaml").write_text(make())
            used = cost(*GOOSESIM, "run", "large.yaml", "--quiet", repeats=1, status=status)
            measured = f"{used.seconds:.1f} s, {used.megabytes:.0f} MB"
            yield Figure(f"{verb} {what}", measured)

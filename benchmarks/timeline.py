"""Loading a timeline from CSV, as a spreadsheet with decimal commas saves a recording."""

import math
import sys
from collections.abc import Iterator
from pathlib import Path

from benchmarks._harness import GOOSESIM, Figure, cost

SCENARIO = """
duration: 10 min
ieds:
  - name: PROT
    ldevices:
      - inst: LD0
        nodes:
          - {name: MMXU1, data: {Hz.mag.f: FLOAT32, TotW.mag.f: FLOAT32}}
          - {name: PTRC1, data: {Tr.general: BOOLEAN}}
        datasets: [{name: ds, members: [MMXU1.Hz.mag.f, MMXU1.TotW.mag.f, PTRC1.Tr.general]}]
        gse_controls: [{name: gcb, dataset: ds}]
timeline: [{csv: recording.csv}]
"""
HEADER = "time (s);PROTLD0/MMXU1.Hz.mag.f;PROTLD0/MMXU1.TotW.mag.f;PROTLD0/PTRC1.Tr.general\r\n"
LOAD = (
    "import time, goosesim; load = goosesim.load; began = time.perf_counter(); "
    "load('recorded.yaml'); print(time.perf_counter() - began)"
)


def generate(rows: int) -> None:
    lines = (
        f"{n / 1000:.3f};{50 + math.sin(n):.6f};{n * 1.7:.2f};{'TRUE' if n % 7 else 'FALSE'}\r\n"
        for n in range(rows)
    )
    text = "A recording\r\n\r\n" + HEADER + "".join(lines).replace(".", ",")
    Path("recording.csv").write_text(text, encoding="utf-8-sig", newline="")
    Path("recorded.yaml").write_text(SCENARIO)


def measure() -> Iterator[Figure]:
    per_row = {}
    for rows in (50_000, 200_000, 100_000):
        generate(rows)
        run = cost(sys.executable, "-c", LOAD)
        per_row[rows] = float(run.output) / rows
    measured = f"{run.seconds:.1f} s, {run.megabytes:.0f} MB"
    yield Figure("Loading 100,000 rows of three signals", measured)
    growth = per_row[200_000] / per_row[50_000]
    yield Figure("Cost of a row, 200,000 over 50,000", f"{growth:.2f}")
    run = cost(*GOOSESIM, "run", "recorded.yaml", "--quiet", repeats=1)
    yield Figure("Loading and running them", f"{run.seconds:.1f} s, {run.megabytes:.0f} MB")

"""The report of a run of a million frames: its size, and how soon Chromium has drawn it."""

import shutil
import time
from collections.abc import Iterator
from pathlib import Path

from benchmarks._harness import GOOSESIM, Figure, cost
from benchmarks.station import scenario


def seconds_to_draw(page: Path, chromium: str) -> float:
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        quiet = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
        tab = playwright.chromium.launch(executable_path=chromium, args=quiet).new_page()
        began = time.perf_counter()
        tab.goto(page.resolve().as_uri())
        tab.wait_for_selector("body[data-ready]")
        return time.perf_counter() - began


def measure() -> Iterator[Figure]:
    Path("station.yaml").write_text(scenario(100, 1112))
    run = cost(*GOOSESIM, "run", "station.yaml", "--report", "page.html", repeats=1)
    frames = run.output.splitlines()[1].split()[0]
    size = Path("page.html").stat().st_size / 1e6
    measured = f"{size:.1f} MB, made in {run.seconds:.0f} s and {run.megabytes:.0f} MB"
    yield Figure(f"The page of {frames} frames", measured)
    if chromium := shutil.which("chromium"):
        yield Figure("Chromium draws it", f"{seconds_to_draw(Path('page.html'), chromium):.1f} s")

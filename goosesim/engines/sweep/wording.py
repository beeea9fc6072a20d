"""A sweep's figures in words, for the terminal and for its report."""

import math
from collections.abc import Callable

from goosesim.engines.sweep.result import Sweep
from goosesim.engines.sweep.totals import ExpectationTally
from goosesim.wording import counted


def extent(sweep: Sweep) -> str:
    if sweep.interrupted:
        return f"Interrupted after {sweep.runs:,} of {counted(sweep.planned_runs, 'run')}"
    seeds = sweep.points[0].seeds
    which = f"seeds {seeds[0]} to {seeds[-1]}" if len(seeds) > 1 else f"seed {seeds[0]}"
    if any(point.seeds != seeds for point in sweep.points):
        which = counted(len(seeds), "seed")
    where = f" at each of {len(sweep.points):,} points" if len(sweep.points) > 1 else ""
    return f"{counted(sweep.runs, 'run')}: {which}{where}"


def show_rate(expectation: ExpectationTally) -> tuple[str, str]:
    """With digits enough that one failure shows, and the interval rounded outwards."""
    rate, interval = expectation.pass_rate, expectation.interval
    if rate is None or interval is None:
        return "-", "-"
    digits = max(len(str(expectation.exercised - 1)) - 2, 1)

    def percent(share: float, rounded: Callable[[float], int]) -> str:
        return f"{rounded(share * 10 ** (digits + 2)) / 10**digits:.{digits}f}"

    low, high = percent(interval[0], math.floor), percent(interval[1], math.ceil)
    return f"{percent(rate, round)}%", f"{low} to {high}%"

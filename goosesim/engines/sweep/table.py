"""A sweep as CSV: a row for each expectation at each point."""

from collections.abc import Iterator
from typing import BinaryIO

from goosesim.engines.sweep.result import Point, Sweep
from goosesim.outputs import spreadsheet

_MOST_SEEDS = 100  # a spreadsheet's cell has a limit
_TIMES = ("min", "median", "p99", "max")
_VERDICT = (
    *("expectation", "passed", "failed", "unexercised"),
    *("pass_rate", "interval_low", "interval_high", "failing_seeds"),
)


def write_csv(file: BinaryIO, sweep: Sweep) -> None:
    columns = ["runs", *_VERDICT, *(f"transfer_{name}_ns" for name in _TIMES)]
    columns += ["response_count", *(f"response_{name}_ns" for name in _TIMES)]
    # A parameter may have the name of one of our columns.
    paths = [f"params.{path}" if path in columns else path for path in sweep.points[0].settings]
    rows = (row for point in sweep.points for row in _rows(point))
    spreadsheet.write_csv(file, [*paths, *columns], rows)


def _rows(point: Point) -> Iterator[list[object]]:
    times = point.tally.transfer().to_json() or {}
    settings = [spreadsheet.Typed(v) if isinstance(v, str) else v for v in point.settings.values()]
    verdicts: list[tuple[object, ...]] = [
        (
            *(e.name, e.passed, e.failed, e.unexercised),
            *(e.pass_rate, *(e.interval or (None, None))),
            " ".join(map(str, e.failing_seeds[:_MOST_SEEDS])),
        )
        for e in point.tally.expectations
    ]
    responses = [e.response_ns or {} for e in point.tally.expectations]
    for verdict, response in zip(
        verdicts or [(None,) * len(_VERDICT)], responses or [{}], strict=True
    ):
        figures = *map(times.get, _TIMES), *map(response.get, ("count", *_TIMES))
        yield [*settings, point.tally.runs, *verdict, *figures]

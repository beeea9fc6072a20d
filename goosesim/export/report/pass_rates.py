"""A sweep's pass rates, against the setting that it varies."""

import math
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from goosesim.engines.sweep.result import Point
from goosesim.engines.sweep.totals import ExpectationTally
from goosesim.export.report.page import Html, Page, note
from goosesim.export.report.plots import PALETTE, axis, figure, key, label
from goosesim.wording import counted
from plant.units import parse_duration

_LOG_RATIO = 100  # from the least value to the greatest
_MOST_TICKS = 10

_Series = list[tuple[str, ExpectationTally]]  # each point's value on the axis, and its figures


class _Scale(NamedTuple):
    """Where each value of a setting stands on a numeric axis."""

    path: str
    places: dict[str, float]
    unit: str = ""


def rates_chart(page: Page, points: Sequence[Point]) -> list[Html]:
    """The setting with most numbers gives the axis, and any others give each a line."""
    scales = (_scale(path, {p.settings[path] for p in points}) for path in points[0].settings)
    scale = max(filter(None, scales), key=lambda scale: len(scale.places), default=None)
    series: dict[str, _Series] = {}
    for point in points:
        for tally in (tally for tally in point.tally.expectations if tally.exercised):
            if scale:
                others = [f"{k}={v}" for k, v in point.settings.items() if k != scale.path]
                name, where = ", ".join([tally.name, *others]), point.settings[scale.path]
            else:
                name = tally.name if point.settings else ""
                where = ", ".join(point.settings.values()) or tally.name
            series.setdefault(name, []).append((where, tally))
    failing_first = sorted(series, key=lambda name: -sum(t.failed for _, t in series[name]))
    names = failing_first[: len(PALETTE)]
    varied = axis(label(", ".join(points[0].settings)), type="category", automargin=True)
    drawn = figure(
        [_trace(name, series[name], scale) for name in names],
        320,
        xaxis=_numeric_axis(scale) if scale else varied,
        yaxis=axis("Runs passed (%)"),
        showlegend=False,
    )
    parts = [key("", zip(filter(None, names), PALETTE, strict=False), "curve"), page.chart(drawn)]
    if left := len(series) - len(names):
        parts.append(note(f"The verdicts have {counted(left, 'more line')}, which fail no more."))
    return parts


def _scale(path: str, values: Iterable[str]) -> _Scale | None:
    """None unless there are several values, and all are numbers or all are durations."""
    listed = list(values)
    try:
        scale = _Scale(path, {value: float(value) for value in listed})
    except ValueError:
        try:
            times = {value: parse_duration(value) for value in listed}
        except ValueError:
            return None
        unit, size = ("s", 1e9) if max(times.values()) >= 10**10 else ("ms", 1e6)
        scale = _Scale(path, {value: ns / size for value, ns in times.items()}, unit)
    is_usable = len(listed) > 1 and all(map(math.isfinite, scale.places.values()))
    return scale if is_usable else None


def _numeric_axis(scale: _Scale) -> dict[str, Any]:
    places = sorted(scale.places.values())
    title = label(scale.path + f" ({scale.unit})" * bool(scale.unit))
    # Values that grow by factors would crowd at the left of an even scale.
    grows = 0 < _LOG_RATIO * places[0] <= places[-1] and places[len(places) // 2] < places[-1] / 4
    if not grows:
        return axis(title, type="linear", exponentformat="none")
    ticks = {"tickvals": places, "ticktext": [f"{place:g}" for place in places]}
    return axis(f"{title}, logarithmic", type="log", **ticks if len(places) <= _MOST_TICKS else {})


def _trace(name: str, found: _Series, scale: _Scale | None) -> dict[str, Any]:
    if scale:
        found = sorted(found, key=lambda pair: scale.places[pair[0]])
    rates = [(100 * (tally.pass_rate or 0), tally.interval or (0, 0)) for _, tally in found]
    bars = {
        "array": [100 * high - rate for rate, (_, high) in rates],
        "arrayminus": [rate - 100 * low for rate, (low, _) in rates],
    }
    return {
        "x": [scale.places[where] if scale else label(where, 60) for where, _ in found],
        "y": [rate for rate, _ in rates],
        "error_y": bars,
        "name": label(name, 80),
        "mode": "lines+markers" if scale else "markers",
        "marker": {"size": 8},
        "hovertemplate": "%{y:.4~r}% at %{x}",
    }

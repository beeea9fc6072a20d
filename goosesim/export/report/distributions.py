"""Charts of gaps, transfer times and response times."""

import math
from collections.abc import Mapping, Sequence
from itertools import accumulate
from typing import Any, NamedTuple

from goose.control_block import Curve
from goosesim.engines.simulation.result import Verdict
from goosesim.engines.simulation.transfer_times import TransferTimes
from goosesim.engines.sweep.result import Point
from goosesim.engines.sweep.totals import ExpectationTally
from goosesim.export.report.page import Figure, Html, Page, note, table, tag
from goosesim.export.report.plots import (
    BLUE,
    GREEN,
    GREY,
    PALETTE,
    RED,
    axis,
    figure,
    key,
    label,
    rule,
)
from goosesim.export.report.signals import Counters
from goosesim.format.keys.expectations import TRANSFER_CLASSES
from goosesim.wording import counted, rounded_time, show_time, some

_MOST_CURVES = 8
_MOST_STEPS = 400
_FIGURES = (">Min", ">Median", ">p99", ">Max")
_RESPONSE_NOTE = (
    "From the trigger to the response, in time or late. One that never came is left out."
)


class _Kind(NamedTuple):
    time: str
    counted: str
    classes: Mapping[str, int]  # limits that have names


_TRANSFERS = _Kind("Transfer time", "States", TRANSFER_CLASSES)
_RESPONSES = _Kind("Response time", "Responses", {})


def retransmission_curve(stream: Counters, configured: Curve | None, first_sq_num: int) -> Figure:
    numbers = sorted(stream.gaps)
    gaps = [stream.gaps[number] for number in numbers]
    means = [total / count / 1e6 for _, _, total, count in gaps]
    spread = {
        "array": [gap[1] / 1e6 - mean for gap, mean in zip(gaps, means, strict=True)],
        "arrayminus": [mean - gap[0] / 1e6 for gap, mean in zip(gaps, means, strict=True)],
        "width": 0,
        "color": BLUE,
    }
    dots = {"mode": "markers", "marker": {"size": 8, "color": BLUE}, "error_y": spread}
    traces: list[dict[str, Any]] = [
        {"x": numbers, "y": means, "name": "Measured: mean, least, most"} | dots
    ]
    if configured:
        steps = range(max(len(configured.gaps) + 1, numbers[-1] + 1 - first_sq_num))
        line = {"mode": "lines", "line": {"color": GREY, "width": 1, "dash": "dot"}}
        curve = {
            "x": [first_sq_num + n for n in steps],
            "y": [configured.gap(n) / 1e6 for n in steps],
        }
        traces.insert(0, curve | line | {"name": "Configured"})
    drawn = [gap for trace in traces for gap in trace["y"]]
    low, high = math.floor(math.log2(min(drawn))) - 1, math.ceil(math.log2(max(drawn))) + 1
    powers = [2.0**power for power in range(low + 1, high, 1 + (high - low) // 8)]
    ticks = {
        "range": [power * math.log10(2) for power in (low, high)],
        "tickvals": powers,
        "ticktext": [f"{power:,g}" for power in powers],
    }
    return figure(
        traces,
        260,
        xaxis=axis("sqNum", dtick=1, fixedrange=True, range=[-0.5, max(traces[0]["x"]) + 0.5]),
        yaxis=axis("Gap after the frame (ms)", type="log", fixedrange=True, **ticks),
        showlegend=True,
        legend={"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom"},
    )


def transfer_section(
    page: Page, what: str, times: Mapping[str, TransferTimes], limits: Sequence[int]
) -> None:
    """With no `limits`, the chart shows the classes up to the first that all transfers meet."""
    if parts := _chart_and_table(page, what, times, limits, _TRANSFERS):
        text = "From a change at the publisher until the subscriber accepts it."
        if not limits and len(parts) > 1:
            text += " The dashed lines are the transfer time classes of IEC 61850-5."
        page.section("Transfer times", note(text), *parts)


def sweep_responses_section(page: Page, tallies: Sequence[tuple[Point, ExpectationTally]]) -> None:
    """A chart for each expectation, with a curve for each point."""
    by_name: dict[str, list[tuple[Point, ExpectationTally]]] = {}
    for point, tally in tallies:
        if tally.responses.count or (tally.within_ns and tally.exercised):
            by_name.setdefault(tally.name, []).append((point, tally))
    failing_first = sorted(by_name.items(), key=lambda pair: -sum(t.failed for _, t in pair[1]))
    parts = []
    for name, found in failing_first[:_MOST_CURVES]:
        times = {point.label or "All runs": tally.responses for point, tally in found}
        deadlines = [tally.within_ns or 0 for _, tally in found]
        parts += [
            tag("h3", name),
            *_chart_and_table(page, "Settings", times, deadlines, _RESPONSES),
        ]
        if silent := [where for where, taken in times.items() if not taken.count]:
            parts.append(tag("p", f"No response came in: {some(silent)}."))
    if (left := len(by_name) - _MOST_CURVES) > 0:
        parts.append(note(f"The JSON and the CSV have {counted(left, 'more expectation')}."))
    if parts:
        page.section("Response times", note(_RESPONSE_NOTE), *parts)


def responses_section(page: Page, verdicts: Sequence[Verdict]) -> None:
    """Of one run or capture: a row for each expectation, and a chart for those whose times vary."""
    timed = [(v, v.responses) for v in verdicts if v.responses and v.responses.count]
    if not timed:
        return
    rows = (
        (v.name, show_time(v.limit_ns) if v.limit_ns else "", *_figures(times, [v.limit_ns or 0]))
        for v, times in timed
    )
    parts = [table(("Expectation", ">Deadline", ">Responses", *_FIGURES), rows)]
    varying = [(v, times) for v, times in timed if len(times.counts) > 2][:_MOST_CURVES]
    panels = {
        v.name: [page.chart(_shares_arrived([(v.name, times)], [v.limit_ns or 0], _RESPONSES))]
        for v, times in sorted(varying, key=lambda pair: pair[0].passed)
    }
    parts += [page.picker("Expectation", panels)] if panels else []
    page.section("Response times", note(_RESPONSE_NOTE), *parts)


def _figures(times: TransferTimes, limits: Sequence[int]) -> list[str]:
    figures = (rounded_time(ns, limits) for ns in (times.to_json() or {}).values())
    return [f"{times.count:,}", *figures]


def _chart_and_table(
    page: Page, what: str, times: Mapping[str, TransferTimes], limits: Sequence[int], kind: _Kind
) -> list[Html]:
    ordered = [(name, found) for name, found in times.items() if found.count]
    if not ordered:
        return []
    if len(extremes := {found.percentile(end) for _, found in ordered for end in (0, 1)}) == 1:
        count = sum(found.count for _, found in ordered)
        return [tag("p", _one_value(extremes.pop(), count, limits, kind))]
    if len(ordered) > _MOST_CURVES:
        ordered.sort(key=lambda pair: -pair[1].percentile(1))
    rows = [(name, *_figures(found, [*limits, *kind.classes.values()])) for name, found in ordered]
    shown = ordered if len(ordered) <= _MOST_CURVES else _summarised(ordered)
    listed = table((what, f">{kind.counted}", *_FIGURES), rows)
    if len(rows) > _MOST_CURVES:
        listed = tag("details", tag("summary", f"All {len(rows):,}, slowest first"), listed)
    legend = key("", zip((name for name, _ in shown), PALETTE, strict=False), "curve")
    return [legend, page.chart(_shares_arrived(shown, limits, kind)), listed]


def _one_value(ns: int, count: int, limits: Sequence[int], kind: _Kind) -> str:
    """A distribution of one value needs no chart."""
    noun, took = kind.counted.lower()[:-1], rounded_time(ns, [*limits, *kind.classes.values()])
    subject = f"The one {noun}" if count == 1 else f"Each of the {counted(count, noun)}"
    said = f"{subject} that arrived took {took}"
    if missed := [limit for limit in limits if limit < ns]:
        return f"{said}, which is over the limit of {rounded_time(max(missed), [ns])}."
    if limits:
        return f"{said}, which is within the limit of {rounded_time(min(limits), [ns])}."
    if met := [(limit, name) for name, limit in kind.classes.items() if limit >= ns]:
        return f"{said}, which is within class {min(met)[1]} ({show_time(min(met)[0])})."
    return f"{said}."


def _summarised(times: list[tuple[str, TransferTimes]]) -> list[tuple[str, TransferTimes]]:
    together = TransferTimes()
    for _, found in times:
        together.update(found)
    slower = [pair for pair in times[:3] if pair[1].percentile(1) > times[-1][1].percentile(1)]
    return [(f"All {len(times):,} together", together), *slower]


def _shares_arrived(
    times: list[tuple[str, TransferTimes]], limits: Sequence[int], kind: _Kind
) -> Figure:
    slowest = max(found.percentile(1) for _, found in times)
    names = {limit: name for name, limit in kind.classes.items()}
    met = [limit for limit in sorted(names) if limit >= slowest][:1]
    missed = [limit for limit in sorted(names) if limit < slowest][-3:]
    drawn = sorted(set(limits or missed + met))
    least, most = min(found.percentile(0) for _, found in times), max(slowest, *drawn, 1)
    unit, size = ("s", 1e9) if most > 2e9 else ("ms", 1e6)
    if 0 < 20 * least < most:
        start, end = min([least, *filter(None, drawn)]) / 1.5 / size, most * 2 / size
        scale: dict[str, Any] = {
            "type": "log",
            "range": [math.log10(start), math.log10(end)],
            "dtick": "D2" if end < 1000 * start else 1,
        }
    else:
        start, end = min(0, least / size), most * 1.15 / size
        scale = {"range": [start, end]}
    traces = []
    for name, found in times:
        values = sorted(found.counts)
        shares = [100 * n / found.count for n in accumulate(found.counts[v] for v in values)]
        steps = list(zip(values, shares, strict=True))
        steps = [*steps[: -1 : len(steps) // _MOST_STEPS + 1], steps[-1]]
        traces.append(
            {
                "x": [start, *(ns / size for ns, _ in steps), end],
                "y": [0, *(round(share, 4) for _, share in steps), 100],
                "name": label(name, 60),
                "mode": "lines",
                "line": {"shape": "hv", "width": 2},
                "hovertemplate": f"%{{y}}% within %{{x:.3f}} {unit}",
            }
        )
    rules = []
    for limit in drawn:
        colour = GREY if not limits else RED if limit < slowest else GREEN
        caption = f"{names.get(limit, 'Limit')}: {show_time(limit)}"
        caption = names.get(limit, "") if len(drawn) > 2 else caption  # or they would overlap
        rules.append(rule(limit / size, colour, caption))
    return figure(
        traces,
        260,
        xaxis=axis(
            f"{kind.time} ({unit})", minorloglabels="complete", exponentformat="none", **scale
        ),
        yaxis=axis(f"{kind.counted} arrived (%)", range=[-2, 103], fixedrange=True),
        shapes=rules,
        showlegend=False,
    )

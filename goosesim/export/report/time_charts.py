"""Charts against time."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from goosesim.export.report.page import Figure
from goosesim.export.report.plots import (
    AMBER,
    BLUE,
    GREY,
    RED,
    TimeAxis,
    axis,
    finite,
    label,
    seconds,
)
from goosesim.export.report.series import Point
from goosesim.export.report.signals import Counters, Signal

_LANE_PIXELS = 32
_LOW, _HEIGHT = 0.16, 0.68  # of a waveform within its lane
_MOST_BANDS = 500
_BAND_COLOURS = (
    "#e6eaef",
    "#c9e0f5",
    "#fbdfbd",
    "#cdebd9",
    "#e4d5f2",
    "#c8ecf1",
    "#f5d3e2",
    "#e6ebc0",
)

Trace = dict[str, Any]


def waveforms(
    time: TimeAxis, signals: Sequence[Signal], marks: Mapping[str, Sequence[int]]
) -> Figure:
    """A lane for each signal, and below them one for each kind of mark."""
    names = [*(signal.ref for signal in signals), *marks]
    traces, scales = [], []
    for lane, signal in enumerate(signals):
        floor, points = len(names) - 1 - lane, signal.points(time.end)
        if signal.names and not signal.is_level and len(points) <= _MOST_BANDS:
            traces.append(_bands(signal, points, floor))
        else:
            lines, scale = _lines(signal, points, floor)
            traces += lines
            scales.append(_scale(scale, floor))
    for floor, (kind, times) in enumerate(reversed(list(marks.items()))):
        colour = AMBER if "fault" in kind or "warning" in kind else RED
        marker = {"symbol": "line-ns-open", "size": 14, "color": colour, "line": {"width": 2}}
        where = {"x": [seconds(t) for t in times], "y": [floor + 0.5] * len(times)}
        traces.append(
            {
                **where,
                "mode": "markers",
                "marker": marker,
                "name": label(kind),
                "hoverinfo": "x+name",
            }
        )
    lanes = axis(
        range=[0, len(names)],
        tickvals=[len(names) - 0.5 - lane for lane in range(len(names))],
        ticktext=[label(name, 31) + "  " for name in names],
        showgrid=False,
        fixedrange=True,
    )
    return time.figure(
        traces,
        68 + _LANE_PIXELS * len(names),
        yaxis=lanes,
        annotations=scales,
        showlegend=False,
        barmode="overlay",
        uniformtext={"mode": "hide", "minsize": 10},
    )


def _lines(signal: Signal, points: list[Point], floor: int) -> tuple[list[Trace], str]:
    values = [value for _, value in points if math.isfinite(value)] or [0]
    low, high = min(values), max(values)
    if signal.is_level:
        low, high = 0, max(high, 1 if len(signal.names) == 2 else 2)
    if signal.names:
        shown = [label(signal.names[int(value)]) for _, value in points]
        scale = f"{signal.names[int(low)]} … {signal.names[int(high)]}"
    else:
        shown = [f"{value:.10g}" for _, value in points]
        scale = f"{low:.4g} … {high:.4g}" if high > low else f"{low:.4g}"
    low = min(low, 0) if low == high else low  # a steady value that is not zero looks it
    # Halved, so that the difference of two huge values cannot overflow.
    height = (high / 2 - low / 2) or 1
    levels = (floor + _LOW + _HEIGHT * (value / 2 - low / 2) / height for _, value in points)
    times = [seconds(time) for time, _ in points]
    base = {"x": [times[0], times[-1]], "y": [floor + _LOW] * 2, "hoverinfo": "skip"}
    line = {
        "x": times,
        "y": [finite(round(level, 4)) for level in levels],
        "text": shown,
        "name": label(signal.ref),
        "mode": "lines",
        "line": {
            "shape": "linear" if signal.curve else "hv",
            "width": 1.4,
            "color": BLUE,
            "simplify": False,
        },
        "fill": "tonexty",
        "fillcolor": "rgba(31,111,178,.16)",
        "hoveron": "points",
        "hoverinfo": "x+text+name",
    }
    return [base | {"mode": "lines", "line": {"width": 0}}, line], scale


def _bands(signal: Signal, points: list[Point], floor: int) -> Trace:
    starts, ends = points[:-1], points[1:]
    names = [label(signal.names[int(index)]) for _, index in starts]
    colours = [_BAND_COLOURS[int(index) % len(_BAND_COLOURS)] for _, index in starts]
    return {
        "type": "bar",
        "orientation": "h",
        "base": [seconds(time) for time, _ in starts],
        "x": [seconds(end[0] - start[0]) for start, end in zip(starts, ends, strict=True)],
        "y": [floor + 0.5] * len(starts),
        "width": _HEIGHT,
        "text": names,
        "name": label(signal.ref),
        "textposition": "inside",
        "insidetextanchor": "middle",
        "textangle": 0,
        "textfont": {"size": 11, "color": "#1c2733"},
        "marker": {"color": colours, "line": {"color": "#8fa0b2", "width": 0.6}},
        "hovertemplate": "%{text} from %{base:.6f} s",
    }


def _scale(text: str, floor: int) -> dict[str, Any]:
    where = {"xref": "paper", "x": 1, "xanchor": "left", "xshift": 6, "y": floor + 0.5}
    return {
        "text": label(text, 18),
        "showarrow": False,
        "font": {"size": 11, "color": GREY},
    } | where


def counters(time: TimeAxis, stream: Counters) -> Figure:
    def trace(name: str, points: list[Point], **look: Any) -> Trace:
        return {
            "x": [seconds(t) for t, _ in points],
            "y": [v for _, v in points],
            "name": name,
        } | look

    frames, states = stream.sq_num.points(), stream.st_num.points()
    states.append((frames[-1][0], states[-1][1]))
    line = {"shape": "hv", "color": BLUE, "width": 1.6}
    dots = {"size": 5 if len(frames) < 300 else 3, "color": "#e07b1a"}
    traces = [
        trace("stNum", states, mode="lines", line=line, yaxis="y2"),
        trace("sqNum", frames, mode="markers", marker=dots),
    ]
    whole = {"fixedrange": True, "tickformat": ",d", "nticks": 5}
    few_states = {"dtick": 1} if max(v for _, v in states) - min(v for _, v in states) < 5 else {}
    return time.figure(
        traces,
        300,
        yaxis=axis("sqNum", domain=[0, 0.56], **whole),
        yaxis2=axis("stNum", domain=[0.62, 1], **whole, **few_states),
        showlegend=False,
    )


def distances(time: TimeAxis, trains: Sequence[Signal]) -> Figure:
    traces = []
    for train in trains:
        points = train.points(time.end)
        name = label(train.ref.removeprefix("plant/").removesuffix(".distance"), 14)
        line = {"x": [seconds(t) for t, _ in points], "y": [finite(m) for _, m in points]}
        traces.append(line | {"name": name, "mode": "lines", "line": {"width": 1.8}})
    along = axis("Distance along the line (m)", fixedrange=True, exponentformat="none")
    return time.figure(traces, 400, yaxis=along, showlegend=1 < len(trains) <= 16)

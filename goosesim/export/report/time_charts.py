"""Charts against time."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from goosesim.export.report.page import Figure, Html
from goosesim.export.report.plots import (
    AMBER,
    BLUE,
    GREY,
    PALETTE,
    RED,
    TINTS,
    TimeAxis,
    axis,
    finite,
    key,
    label,
    seconds,
)
from goosesim.export.report.series import Point
from goosesim.export.report.signals import Counters, Signal
from goosesim.wording import some

_LANE_PIXELS = 42
_LOW, _HEIGHT, _NAME = 0.13, 0.44, 0.77  # of a waveform and its name, within its lane
_MOST_BANDS = 500
_MOST_CHARTS = 8
_LARGEST = 1e15  # that an axis can show
_MOST_RATIO = 20  # between the peaks of signals that share an axis

Trace = dict[str, Any]


def waveforms(
    time: TimeAxis, signals: Sequence[Signal], marks: Mapping[str, Sequence[int]]
) -> Figure:
    """A lane for each signal, and below them one for each kind of mark."""
    names = [*(signal.ref for signal in signals), *marks]
    traces, scales, colours = [], [], _band_colours(signals)
    for lane, signal in enumerate(signals):
        floor, points = len(names) - 1 - lane, signal.points(time.end)
        if signal in colours:
            traces.append(_bands(signal, points, floor, colours[signal]))
        else:
            lines, scale = _lines(signal, points, floor)
            traces += lines
            scales += [_scale(scale, floor)] if signal.names != ["false", "true"] else []
    for floor, (kind, times) in enumerate(reversed(list(marks.items()))):
        colour = AMBER if "fault" in kind or "warning" in kind else RED
        marker = {"symbol": "line-ns-open", "size": 14, "color": colour, "line": {"width": 2}}
        where = {"x": [seconds(t) for t in times], "y": [floor + _LOW + _HEIGHT / 2] * len(times)}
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
        tickvals=[len(names) - 1 + _NAME - lane for lane in range(len(names))],
        ticktext=[label(name, 80) for name in names],
        ticklabelposition="inside",
        ticklabeloverflow="allow",
        showgrid=False,
        minor={"tickvals": list(range(len(names) + 1)), "showgrid": True, "gridcolor": "#dde3ea"},
        fixedrange=True,
    )
    return time.figure(
        traces,
        42 + _LANE_PIXELS * len(names),
        yaxis=lanes,
        annotations=scales,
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
        scale = f"{scale} {signal.unit}".rstrip()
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


def _band_colours(signals: Sequence[Signal]) -> dict[Signal, dict[int, str]]:
    """For those drawn as bands, each state's colour. Signals with the same states share them."""
    shared: dict[tuple[str, ...], dict[int, str]] = {}
    colours = {}
    for signal in signals:
        if signal.names and not signal.is_level:
            points = signal.series.points()
            if len(points) < _MOST_BANDS:
                colours[signal] = shared.setdefault(tuple(signal.names), {})
                colours[signal] |= dict.fromkeys((int(index) for _, index in points), "")
    for seen in shared.values():
        seen |= {index: TINTS[n % len(TINTS)] for n, index in enumerate(sorted(seen))}
    return colours


def band_keys(signals: Sequence[Signal]) -> Iterator[Html]:
    """A band may be too narrow for its name."""
    colours, alike = _band_colours(signals), dict[tuple[str, ...], list[Signal]]()
    for signal in colours:
        alike.setdefault(tuple(signal.names), []).append(signal)
    for names, found in alike.items():
        states = [(names[index], colour) for index, colour in sorted(colours[found[0]].items())]
        if 1 < len(states) <= 2 * len(TINTS):
            yield key(some((signal.ref for signal in found), 2), states)


def _bands(signal: Signal, points: list[Point], floor: int, tints: Mapping[int, str]) -> Trace:
    starts, ends = points[:-1], points[1:]
    names = [label(signal.names[int(index)]) for _, index in starts]
    colours = [tints[int(index)] for _, index in starts]
    return {
        "type": "bar",
        "orientation": "h",
        "base": [seconds(time) for time, _ in starts],
        "x": [seconds(end[0] - start[0]) for start, end in zip(starts, ends, strict=True)],
        "y": [floor + _LOW + _HEIGHT / 2] * len(starts),
        "width": _HEIGHT,
        "text": names,
        "name": label(signal.ref),
        "textposition": "inside",
        "insidetextanchor": "middle",
        "textangle": 0,
        "textfont": {"size": 11, "color": "#1c2733"},
        "marker": {"color": colours, "line": {"color": "#8fa0b2", "width": 0.6}},
        "hovertemplate": "%{text} from %{base:.6~f} s",
    }


def _scale(text: str, floor: int) -> dict[str, Any]:
    where = {"xref": "paper", "x": 1, "xanchor": "right", "y": floor + _NAME}
    return {
        "text": label(text, 32),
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
        260,
        yaxis=axis("sqNum", domain=[0, 0.56], **whole),
        yaxis2=axis("stNum", domain=[0.62, 1], **whole, **few_states),
    )


def analogue_groups(signals: Sequence[Signal]) -> list[list[Signal]]:
    """Measurements, of which those with the same unit and a like size share a chart."""
    groups: list[tuple[float, list[Signal]]] = []
    for signal in signals:
        if signal.names or not (signal.unit or signal.is_real):
            continue
        peak = max((abs(v) for _, v in signal.series.points() if math.isfinite(v)), default=0)
        fitting = (
            group
            for size, group in groups
            if signal.unit
            and signal.unit == group[0].unit
            and len(group) < len(PALETTE)
            and (not peak or not size or 1 / _MOST_RATIO <= peak / size <= _MOST_RATIO)
        )
        if peak < _LARGEST and (group := next(fitting, None)):
            group.append(signal)
        elif peak < _LARGEST and len(groups) < _MOST_CHARTS:
            groups.append((peak, [signal]))
    return [group for _, group in groups]


def curves(time: TimeAxis, signals: Sequence[Signal], height: int) -> Figure:
    """They have one unit, and take the palette's colours in turn."""
    traces, unit = [], label(signals[0].unit)
    for signal in signals:
        points = signal.points(time.end)
        shape = "linear" if signal.curve else "hv"
        traces.append(
            {
                "x": [seconds(t) for t, _ in points],
                "y": [finite(value) for _, value in points],
                "name": label(signal.ref),
                "mode": "lines",
                "line": {"shape": shape, "width": 1.6, "simplify": False},
                "hovertemplate": f"%{{y:,.6~r}} {unit} at %{{x}}",
            }
        )
    scale = axis(unit, fixedrange=True, nticks=6, exponentformat="SI", minexponent=4)
    return time.figure(traces, height, yaxis=scale)

"""The sections that a run's page and a capture's page share."""

from collections.abc import Mapping, Sequence

from goosesim.export.report import diagrams, time_charts
from goosesim.export.report.distributions import retransmission_curve
from goosesim.export.report.page import Html, Page, note, table, tag
from goosesim.export.report.plots import BLUE, RED, TimeAxis, axis, figure, label, seconds
from goosesim.export.report.signals import Counters, Signal
from goosesim.model.model import System

_MOST_STREAMS = 24
_MOST_DOTS = 20_000


def zoom_button(start: int, end: int) -> Html:
    margin = max((end - start) // 5, 10**6)
    span = {"data_from": seconds(start - margin), "data_to": seconds(end + margin)}
    return tag("button", "Zoom to it", **span)


def signals_section(
    page: Page,
    time: TimeAxis,
    signals: Sequence[Signal],
    marks: Mapping[str, Sequence[int]],
    advice: str,
) -> None:
    marks = {kind: times for kind, times in marks.items() if times}
    if signals or marks:
        text = f"Drag to zoom every chart in time, and double-click to go back. {advice}"
        if any(signal.series.is_thinned for signal in signals):
            text += " Dense signals are thinned: extremes, and the changes around a failure, stay."
        chart = page.chart(time_charts.waveforms(time, signals, marks), timed=True)
        page.section("Signals", note(text), chart)


def counters_section(
    page: Page, time: TimeAxis, streams: Sequence[Counters], system: System | None
) -> None:
    streams = [stream for stream in streams if stream.sq_num.count]
    panels = {}
    for stream in streams[:_MOST_STREAMS]:
        panels[stream.name] = [page.chart(time_charts.counters(time, stream), timed=True)]
        if stream.gaps:
            known = system.streams.get(stream.name) if system else None
            curve = (known.block.curve, known.block.first_sq_num) if known else (None, 0)
            panels[stream.name].append(page.chart(retransmission_curve(stream, *curve)))
    if panels:
        text = "Each dot is a frame. A new state resets sqNum, and the gaps grow to the heartbeat."
        if any(stream.sq_num.is_thinned for stream in streams[:_MOST_STREAMS]):
            text += " Long streams are thinned."
        if len(streams) > _MOST_STREAMS:
            text += f" These are {_MOST_STREAMS} of {len(streams):,} streams, troubled ones first."
        page.section("Retransmission", note(text), page.picker("Stream", panels))


def subscriptions_section(page: Page, links: Sequence[diagrams.Link]) -> None:
    if not links:
        return
    if all(len({link[side] for link in links}) <= diagrams.MOST_BOXES for side in (0, 1)):
        parts = [diagrams.subscriptions(links)]
    else:
        parts = [page.chart(_matrix(links[:_MOST_DOTS]))]
    if troubled := [link for link in links if link.trouble]:
        parts.append(table(("Stream", "Subscriber", "Trouble, drawn in red"), troubled))
    page.section("Subscriptions", *parts)


def _matrix(links: Sequence[diagrams.Link]) -> dict[str, object]:
    dots = {
        "x": [label(link.subscriber) for link in links],
        "y": [label(link.stream) for link in links],
        "mode": "markers",
        "marker": {
            "symbol": "square",
            "size": 5,
            "color": [RED if k.trouble else BLUE for k in links],
        },
        "hovertemplate": "%{x} takes %{y}<extra></extra>",
    }
    names = {"type": "category", "automargin": True, "tickfont": {"size": 10}}
    streams = axis("Stream", autorange="reversed", **names)
    return figure([dots], 640, xaxis=axis("Subscriber", **names), yaxis=streams)

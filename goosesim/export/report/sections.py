"""The sections that a run's page and a capture's page share."""

from collections.abc import Iterator, Mapping, Sequence

from goosesim.engines.simulation.result import Unjudged, Verdict
from goosesim.export.report import diagrams, time_charts
from goosesim.export.report.distributions import retransmission_curve
from goosesim.export.report.page import Html, Page, Row, badge, note, table, tag
from goosesim.export.report.plots import (
    BLUE,
    PALETTE,
    RED,
    TimeAxis,
    axis,
    figure,
    key,
    label,
    seconds,
)
from goosesim.export.report.signals import Counters, Signal
from goosesim.model.model import System
from goosesim.wording import show_value

_MOST_STREAMS = 24
_MOST_DOTS = 20_000


def moment(at: int, since: int | None = None) -> dict[str, object]:
    """The attributes of an element that leads to a time, and zooms in on what came `since`."""
    if since is None:
        return {"data_at": at}
    margin = max((at - since) // 5, 10**6)
    return {"data_at": at, "data_from": seconds(since - margin), "data_to": seconds(at + margin)}


def zoom_button(start: int, end: int) -> Html:
    return tag("button", "Zoom to it", **moment(end, start))


def verdicts_table(verdicts: Sequence[Verdict], unjudged: Sequence[Unjudged]) -> Html:
    left = [
        (badge("NOT JUDGED", "bad" if u.awaited else "warn"), u.name, u.reason) for u in unjudged
    ]
    return table(("Verdict", "Expectation", "Detail"), [*_verdict_rows(verdicts), *left])


def _verdict_rows(verdicts: Sequence[Verdict]) -> Iterator[Row]:
    """Failures come first, and a click on one leads to its moment."""
    for verdict in sorted(verdicts, key=lambda verdict: verdict.passed):
        if verdict.passed:
            mark = badge("PASS", "good") if verdict.exercised else badge("UNTESTED", "warn")
            yield Row((mark, verdict.name, verdict.rounded_detail), {})
            continue
        leads = {} if verdict.t_ns is None else moment(verdict.t_ns)
        button = [tag("button", "Go to it")] if leads else []
        detail = tag("span", verdict.rounded_detail, *button, *value_lines(verdict))
        yield Row((badge("FAIL", "bad"), verdict.name, detail), leads)


def value_lines(verdict: Verdict) -> list[Html]:
    return [tag("code", f"{r} = {show_value(v)}", class_="line") for r, v in verdict.values.items()]


def signals_section(
    page: Page,
    time: TimeAxis,
    signals: Sequence[Signal],
    marks: Mapping[str, Sequence[int]],
    advice: str,
) -> None:
    marks = {kind: times for kind, times in marks.items() if times}
    if not signals and not marks:
        return
    text = f"Drag across a chart to zoom them all in time. {advice}"
    if any(signal.series.is_thinned for signal in signals):
        text += " Dense signals are thinned: extremes, and the changes around a failure, stay."
    parts = [tag("p", text, " ", tag("button", "Zoom out", class_="zoom-out"), class_="note")]
    groups = time_charts.analogue_groups(signals)
    lanes = [signal for signal in signals if not any(signal in group for group in groups)]
    if lanes or marks:
        parts.append(page.chart(time_charts.waveforms(time, lanes, marks), timed=True))
        parts += time_charts.band_keys(lanes)
    for group in groups:
        parts.append(key("", zip((s.ref for s in group), PALETTE, strict=False), "curve"))
        parts.append(page.chart(time_charts.curves(time, group, 180), timed=True))
    page.section("Signals", *parts)


def trains_section(page: Page, time: TimeAxis, distances: Sequence[Signal]) -> None:
    names = [each.ref.removeprefix("plant/").removesuffix(".distance") for each in distances]
    colours = zip(names if len(names) <= len(PALETTE) else (), PALETTE, strict=False)
    drawn = time_charts.curves(time, distances, 240 if len(names) == 1 else 360)
    heading = key("Distance along the line", colours, "curve")
    page.section("Trains", heading, page.chart(drawn, timed=True))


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

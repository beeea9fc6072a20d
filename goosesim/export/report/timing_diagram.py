"""Waveforms as SVG, with a column for each moment at which something changes.

A counterexample may hang on two milliseconds of a minute, and on paper nobody can zoom.
"""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

from goosesim.engines.simulation.event_log import Record
from goosesim.engines.simulation.result import Verdict
from goosesim.export.report.diagrams import WIDTH, shortened, svg
from goosesim.export.report.page import Html, note, tag
from goosesim.export.report.plots import TINTS
from goosesim.wording import counted, show_value, some

_MOST_LANES = 20
_MOST_STEPS = 12  # of a measurement whose changes each get a column
_COLUMNS, _MOST_STRIPS = 9, 3
_NAMES, _TOP, _LANE, _WAVE = 250, 24, 25, 17  # pixels


class _Column(NamedTuple):
    time: int
    values: Mapping[str, str]


def timing_diagram(
    events: Sequence[Record], verdict: Verdict, units: Mapping[str, str]
) -> Iterator[Html]:
    """`events` run from instant 0 to the failure."""
    changes = [event for event in events if event["kind"] == "value"]
    refs, undrawn = _lanes(changes, verdict)
    if not refs:
        return
    end = changes[-1]["t_ns"] if verdict.t_ns is None else verdict.t_ns
    columns = _columns([change for change in changes if change["ref"] in refs], units, end)
    shown = columns[-_COLUMNS * _MOST_STRIPS :]
    text = "Each column begins at a change, so time is not to scale. The red line is the failure."
    text += " The expectation reads the signals in bold." * bool(verdict.values)
    text += " The time allowed is shaded." * bool(verdict.limit_ns)
    if len(shown) < len(columns):
        text += f" It leaves out {counted(len(columns) - len(shown), 'earlier column')}."
    if undrawn:
        text += f" These also change: {some(undrawn)}."
    yield note(text)
    states = {ref: list(dict.fromkeys(c.values.get(ref, "") for c in shown)) for ref in refs}
    strips = -(-len(shown) // _COLUMNS)
    size = -(-len(shown) // strips)
    for start in range(0, len(shown), size):
        is_last = start + size >= len(shown)
        yield _strip(shown[start : start + size], size, states, verdict, is_last)


def _lanes(changes: Sequence[Record], verdict: Verdict) -> tuple[list[str], list[str]]:
    """What the expectation reads and what changed last, in the order in which they first change."""
    firsts = {change["ref"]: change for change in reversed(changes)}  # the initial values
    changed = [change["ref"] for change in changes if change is not firsts[change["ref"]]]
    changed = [ref for ref in changed if "/LGOS" not in ref or ref in verdict.values]
    read = [ref for ref in verdict.values if ref in firsts]
    wanted = list(dict.fromkeys([*read, *reversed(changed)]))
    kept = wanted[:_MOST_LANES]
    return [ref for ref in dict.fromkeys([*changed, *read]) if ref in kept], wanted[_MOST_LANES:]


def _columns(changes: Sequence[Record], units: Mapping[str, str], end: int) -> list[_Column]:
    """A signal that changes twice in an instant gets two. The last has the failure's time."""
    counts = Counter(change["ref"] for change in changes)
    columns: list[_Column] = []
    values: dict[str, str] = {}
    time, touched = 0, set[str]()
    for change in changes:
        ref, value = change["ref"], change["value"]
        if touched and (change["t_ns"] != time or ref in touched):
            columns.append(_Column(time, dict(values)))
            touched = set()
        if not (isinstance(value, float) and counts[ref] > _MOST_STEPS and ref in values):
            time = change["t_ns"]
            touched.add(ref)
        shown = f"{value:.6g}" if isinstance(value, float) else show_value(value)
        values[ref] = f"{shown} {units.get(ref, '')}".rstrip()
    columns += [_Column(time, values)] if touched and time < end else []
    return [*columns, _Column(end, values)]


def _strip(
    columns: Sequence[_Column],
    size: int,
    states: Mapping[str, list[str]],
    verdict: Verdict,
    is_last: bool,
) -> Html:
    pitch, height = (WIDTH - _NAMES - 2) / size, _TOP + _LANE * len(states)
    lefts = [round(_NAMES + pitch * index, 1) for index in range(len(columns) + 1)]
    allowed = range((verdict.t_ns or 0) - (verdict.limit_ns or 0), verdict.t_ns or 0)
    parts = []
    for column, x, time in zip(columns, lefts, _times(columns), strict=False):
        if column.time in allowed:
            size_of = {"width": round(pitch, 1), "height": height - 17}
            parts.append(tag("rect", class_="window", x=x, y=17, **size_of))
        parts.append(tag("line", class_="lifeline", x1=x, x2=x, y1=17, y2=height))
        parts.append(tag("text", time, class_="state", x=x, y=12, text_anchor="middle"))
    if is_last:
        parts.append(tag("line", class_="failed", x1=lefts[-2], x2=lefts[-2], y1=15, y2=height))
    for lane, (ref, seen) in enumerate(states.items()):
        top = _TOP + _LANE * lane
        look = {"class_": "read"} if ref in verdict.values else {}
        shown = ref if len(ref) <= 30 else f"…{ref[-29:]}"
        place = {"x": _NAMES - 8, "y": top + 13, "text_anchor": "end"}
        parts.append(tag("text", tag("title", ref), shown, **place, **look))
        values = [column.values.get(ref, "") for column in columns]
        if set(seen) <= {"false", "true"}:
            parts += _levels(values, lefts, top)
        else:
            parts += _bands(values, lefts, top, seen)
    return svg(WIDTH, height + 2, "The waveforms that lead to the failure", parts)


def _times(columns: Sequence[_Column]) -> list[str]:
    """To the microsecond. One that would look like the one before says how much later it is."""

    def shown(time: int) -> str:
        return f"{time / 1e9:.6f}".rstrip("0").rstrip(".") + " s"

    times = [column.time for column in columns]
    return [
        f"+{time - before} ns" if time > before and shown(time) == shown(before) else shown(time)
        for before, time in pairwise([times[0], *times])
    ]


def _levels(values: Sequence[str], lefts: Sequence[float], top: int) -> list[Html]:
    heights = [top if value == "true" else top + _WAVE for value in values]
    steps = "".join(f"V{y}H{x}" for y, x in zip(heights, lefts[1:], strict=True))
    area = tag("path", class_="high", d=f"M{lefts[0]},{top + _WAVE}{steps}V{top + _WAVE}Z")
    return [area, tag("path", class_="wave", d=f"M{lefts[0]},{heights[0]}{steps}")]


def _bands(values: Sequence[str], lefts: Sequence[float], top: int, seen: list[str]) -> list[Html]:
    parts, index = [], 0
    for value, run in groupby(values):
        x, index = lefts[index], index + len(list(run))
        width, colour = round(lefts[index] - x, 1), TINTS[seen.index(value) % len(TINTS)]
        band = tag("rect", class_="band", x=x, y=top, width=width, height=_WAVE, fill=colour)
        place = {"x": round(x + width / 2, 1), "y": top + 12.5, "text_anchor": "middle"}
        words = tag("text", shortened(value, int(width / 6.2)), class_="state", **place)
        parts.append(tag("g", tag("title", value), band, words))
    return parts

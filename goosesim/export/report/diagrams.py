"""Diagrams, as SVG: who subscribes to whom, and message sequences."""

from collections.abc import Sequence
from typing import NamedTuple

from goosesim.export.report.page import Html, tag

MOST_BOXES = 30
WIDTH = 980  # which is still legible across a sheet of paper

_CHARACTER = 7.4  # pixels, about
_ROW = 27


class Link(NamedTuple):
    stream: str
    subscriber: str
    trouble: str  # empty if there was none


class Row(NamedTuple):
    """A message from `source` to `target`, or with no target a note on `source`.

    With neither, it is the failure itself.
    """

    time: str
    text: str
    source: str | None = None
    target: str | None = None
    trouble: bool = False
    pending: bool = False  # a message that has not arrived
    at: int | None = None  # the time to which a click on it leads


def shortened(text: str, most: int) -> str:
    return text if len(text) <= most else f"{text[: most - 1]}…"


def svg(width: float, height: float, title: str, parts: Sequence[Html]) -> Html:
    size = {"viewBox": f"0 0 {width:.0f} {height:.0f}", "width": round(width)}
    drawn = tag("svg", *parts, class_="diagram", role="img", aria_label=title, **size)
    return tag("div", drawn, class_="wide")


def _box(x: float, y: float, width: float, text: str) -> Html:
    frame = tag("rect", class_="box", x=x, y=y, width=width, height=22, rx=4)
    shown = shortened(text, int(width / _CHARACTER))
    name = tag("text", shown, x=x + width / 2, y=y + 15, text_anchor="middle")
    return tag("g", tag("title", text), frame, name)


def _arrowhead(x: float, y: float, direction: int) -> Html:
    back = x - 8 * direction
    return tag("path", class_="head", d=f"M{x},{y} L{back},{y - 4} L{back},{y + 4} Z")


def subscriptions(links: Sequence[Link]) -> Html:
    """Streams on the left, and the IEDs that take them on the right."""
    sides = [list(dict.fromkeys(link[side] for link in links)) for side in (0, 1)]
    widths = [min(max(map(len, names)), 48) * _CHARACTER + 24 for names in sides]
    left, right = widths[0] + 1, widths[0] + 380
    height = _ROW * max(map(len, sides))
    rows = [
        {name: height * (index + 0.5) / len(names) for index, name in enumerate(names)}
        for names in sides
    ]
    parts = []
    for link in links:
        start, end, middle = rows[0][link.stream], rows[1][link.subscriber], (left + right) / 2
        path = f"M{left},{start} C{middle},{start} {middle},{end} {right - 8},{end}"
        tip = tag("title", f"{link.subscriber} takes {link.stream}. {link.trouble}")
        parts.append(tag("path", tip, d=path, class_="edge trouble" if link.trouble else "edge"))
    parts += [_box(1, y - 11, widths[0], name) for name, y in rows[0].items()]
    for name, y in rows[1].items():
        parts += [_box(right, y - 11, widths[1], name), _arrowhead(right, y, 1)]
    return svg(right + widths[1] + 1, height, "Who subscribes to whom", parts)


def sequence(rows: Sequence[Row], whole: Sequence[Row] = ()) -> Html:
    """Rows are in order, but not to scale. A `whole` that they are in gives the lifelines."""
    named = (name for row in whole or rows for name in (row.source, row.target) if name)
    names = list(dict.fromkeys(named))
    width, margin = WIDTH, 180
    pitch = min(330, (width - margin - 200) / max(len(names) - 1, 1))
    columns = {name: margin + pitch * index for index, name in enumerate(names)}
    height = 34 + _ROW * len(rows)
    parts, box = [], min(pitch - 6, max(130, 8.6 * max(map(len, names), default=0)), 200)
    for name, x in columns.items():
        parts.append(tag("line", class_="lifeline", x1=x, x2=x, y1=23, y2=height))
        parts.append(_box(x - box / 2, 1, box, name))
    for index, row in enumerate(rows):
        y = 50 + _ROW * index
        if row.source is None:
            band = tag("rect", x=0, y=y - 15, width=width, height=23, rx=4)
            drawn = [band, tag("text", shortened(row.text, 118), x=margin - 65, y=y + 1)]
        elif row.target in (None, row.source):
            drawn = _note(columns[row.source], y, row.text, width)
        else:
            drawn = _message(columns[row.source], columns[str(row.target)], y + 4, row)
        kind = "failure" if row.source is None else "trouble" if row.trouble else ""
        leads = {} if row.at is None else {"data_at": row.at}
        kind = "pending" if row.pending else kind
        time = tag("text", row.time, class_="time", x=100, y=y + 1, text_anchor="end")
        parts.append(tag("g", tag("title", row.text), *drawn, time, class_=kind, **leads))
    return svg(width, height, "The messages around the failure", parts)


def _note(x: float, y: float, text: str, width: float) -> list[Html]:
    """The words go to its left if they fit better there."""
    is_left = len(text) * _CHARACTER > width - x and x - 110 > width - x
    shown = shortened(text, int((x - 110 if is_left else width - x) / 7))
    place = {"x": x - 9, "text_anchor": "end"} if is_left else {"x": x + 9}
    dot = tag("circle", class_="head", cx=x, cy=y - 3, r=3.5)
    return [dot, tag("text", shown, class_="label", y=y + 1, **place)]


def _message(start: float, end: float, y: float, row: Row) -> list[Html]:
    direction, left = 1 if end > start else -1, min(start, end)
    end = start + 0.7 * (end - start) if row.pending else end
    line = tag("line", class_="arrow", x1=start, x2=end - 6 * direction, y1=y, y2=y)
    cross = tag("text", "✕", x=end, y=y + 5, text_anchor="middle", font_size=15)
    place = {"x": left + 12, "y": y - 5}
    text = tag("text", shortened(row.text, 70), class_="label", **place)
    return [line, cross if row.trouble else _arrowhead(end, y, direction), text]

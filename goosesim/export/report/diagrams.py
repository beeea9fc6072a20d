"""Diagrams, as SVG: who subscribes to whom, and message sequences."""

from collections.abc import Sequence
from typing import NamedTuple

from goosesim.export.report.page import Html, tag

MOST_BOXES = 30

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


def _short(text: str, most: int) -> str:
    return text if len(text) <= most else f"{text[: most - 1]}…"


def _svg(width: float, height: float, title: str, parts: Sequence[Html]) -> Html:
    size = {"viewBox": f"0 0 {width:.0f} {height:.0f}", "width": round(width)}
    return tag("svg", *parts, class_="diagram", role="img", aria_label=title, **size)


def _box(x: float, y: float, width: float, text: str) -> Html:
    frame = tag("rect", class_="box", x=x, y=y, width=width, height=22, rx=4)
    shown = _short(text, int(width / _CHARACTER))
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
    return _svg(right + widths[1] + 1, height, "Who subscribes to whom", parts)


def sequence(rows: Sequence[Row]) -> Html:
    """Rows are in order, but not to scale."""
    names = list(dict.fromkeys(name for row in rows for name in (row.source, row.target) if name))
    width, margin = 1150, 200
    pitch = min(330, (width - margin - 230) / max(len(names) - 1, 1))
    columns = {name: margin + pitch * index for index, name in enumerate(names)}
    height = 34 + _ROW * len(rows)
    parts, box = [], min(pitch - 8, 170)
    for name, x in columns.items():
        parts.append(tag("line", class_="lifeline", x1=x, x2=x, y1=23, y2=height))
        parts.append(_box(x - box / 2, 1, box, name))
    for index, row in enumerate(rows):
        y = 50 + _ROW * index
        if row.source is None:
            band = tag("rect", x=0, y=y - 15, width=width, height=23, rx=4)
            drawn = [band, tag("text", _short(row.text, 130), x=margin - 80, y=y + 1)]
        elif row.target in (None, row.source):
            drawn = _note(columns[row.source], y, row.text, width)
        else:
            drawn = _message(columns[row.source], columns[str(row.target)], y + 4, row)
        kind = "failure" if row.source is None else "trouble" if row.trouble else ""
        time = tag("text", row.time, class_="time", x=100, y=y + 1, text_anchor="end")
        parts.append(tag("g", tag("title", row.text), *drawn, time, class_=kind))
    return _svg(width, height, "The messages around the failure", parts)


def _note(x: float, y: float, text: str, width: float) -> list[Html]:
    shown = _short(text, int((width - x) / 6.6))
    dot = tag("circle", class_="head", cx=x, cy=y - 3, r=3.5)
    return [dot, tag("text", shown, class_="label", x=x + 9, y=y + 1)]


def _message(start: float, end: float, y: float, row: Row) -> list[Html]:
    direction = 1 if end > start else -1
    line = tag("line", class_="arrow", x1=start, x2=end - 6 * direction, y1=y, y2=y)
    cross = tag("text", "✕", x=end, y=y + 5, text_anchor="middle", font_size=15)
    place = {"x": min(start, end) + 12, "y": y - 5}
    text = tag("text", _short(row.text, 70), class_="label", **place)
    return [line, cross if row.trouble else _arrowhead(end, y, direction), text]

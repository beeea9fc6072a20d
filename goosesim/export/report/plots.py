"""What plotly figures have in common."""

import html
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from goosesim.export.report.page import Figure, Html, tag
from goosesim.wording import printable

BLUE, GREEN, RED, AMBER, GREY = "#1f6fb2", "#17794a", "#c62f2f", "#d98c12", "#5c6b7a"
PALETTE = (BLUE, "#e07b1a", "#1d9466", "#9254b8", "#16a3b8", "#b8487a", "#7a8b1e", "#7d6048")
# For states, with words on top.
TINTS = (
    *("#e2e7ed", "#a9cdf0", "#fbc98e", "#a8dfbd", "#d3b8ee", "#f7e78a"),
    *("#f3b0c9", "#93dde6", "#cbd98a", "#d9bca3", "#f5a99f", "#b4b9f2"),
)
_GRID = "#e9edf2"


def label(text: object, most: int = 200) -> str:
    """plotly reads a subset of HTML in labels, `$...$` as TeX, and `%{...}` in hover text."""
    shown = printable(text)
    shown = shown if len(shown) <= most else f"…{shown[1 - most :]}"
    return html.escape(shown, quote=False).replace("$", "&#36;").replace("%{", "%&#123;")


def key(heading: str, colours: Iterable[tuple[str, str]], kind: str = "") -> Html:
    """A legend of names and their colours. It is not plotly's, since this one can fold."""
    entries = (
        tag("span", tag("i", class_=kind, style=f"background:{colour}"), name)
        for name, colour in colours
    )
    title = [tag("b", heading)] if heading else []
    return tag("p", *title, *entries, class_="key heading" if kind else "key")


def seconds(ns: int) -> float:
    return ns / 1e9


def finite(value: float) -> float | None:
    return float(f"{value:.10g}") if math.isfinite(value) else None


def axis(title: str = "", **settings: Any) -> dict[str, Any]:
    return {
        "title": {"text": title, "standoff": 8},
        "gridcolor": _GRID,
        "zeroline": False,
    } | settings


def figure(data: list[dict[str, Any]], height: int, **layout: Any) -> Figure:
    return {
        "data": data,
        "layout": {
            "height": height,
            "margin": {"l": 56, "r": 12, "t": 28, "b": 44},
            "font": {"family": "system-ui, sans-serif", "size": 12, "color": "#1c2733"},
            "colorway": PALETTE,
            "hovermode": "closest",
            "hoverlabel": {"namelength": -1},
            **layout,
        },
    }


def rule(x: float, colour: str, text: str = "") -> dict[str, Any]:
    """A vertical line across a plot."""
    line = {"color": colour, "width": 1.5, "dash": "dash"}
    shape = {"type": "line", "x0": x, "x1": x, "yref": "paper", "y0": 0, "y1": 1, "line": line}
    return shape | _caption(text, colour, textposition="end", textangle=0, yanchor="bottom")


def _caption(text: str, colour: str, **place: Any) -> dict[str, Any]:
    font = {"size": 11, "color": colour}
    return {"label": {"text": label(text), "font": font, **place}} if text else {}


@dataclass(frozen=True)
class TimeAxis:
    """The axis that all charts against time share, with faults shaded and failures marked."""

    end: int
    faults: Sequence[tuple[str, int, int]] = ()
    failures: Sequence[int] = ()

    def figure(self, data: list[dict[str, Any]], height: int, **layout: Any) -> Figure:
        named = {kind: start for kind, start, _ in reversed(self.faults)}
        shapes = [self._shade(*fault, named[fault[0]] == fault[1]) for fault in self.faults]
        shapes += [rule(seconds(time), RED, "✕") for time in self.failures]
        span = [-seconds(self.end) * 0.004, seconds(self.end) * 1.004 or 1]
        return figure(
            data,
            height,
            margin={"l": 56, "r": 12, "t": 18, "b": 24, "autoexpand": False},  # as the cursor's
            xaxis=axis(range=span, hoverformat=".6~f", exponentformat="none", ticksuffix=" s"),
            showlegend=False,
            shapes=shapes,
            **layout,
        )

    def _shade(self, kind: str, start: int, end: int, named: bool) -> dict[str, Any]:
        where = {"x0": seconds(start), "x1": seconds(end), "yref": "paper", "y0": 0, "y1": 1}
        # The outline keeps a fault of a few milliseconds visible in a long run.
        look = {
            "fillcolor": "rgba(240,170,40,.13)",
            "line": {"color": "rgba(217,140,18,.5)", "width": 1},
        }
        place = {"textposition": "top left", "yanchor": "bottom"}
        caption = _caption(kind if named else "", "#94600a", **place)
        return {"type": "rect", "layer": "below", **where, **look, **caption}

"""What plotly figures have in common."""

import html
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from goosesim.export.report.page import Figure
from goosesim.wording import printable

BLUE, GREEN, RED, AMBER, GREY = "#1f6fb2", "#17794a", "#c62f2f", "#d98c12", "#5c6b7a"
PALETTE = (BLUE, "#e07b1a", "#1d9466", "#9254b8", "#16a3b8", "#b8487a", "#7a8b1e", "#7d6048")
_GRID = "#e9edf2"


def label(text: object, most: int = 200) -> str:
    """plotly reads a subset of HTML in labels, `$...$` as TeX, and `%{...}` in hover text."""
    shown = printable(text)
    shown = shown if len(shown) <= most else f"…{shown[1 - most :]}"
    return html.escape(shown, quote=False).replace("$", "&#36;").replace("%{", "%&#123;")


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
            "margin": {"l": 70, "r": 30, "t": 28, "b": 44},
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
            margin={"l": 250, "r": 116, "t": 28, "b": 40},
            xaxis=axis("Time (s)", range=span, hoverformat=".6f", exponentformat="none"),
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

"""The page. Text is escaped unless it is `Html`, so users' names stay text."""

import base64
import hashlib
import html
import json
import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, BinaryIO

from goosesim.findings import Finding, Severity
from goosesim.wording import printable

Figure = dict[str, Any]

TONES = {Severity.ERROR: "bad", Severity.WARNING: "warn", Severity.INFO: "plain"}
_MOST_ROWS = 300
# Only the scripts whose hashes follow can run, and nothing can be fetched.
_POLICY = (
    "default-src 'none'; base-uri 'none'; form-action 'none'; style-src 'unsafe-inline'; "
    "img-src data:; script-src "
)


class Html(str):
    __slots__ = ()


def escaped(content: object) -> Html:
    return content if isinstance(content, Html) else Html(html.escape(printable(content)))


def tag(name: str, *children: object, **attributes: object) -> Html:
    """`class_` gives `class`, and `text_anchor` gives `text-anchor`."""
    pairs = ((key.rstrip("_").replace("_", "-"), value) for key, value in attributes.items())
    opening = "".join(f' {key}="{html.escape(str(value))}"' for key, value in pairs)
    return Html(f"<{name}{opening}>{''.join(map(escaped, children))}</{name}>")


def badge(word: str, tone: str) -> Html:
    return tag("span", word, class_=f"badge {tone}")


def note(text: str) -> Html:
    return tag("p", text, class_="note")


def with_code(text: str) -> list[str]:
    """What stands between backquotes is a key or a name in the scenario."""
    parts = re.split(r"`([^`]+)`", text)
    return [tag("code", part) if n % 2 else part for n, part in enumerate(parts)]


class Row(list[object]):
    """A table's row with attributes, such as those that make it lead to a moment."""

    def __init__(self, cells: Iterable[object], attributes: Mapping[str, object]) -> None:
        super().__init__(cells)
        self.attributes = attributes


def table(headers: Sequence[str], rows: Iterable[Sequence[object]]) -> Html:
    """A header that starts with `>` is for a column of numbers."""
    columns = [
        {"class_": "number", "data_header": h[1:]} if h.startswith(">") else {"class_": "text"}
        for h in headers
    ]

    def row(kind: str, cells: Iterable[object]) -> Html:
        tagged = (tag(kind, c, **column) for c, column in zip(cells, columns, strict=True))
        return tag("tr", *tagged, **(cells.attributes if isinstance(cells, Row) else {}))

    listed = list(rows)
    body = tag("tbody", *(row("td", cells) for cells in listed[:_MOST_ROWS]))
    whole = tag("table", tag("thead", row("th", (h.removeprefix(">") for h in headers))), body)
    left = len(listed) - _MOST_ROWS
    more = [note(f"And {left:,} more, which --json lists.")] if left > 0 else []
    return tag("div", whole, *more, class_="scroll")


def findings_table(findings: Sequence[Finding]) -> Html:
    ordered = sorted(findings, key=lambda finding: list(Severity).index(finding.severity))
    rows = (
        (badge(f.severity, TONES[f.severity]), f.kind, tag("span", *with_code(f.message)))
        for f in ordered
    )
    return table(("Severity", "Kind", "Finding"), rows)


class Page:
    def __init__(self, title: str, facts: str, outcome: Html, description: str = "") -> None:
        self._title = title
        lines = filter(str.strip, description.split("\n\n"))
        self._header = (
            tag("div", tag("h1", title), outcome, class_="title"),
            *(tag("p", " ".join(line.split()), class_="description") for line in lines),
            note(facts),
        )
        self._sections: list[tuple[str, Html]] = []
        self._figures: list[Figure] = []
        self._films: list[Mapping[str, Any]] = []

    def section(self, title: str, *content: Html) -> None:
        name = "-".join(title.lower().split())
        link = tag("a", title, href=f"#{name}")
        self._sections.append((link, tag("section", tag("h2", title), *content, id=name)))

    def chart(self, figure: Figure, timed: bool = False) -> Html:
        """`timed` charts share the time axis: zooming one zooms all."""
        self._figures.append(figure)
        style = f"height:{figure['layout']['height']}px"
        number = len(self._figures) - 1
        kind = "chart timed" if timed else "chart"
        cursor = [tag("div", class_="cursor", hidden="")] if timed else []
        chart = tag("div", class_=kind, data_figure=number, style=style)
        return tag("div", chart, *cursor, class_="plot")

    def film(self, data: Mapping[str, Any]) -> int:
        """Takes what a moving picture plays, and gives its number."""
        self._films.append(data)
        return len(self._films) - 1

    def picker(self, label: str, panels: Mapping[str, Sequence[Html]]) -> Html:
        """Shows one of the panels at a time."""
        if len(panels) == 1:
            ((name, parts),) = panels.items()
            return tag("div", tag("h3", name), *parts)
        choice = tag("select", *(tag("option", name) for name in panels))
        shown = (tag("div", *parts, class_="panel") for parts in panels.values())
        return tag("div", tag("label", label, " ", choice), *shown, class_="picker")

    def write(self, file: BinaryIO) -> None:
        data = {"figures": self._figures, "films": self._films}
        # `<` is escaped so that no name can close the script element.
        encoded = json.dumps(data, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c")
        ours = ["picture/stage.js", "picture/player.js"] * bool(self._films) + ["page.js"]
        scripts = [_plotly()] if self._figures else []
        scripts.append("\n".join(['"use strict";', *map(_asset, ours)]))
        policy = _POLICY + " ".join(map(_hash, scripts))
        navigation = tag("nav", *(link for link, _ in self._sections))
        parts = [
            '<!doctype html><html lang="en"><head><meta charset="utf-8">',
            f'<meta http-equiv="Content-Security-Policy" content="{policy}">',
            '<meta name="viewport" content="width=device-width, initial-scale=1">',
            '<link rel="icon" href="data:,">',
            tag("title", self._title),
            f"<style>{_asset('page.css')}</style></head><body>",
            tag("header", *self._header, navigation),
            tag("main", *(section for _, section in self._sections)),
            f'<script type="application/json" id="data">{encoded}</script>',
            *(f"<script>{script}</script>" for script in scripts),
            "</body></html>",
        ]
        file.write("\n".join(parts).encode())


def _asset(name: str) -> str:
    return (Path(__file__).parent / name).read_text("utf-8")


def _hash(script: str) -> str:
    """Of the text as a browser's parser passes it on."""
    parsed = script.replace("\r\n", "\n").replace("\r", "\n").replace("\0", "\ufffd")
    return f"'sha256-{base64.b64encode(hashlib.sha256(parsed.encode()).digest()).decode()}'"


def _plotly() -> str:
    from plotly.offline import get_plotlyjs

    source: str = get_plotlyjs()
    return source

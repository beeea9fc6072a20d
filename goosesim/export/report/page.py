"""The page. Text is escaped unless it is `Html`, so users' names stay text."""

import html
import json
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, BinaryIO

from goosesim.findings import Finding, Severity
from goosesim.wording import printable

Figure = dict[str, Any]

TONES = {Severity.ERROR: "bad", Severity.WARNING: "warn", Severity.INFO: "plain"}
_MOST_ROWS = 300
_POLICY = (
    "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data: blob:"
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


def table(headers: Sequence[str], rows: Iterable[Sequence[object]]) -> Html:
    """A header that starts with `>` is for a column of numbers."""
    classes = ["number" if header.startswith(">") else "text" for header in headers]

    def row(kind: str, cells: Iterable[object]) -> Html:
        return tag("tr", *(tag(kind, c, class_=k) for c, k in zip(cells, classes, strict=True)))

    listed = list(rows)
    body = tag("tbody", *(row("td", cells) for cells in listed[:_MOST_ROWS]))
    whole = tag("table", tag("thead", row("th", (h.lstrip(">") for h in headers))), body)
    left = len(listed) - _MOST_ROWS
    more = [note(f"And {left:,} more, which --json lists.")] if left > 0 else []
    return tag("div", whole, *more, class_="scroll")


def findings_table(findings: Sequence[Finding]) -> Html:
    ordered = sorted(findings, key=lambda finding: list(Severity).index(finding.severity))
    rows = ((badge(f.severity, TONES[f.severity]), f.kind, f.message) for f in ordered)
    return table(("Severity", "Kind", "Finding"), rows)


class Page:
    def __init__(self, title: str, facts: str, outcome: Html) -> None:
        self._title = title
        self._header = tag("div", tag("h1", title), outcome, class_="title"), note(facts)
        self._sections: list[tuple[str, Html]] = []
        self._figures: list[Figure] = []

    def section(self, title: str, *content: Html) -> None:
        name = "-".join(title.lower().split())
        link = tag("a", title, href=f"#{name}")
        self._sections.append((link, tag("section", tag("h2", title), *content, id=name)))

    def chart(self, figure: Figure, timed: bool = False) -> Html:
        """`timed` charts share the time axis: zooming one zooms all."""
        self._figures.append(figure)
        style = f"height:{figure['layout']['height']}px"
        number = len(self._figures) - 1
        return tag(
            "div", class_="chart timed" if timed else "chart", data_figure=number, style=style
        )

    def picker(self, label: str, panels: Mapping[str, Sequence[Html]]) -> Html:
        """Shows one of the panels at a time."""
        choice = tag("select", *(tag("option", name) for name in panels))
        shown = (tag("div", *parts, class_="panel") for parts in panels.values())
        return tag("div", tag("label", label, " ", choice), *shown, class_="picker")

    def write(self, file: BinaryIO) -> None:
        assets = Path(__file__).parent
        # `<` is escaped so that no name can close the script element.
        figures = json.dumps(self._figures, separators=(",", ":"), allow_nan=False)
        figures = figures.replace("<", "\\u003c")
        navigation = tag("nav", *(link for link, _ in self._sections))
        parts = [
            '<!doctype html><html lang="en"><head><meta charset="utf-8">',
            f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
            '<meta name="viewport" content="width=device-width, initial-scale=1">',
            '<link rel="icon" href="data:,">',
            tag("title", self._title),
            f"<style>{(assets / 'page.css').read_text('utf-8')}</style></head><body>",
            tag("header", *self._header, navigation),
            tag("main", *(section for _, section in self._sections)),
            f'<script type="application/json" id="figures">{figures}</script>',
            f"<script>{_plotly()}</script>" if self._figures else "",
            f"<script>{(assets / 'page.js').read_text('utf-8')}</script></body></html>",
        ]
        file.write("\n".join(parts).encode())


def _plotly() -> str:
    from plotly.offline import get_plotlyjs

    source: str = get_plotlyjs()
    return source

"""The picture's part of a page: its stages, its controls and its key."""

from collections.abc import Sequence

from goosesim.export.report.page import Html, Page, note, tag
from goosesim.export.report.picture.film import Film

_MOST_FAILURES = 8
_KEY = {
    "taken": "a frame that brings a new state",
    "lost": "a frame lost or refused",
    "silent": "a stream that has timed out",
}


def player(page: Page, film: Film, end: int, failures: Sequence[tuple[str, int]]) -> list[Html]:
    """It opens at the first of the `failures`, which are names and times."""
    remarks = [note(remark) for remark in film.remarks]
    if not film.drawings:
        return remarks
    failures = sorted(failures, key=lambda failure: failure[1])
    data = film.to_json() | {"end": end, "failures": [time for _, time in failures]}
    stages = []
    for drawing in film.drawings:
        stages += [tag("h3", drawing.name)] if drawing.name and len(film.drawings) > 1 else []
        label = drawing.name or "The moving picture"
        stages.append(tag("div", class_="stage", role="img", aria_label=label))
    parts = [*stages, _controls()]
    if failures:
        buttons = (tag("button", f"✕ {name}", data_at=at) for name, at in failures[:_MOST_FAILURES])
        parts.append(tag("div", *buttons, class_="failures"))
    if any(drawing.ieds for drawing in film.drawings):
        keys = (tag("span", tag("i", class_=kind), words) for kind, words in _KEY.items())
        parts.append(tag("p", *keys, class_="key"))
    if film.is_thinned:
        text = "This run is too long to keep whole: the picture skips some changes and frames, "
        remarks.append(note(text + "but none just before a failure."))
    return [tag("div", *parts, class_="player", data_film=page.film(data)), *remarks]


def _controls() -> Html:
    def button(name: str, sign: str, meaning: str) -> Html:
        return tag("button", sign, class_=name, title=meaning, aria_label=meaning)

    slider = Html('<input type="range" min="0" max="10000" value="0" aria-label="Time">')
    return tag(
        "div",
        tag("button", "Play", class_="play"),
        button("back", "◂", "The change before"),
        button("next", "▸", "The next change"),
        tag("div", slider, class_="slider"),
        tag("output"),
        tag("select", aria_label="Speed"),
        tag("button", "Enlarge", class_="enlarge"),
        class_="controls",
    )

"""A drawing as plain data, made anew from those parts of an SVG file that are allowed."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from lxml import etree

from goosesim.errors import InputError, Place
from goosesim.export.report.picture import allowed
from goosesim.export.report.picture.allowed import HTML, SVG

MAX_SHAPES = 100_000

_NAMING = ("id", "data-cell-id", "{http://www.inkscape.org/namespaces/inkscape}label")
_ALIASES = {
    "{http://www.w3.org/1999/xlink}href": "href",
    "{http://www.w3.org/XML/1998/namespace}space": "xml:space",
}
_UNSEEN = ("metadata", "desc")
_LINES = ("div", "p", "br", "li", "td", "th")
_WITH_WORDS = ("text", "tspan", "textPath", "title")


@dataclass(eq=False)
class Shape:
    """An element. It is bound by one of its `names`, or failing that by its `words`."""

    tag: str
    attributes: dict[str, str] = field(default_factory=dict)
    children: "list[Shape | str]" = field(default_factory=list)
    is_html: bool = False
    names: tuple[str, ...] = ()
    words: str = ""
    key: int | None = None  # by which the page finds it, if it has to

    def walk(self) -> "Iterator[Shape]":
        yield self
        for child in self.children:
            if isinstance(child, Shape):
                yield from child.walk()

    def copy(self, prefix: str) -> "Shape":
        children = [c if isinstance(c, str) else c.copy(prefix) for c in self.children]
        names = tuple(prefix + name for name in self.names)
        words = self.words and prefix + self.words
        return Shape(self.tag, self.attributes, children, self.is_html, names, words)

    def to_json(self) -> list[Any]:
        attributes = self.attributes | ({} if self.key is None else {"data-key": str(self.key)})
        children = (c if isinstance(c, str) else c.to_json() for c in self.children)
        return [f"html:{self.tag}" if self.is_html else self.tag, attributes, *children]


def read_svg(source: str, place: Place) -> tuple[Shape, list[str]]:
    """The drawing, and the kinds of thing that were left out of it. Raises InputError."""
    parser = etree.XMLParser(
        resolve_entities=False, no_network=True, load_dtd=False, remove_comments=True
    )
    try:
        # The text is decoded already, whatever it declares.
        root = etree.fromstring(re.sub(r"^\s*<\?xml[^>]*>", "", source).encode(), parser)
    except etree.XMLSyntaxError as error:
        at = place if place.line else Place(place.file, error.lineno)
        raise InputError(f"the drawing is not well-formed XML: {error.msg}", at) from None
    if (name := _tag(root)[1]) != "svg":
        advice = "in draw.io, use File > Export as > SVG" if name == "mxfile" else "save it as SVG"
        raise InputError(f"this is <{name}>, not an SVG drawing: {advice}", place)
    left_out: dict[str, None] = {}
    (drawing,) = _shapes(root, None, left_out)
    drawing.names = ()
    return drawing, list(left_out)


def drawn_size(drawing: Shape) -> int:
    """How many shapes a browser makes of it, counting clones, up to just past MAX_SHAPES."""
    by_id = {f"#{s.attributes.get('id')}": s for s in reversed(list(drawing.walk()))}
    count, pending = 0, [drawing]
    while pending and (count := count + 1) <= MAX_SHAPES:
        shape = pending.pop()
        pending += (child for child in shape.children if isinstance(child, Shape))
        if shape.tag == "use" and (original := by_id.get(shape.attributes.get("href", ""))):
            pending.append(original)
    return count


def _tag(element: etree._Element) -> tuple[str, str]:
    space, _, name = element.tag.rpartition("}")
    return space.removeprefix("{") or SVG, name


def _shapes(element: etree._Element, cell: Shape | None, left_out: dict[str, None]) -> list[Shape]:
    """One, or none. `cell` is the draw.io shape that it is a part of."""
    if not isinstance(element.tag, str):  # an entity, or a processing instruction
        return []
    space, tag = _tag(element)
    if tag == "a":  # what a link shows is kept
        tag = "span" if space == HTML else "tspan" if _is_in_text(element) else "g"
    if tag not in allowed.ELEMENTS.get(space, ()):
        if space in allowed.ELEMENTS and tag not in _UNSEEN:
            left_out[f"<{tag}>"] = None
        return []
    shape = Shape(tag, _attributes(element, tag, left_out), is_html=space == HTML)
    shape.names = tuple(dict.fromkeys(filter(None, map(element.get, _NAMING))))
    if tag == "style":
        shape.children = [allowed.style_sheet(element.text or "")]
        return [shape]
    if tag in ("text", "foreignObject") and not (cell and cell.words):
        (cell or shape).words = " ".join(_text(element).split())
    cell = shape if "data-cell-id" in element.attrib else cell
    has_words = shape.is_html or tag in _WITH_WORDS
    shape.children += [element.text] if has_words and element.text else []
    for child in element:
        shape.children += _shapes(child, cell, left_out)
        shape.children += [child.tail] if has_words and child.tail else []
    return [shape]


def _text(element: etree._Element) -> str:
    """With a space wherever a new line begins."""
    if not isinstance(element.tag, str) or (tag := _tag(element)[1]) == "title":
        return ""
    inside = "".join(_text(child) + (child.tail or "") for child in element)
    gap = " " * (tag in _LINES or (tag == "tspan" and "y" in element.attrib))
    return f"{gap}{element.text or ''}{inside}{gap}"


def _is_in_text(element: etree._Element) -> bool:
    return any(_tag(parent)[1] == "text" for parent in element.iterancestors())


def _attributes(element: etree._Element, tag: str, left_out: dict[str, None]) -> dict[str, str]:
    kept = {}
    for full_name, given in element.items():
        name = _ALIASES.get(str(full_name), str(full_name))
        if name == "xml:space" and given == "preserve":
            kept[name] = "preserve"
        elif value := allowed.attribute(tag, name, str(given)):
            kept[name] = value
        elif name == "href" and tag in ("image", "use"):
            left_out["images and shapes in other files"] = None
    return kept

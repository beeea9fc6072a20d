"""Looking into elements, now or later.

Most of a large file is values and templates that no data set uses. Those are kept as XML text,
which is quick to make and small, and are read only if someone asks.
"""

import re
from collections.abc import Callable, Iterator, Mapping
from functools import lru_cache
from typing import Any, Generic, TypeVar

from lxml import etree

from goose.scl.model import PRIVATE_PREFIX, Part, Repeat, Template, Val
from goose.scl.resolving import MAX_DEPTH

Element = etree._Element
T = TypeVar("T")

PARSER_OPTIONS: dict[str, Any] = {
    "encoding": "utf-8",
    "resolve_entities": False,
    "no_network": True,
    "load_dtd": False,
    "collect_ids": False,
    # Vendors' elements have undeclared prefixes, and settings files of many megabytes as text.
    # The reader still refuses what is not well-formed.
    "recover": True,
    "huge_tree": True,
}
_PARTS = ("DO", "SDO", "DA", "BDA")
_LAST_EXACT_LINE = 65534
_STORED_PARSER = etree.XMLParser(**PARSER_OPTIONS)


def local_name(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def children(parent: Element, *names: str) -> list[Element]:
    """Those in the parent's namespace, or in none. Vendors reuse SCL's names in their own."""
    tags = _tags(parent.tag, names)
    return [child for child in parent if child.tag in tags]


@lru_cache(256)
def _tags(parent: str, names: tuple[str, ...]) -> frozenset[str]:
    namespace = parent[: parent.find("}") + 1]
    return frozenset((*(namespace + name for name in names), *names))


def attribute(element: Element, name: str) -> str:
    return element.get(name, "").strip()


def text_of(element: Element) -> str:
    """Its text, on both sides of any comment."""
    text = element.text or ""
    return text + "".join(child.tail or "" for child in element) if len(element) else text


def line_of(element: Element) -> int:
    line: int = element.sourceline or 0  # type: ignore[assignment]
    if line > _LAST_EXACT_LINE:
        # From here on, libxml2 answers with the line on which the nearest text ends.
        nearest = element.text or ("" if len(element) else element.tail or "")
        line -= nearest.count("\n")
    return line


def private_of(element: Element) -> dict[str, str]:
    return {
        kind.removeprefix(PRIVATE_PREFIX): text_of(private)
        for private in children(element, "Private")
        if (kind := attribute(private, "type")).startswith(PRIVATE_PREFIX)
    }


class _Stored:
    __slots__ = ("offset", "xml")

    def __init__(self, element: Element) -> None:
        self.xml = etree.tostring(element, encoding="utf-8", with_tail=False)
        self.offset = line_of(element) - 1

    def element(self) -> Element:
        return etree.fromstring(self.xml, _STORED_PARSER)


class Shelf(Mapping[str, T], Generic[T]):
    """Templates by id. Of two with one id, the first counts, and the other goes to `repeats`."""

    def __init__(self, read: Callable[[Element, int], T], repeats: list[Repeat]) -> None:
        self._read, self._repeats = read, repeats
        self._stored: dict[str, _Stored] = {}
        self._made: dict[str, T] = {}

    def put(self, key: str, element: Element) -> None:
        if first := self._stored.get(key):
            what, differs = f"{local_name(element)} {key!r}", _differ(first.element(), element)
            self._repeats.append(Repeat(what, line_of(element), first.offset + 1, differs))
        else:
            self._stored[key] = _Stored(element)

    def __getitem__(self, key: str) -> T:
        if key not in self._made:
            stored = self._stored[key]
            element = stored.element()
            self._made[key] = self._read(element, stored.offset)
            self._repeats += _repeated_parts(element, stored.offset)
        return self._made[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._stored)

    def __len__(self) -> int:
        return len(self._stored)


def _repeated_parts(template: Element, offset: int) -> Iterator[Repeat]:
    firsts: dict[str, Element] = {}
    for part in children(template, *_PARTS):
        name = attribute(part, "name")
        if (first := firsts.setdefault(name, part)) is not part:
            owner = f"{local_name(template)} {attribute(template, 'id')!r}"
            lines = line_of(part) + offset, line_of(first) + offset
            yield Repeat(f"{local_name(part)} {name!r} of {owner}", *lines, _differ(first, part))


def _differ(first: Element, second: Element) -> bool:
    def content(top: Element) -> list[object]:
        return [
            (local_name(e), {**dict(e.items()), "desc": ""}, text_of(e).strip())
            for e in top.iter(etree.Element)
        ]

    return content(first) != content(second)


class InstanceValues(Mapping[str, Val]):
    """The values of a logical node's DAI elements."""

    __slots__ = ("_descriptions", "_stored", "_values")

    def __init__(self, node: Element) -> None:
        self._stored: _Stored | None = _Stored(node)
        self._values: dict[str, Val] = {}
        self._descriptions: dict[str, str] = {}

    def descriptions(self) -> Mapping[str, str]:
        """The `desc` of its DOI, SDI and DAI elements."""
        self._loaded()
        return self._descriptions

    def __getitem__(self, path: str) -> Val:
        return self._loaded()[path]

    def __iter__(self) -> Iterator[str]:
        return iter(self._loaded())

    def __len__(self) -> int:
        return len(self._loaded())

    def _loaded(self) -> dict[str, Val]:
        if self._stored:
            self._collect(self._stored.element(), "", self._stored.offset)
            self._stored = None
        return self._values

    def _collect(self, parent: Element, above: str, offset: int) -> None:
        for child in children(parent, "DOI", "SDI", "DAI"):
            path = above + attribute(child, "name")
            if index := attribute(child, "ix"):
                path += f"({index})"
            if description := attribute(child, "desc"):
                self._descriptions.setdefault(path, description)
            if not child.tag.endswith("DAI"):
                if path.count(".") < MAX_DEPTH:
                    self._collect(child, path + ".", offset)
            elif value := _first_val(child, offset):
                first = self._values.setdefault(path, value)
                if first.text != value.text:
                    self._values[path] = first._replace(rival_line=value.line)


def _first_val(parent: Element, offset: int) -> Val | None:
    for val in children(parent, "Val") if len(parent) else ():
        return Val(text_of(val), line_of(val) + offset)
    return None


def read_template(element: Element, offset: int) -> Template:
    parts: dict[str, Part] = {}
    for child in children(element, *_PARTS):
        is_object = child.tag.endswith("DO")
        part = Part(
            attribute(child, "name"),
            attribute(child, "type"),
            "" if is_object else attribute(child, "bType") or "?",
            attribute(child, "fc").upper(),
            attribute(child, "count"),
            _first_val(child, offset),
            private_of(child).get("type", "") if len(child) else "",
            attribute(child, "desc"),
        )
        parts.setdefault(part.name, part)
    return Template(parts, attribute(element, "lnClass") or attribute(element, "cdc"))


def read_enum(element: Element, offset: int) -> dict[int, str]:
    """Of ordinals that share a name, only the first keeps it."""
    ordinals: dict[str, int] = {}
    for literal in children(element, "EnumVal"):
        if re.fullmatch(r"[+-]?[0-9]{1,10}", ordinal := attribute(literal, "ord")):
            ordinals.setdefault(text_of(literal).strip(), int(ordinal))
    return {ordinal: name for name, ordinal in ordinals.items()}

"""A document: mappings, lists and text, each of which knows the line that it came from.

Scalars stay text until a field gives them a type, so `off` is not false and `0010` is not octal.
"""

from collections.abc import Iterable, Mapping
from typing import Any

from goosesim.errors import Place
from goosesim.format.yaml_tree.allowance import CHARACTERS_PER_NODE


class Text(str):
    __slots__ = ("place",)
    place: Place


class Seq(list["Node"]):
    __slots__ = ("place",)
    place: Place


class Map(dict[str, "Node"]):
    """Its keys are `Text` too."""

    __slots__ = ("place",)
    place: Place


Node = Text | Seq | Map
Path = tuple[str | int, ...]


def text(value: str, place: Place) -> Text:
    node = Text(value)
    node.place = place
    return node


def seq(items: Iterable[Node], place: Place) -> Seq:
    node = Seq(items)
    node.place = place
    return node


def mapping(items: Iterable[tuple[str, Node]], place: Place) -> Map:
    node = Map(items)
    node.place = place
    return node


def from_plain(value: Any, place: Place) -> Node:
    """A tree of ordinary Python data, all at one place. Nodes inside it keep their own."""
    match value:
        case Text() | Seq() | Map():
            return value
        case Mapping():
            pairs = ((text(str(k), place), from_plain(v, place)) for k, v in value.items())
            return mapping(pairs, place)
        case list() | tuple():
            return seq((from_plain(item, place) for item in value), place)
        case bool():
            return text(str(value).lower(), place)
        case bytes():
            return text(value.hex(), place)
    if hasattr(value, "tolist"):  # numpy's numbers and arrays, and pandas' series
        return from_plain(value.tolist(), place)
    return text(str(value), place)


def size(node: Node | str) -> int:
    """How many nodes it has, with its keys. A long text counts as several."""
    if isinstance(node, str):
        return 1 + len(node) // CHARACTERS_PER_NODE
    keys = sum(map(size, node)) if isinstance(node, Map) else 0
    return 1 + keys + sum(map(size, node.values() if isinstance(node, Map) else node))


def locate(root: Node, path: Path) -> Place:
    """The line of the node at `path`, or of the nearest one above it that exists."""
    node, place = root, root.place
    for step in path:
        if isinstance(node, Map) and isinstance(step, str) and step in node:
            key, node = next(key for key in node if key == step), node[step]
            place = key.place if isinstance(key, Text) else node.place
        elif isinstance(node, Seq) and isinstance(step, int) and step < len(node):
            node = node[step]
            place = node.place
    return place


def value_at(root: Node, path: Path) -> Node:
    node: Any = root
    for step in path:
        node = node[step]
    assert isinstance(node, Text | Seq | Map)
    return node


IDENTITY_KEYS = ("name", "inst", "id")


def identity(node: Node) -> str | None:
    """What tells an entry of a list from its neighbours."""
    if isinstance(node, Map):
        for key in IDENTITY_KEYS:
            if isinstance(value := node.get(key), Text):
                return value
    return None


def entries(node: Node | None, key: str) -> list[Map]:
    """The mappings listed under a key. Before validation, any other shape is passed over."""
    items = node.get(key) if isinstance(node, Map) else None
    return [item for item in items if isinstance(item, Map)] if isinstance(items, Seq) else []

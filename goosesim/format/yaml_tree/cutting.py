"""A large document as several small ones, each with all that leads from the root to its entries."""

from collections.abc import Iterator
from typing import Any

from goosesim.format.yaml_tree.tree import Map, Node, Seq, Text, size

_PART = 20_000  # nodes
_FEW_KEYS = 50


class CutMap(Map):
    """It lacks some of its keys."""


class CutSeq(Seq):
    """It lacks some of its entries."""


def parts(node: Node) -> Iterator[Node]:
    if isinstance(node, Text):
        yield node
        return
    entries = node.items() if isinstance(node, Map) else enumerate(node)
    # Such as `kind`, which says what the other keys mean.
    few = isinstance(node, Map) and len(node) <= _FEW_KEYS
    always = [(key, value) for key, value in entries if isinstance(value, Text)] if few else []
    batch: list[tuple[Any, Node]] = []
    room = _PART
    for key, value in entries:
        if (needed := size(value)) > _PART:
            yield from (_cut(node, [*always, (key, part)]) for part in parts(value))
            continue
        if needed > room:
            yield _cut(node, always + batch)
            batch, room = [], _PART
        batch.append((key, value))
        room -= needed
    if batch:
        yield _cut(node, always + batch)


def _cut(whole: Map | Seq, entries: list[tuple[Any, Node]]) -> Node:
    part = CutMap(entries) if isinstance(whole, Map) else CutSeq(value for _, value in entries)
    part.place = whole.place
    return part

"""A scenario that is given as a dict."""

from collections.abc import Mapping
from datetime import timedelta

from goosesim.errors import InputError, Place
from goosesim.format.yaml_tree.allowance import NodeCount
from goosesim.format.yaml_tree.tree import Map, Node, from_plain, mapping, seq, text
from goosesim.format.yaml_tree.yaml_reader import MAX_DEPTH

NAME = "scenario"


def document_of(data: Mapping[str, object]) -> Map:
    """A copy, in which each part's place is the way to it, as in `scenario['ieds'][0]`."""
    document = _node(data, Place(NAME), NodeCount(), 0)
    assert isinstance(document, Map)
    return document


def _node(value: object, place: Place, count: NodeCount, depth: int) -> Node:
    def part(step: object, item: object) -> Node:
        return _node(item, Place(f"{place.file}[{step!r}]"), count, depth + 1)

    count.add(1, place)
    if depth > MAX_DEPTH:
        raise InputError("it is nested too deeply, or contains itself", Place(NAME))
    match value:
        case Mapping():
            # None is a key that is left out, as a blank one is in a file.
            parts = ((key, part(key, item)) for key, item in value.items() if item is not None)
            return mapping(((text(str(key), node.place), node) for key, node in parts), place)
        case list() | tuple() | range():
            return seq((part(index, item) for index, item in enumerate(value)), place)
        case timedelta():
            return text(f"{value // timedelta(microseconds=1)} us", place)
    return from_plain(value, place)

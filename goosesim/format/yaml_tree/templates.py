"""Repetition: `for_each`, `if`, and `$(...)` in text."""

import re
from collections.abc import Iterator, Mapping

from goosesim.errors import InputError, Place
from goosesim.format.yaml_tree import formulas
from goosesim.format.yaml_tree.allowance import CHARACTERS_PER_NODE, NodeCount
from goosesim.format.yaml_tree.tree import (
    Map,
    Node,
    Seq,
    Text,
    from_plain,
    mapping,
    seq,
    size,
    text,
)

MAX_NODES = 1_000_000
MAX_TEXT = 100_000

Scope = Mapping[str, Node]
_RANGE = re.compile(r"\s*(-?[0-9]{1,9})\s*\.\.\s*(-?[0-9]{1,9})\s*")
_RANGE_COST = 3  # counted ahead, so that a huge range is refused before it is made
_CONTROLS = ("for_each", "if")


class Expander:
    """One expander serves a scenario and all that it includes, so that they share its limit."""

    def __init__(self) -> None:
        self._made = 0
        self._copied = NodeCount()  # a file is copied each time that it is included

    def expand(self, node: Node, scope: Scope) -> Node:
        """Where no parameter is in scope, `$(` is ordinary text."""
        if isinstance(node, Text):
            return self._substitute(node, scope) if scope and "$(" in node else node
        self._copied.add(len(node) * (2 if isinstance(node, Map) else 1), node.place)
        if scope:
            self._count(1 + len(node), node.place)
        if isinstance(node, Seq):
            return seq((made for item in node for made in self._items(item, scope)), node.place)
        if "entries" in node and any(key in node for key in _CONTROLS):
            return self._entries(node, scope)
        expanded = mapping((), node.place)
        for key, value in node.items():
            self._add(expanded, key, value, scope)
        return expanded

    def _items(self, item: Node, scope: Scope) -> Iterator[Node]:
        if not isinstance(item, Map) or not any(key in item for key in _CONTROLS):
            yield self.expand(item, scope)
            return
        body = mapping(((k, v) for k, v in item.items() if k not in _CONTROLS), item.place)
        for inner in self._scopes(item, scope):
            yield self.expand(body["item"] if list(body) == ["item"] else body, inner)

    def _entries(self, node: Map, scope: Scope) -> Map:
        """A mapping whose `entries` are repeated among its ordinary keys."""
        expanded = mapping((), node.place)
        for key, value in node.items():
            if key == "entries":
                for inner in self._scopes(node, scope):
                    entries = self.expand(value, inner)
                    if not isinstance(entries, Map):
                        raise InputError("entries must be a mapping", value.place)
                    for made in entries.items():
                        self._add(expanded, *made, {})
            elif key not in _CONTROLS:
                self._add(expanded, key, value, scope)
        return expanded

    def _add(self, target: Map, key: str, value: Node, scope: Scope) -> None:
        if scope and isinstance(key, Text) and "$(" in key:
            made = self._substitute(key, scope)
            if not isinstance(made, Text):
                raise InputError("a key must be text", key.place)
            key = made
        if key in target:
            raise InputError(f"the key {key!r} is given twice", value.place)
        target[key] = self.expand(value, scope)

    def _scopes(self, entry: Map, scope: Scope) -> Iterator[Scope]:
        loops = entry.get("for_each", mapping((), entry.place))
        if not isinstance(loops, Map):
            raise InputError("for_each takes a name and its values, as in {n: 0..7}", loops.place)
        for inner in self._product(list(loops.items()), scope):
            if "if" in entry:
                verdict = formulas.typed(self.expand(entry["if"], inner))
                if not isinstance(verdict, bool):
                    raise InputError("if takes true or false, as in $(n > 0)", entry["if"].place)
                if not verdict:
                    continue
            yield inner

    def _product(self, loops: list[tuple[str, Node]], scope: Scope) -> Iterator[Scope]:
        if not loops:
            yield scope
            return
        name, source = loops[0]
        values = self.expand(source, scope)
        if isinstance(values, Text) and (bounds := _RANGE.fullmatch(values)):
            numbers = range(int(bounds[1]), int(bounds[2]) + 1)
            self._count(_RANGE_COST * len(numbers), source.place)
            values = from_plain(list(numbers), source.place)
        if not isinstance(values, Seq):
            cause = f"{name} needs a list, or a range of whole numbers such as 0..7"
            if isinstance(values, Text):
                cause += f", not {values[:60]!r}{_where(str(source), scope)}"
            raise InputError(cause, source.place)
        self._count(len(values), source.place)
        for value in values:
            yield from self._product(loops[1:], {**scope, name: value})

    def _substitute(self, template: Text, scope: Scope) -> Node:
        pieces, rest, length = [], str(template), 0
        while (start := rest.find("$(")) >= 0:
            end = _closing_bracket(rest, start + 2, template.place)
            formula = rest[start + 2 : end]
            try:
                value = formulas.evaluate(formula, scope)
            except ValueError as error:
                cause = f"in $({formula[:80]}): {error}{_where(formula, scope)}"
                raise InputError(cause, template.place) from None
            if isinstance(value, float):
                value = f"{value:.12g}"
            result = from_plain(value, template.place)
            if template == f"$({formula})":
                self._count(_size(result), template.place)
                self._copied.add(size(result), template.place)
                return result
            if not isinstance(result, Text):
                raise InputError(f"$({formula}) is a list or a mapping, not text", template.place)
            pieces += [rest[:start], result]
            rest = rest[end + 1 :]
            if (length := length + start + len(result)) > MAX_TEXT:
                break
        made = "".join(pieces) + rest
        if len(made) > MAX_TEXT:
            raise InputError(
                f"text grows past the limit of {MAX_TEXT:,} characters", template.place
            )
        self._count(len(made) // CHARACTERS_PER_NODE, template.place)
        return text(made, template.place)

    def _count(self, nodes: int, place: Place) -> None:
        self._made += nodes
        if self._made > MAX_NODES:
            raise InputError(f"repetition expands past the limit of {MAX_NODES:,} nodes", place)


def _where(formula: str, scope: Scope) -> str:
    """The parameters that went into it, as the fault may be in one that was set elsewhere."""
    used = {name: scope.get(name) for name in re.findall(r"\w+", formula)}
    known = [f"{name} is {value[:60]}" for name, value in used.items() if isinstance(value, Text)]
    return f" (where {', '.join(known)})" if known else ""


def _size(node: Node) -> int:
    if isinstance(node, Text):
        return 1
    return 1 + sum(map(_size, node.values() if isinstance(node, Map) else node))


def _closing_bracket(source: str, start: int, place: Place) -> int:
    depth = 1
    for index in range(start, len(source)):
        depth += {"(": 1, ")": -1}.get(source[index], 0)
        if depth == 0:
            return index
    raise InputError("$( is never closed", place)

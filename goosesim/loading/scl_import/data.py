"""Attributes of the templates as entries of a node's `data`."""

import re
from functools import lru_cache

from goose.basic_types import BasicType, EnumType, enum_type
from goose.errors import InvalidValueError
from goose.scl.errors import UnresolvedError
from goose.scl.model import Part
from goose.scl.resolving import Position, Resolver
from goose.scl.values import basic_type, is_ambiguous, read_value
from goose.values import plain
from goosesim.format.yaml_tree.tree import Map, Node, from_plain
from goosesim.loading.scl_import.devices import IedEntry, NodeEntry, Typed

CONSTRAINT = re.compile("[A-Z]{2}")
_USABLE_PATH = re.compile(r"(?:[A-Za-z_][\w-]*+(?:\([0-9]+\))?(?:\.(?!\Z)|\Z))+")


def typed(ied: IedEntry, leaf: Position) -> Typed:
    """Raises UnresolvedError."""
    if not _is_usable(leaf.path):
        raise UnresolvedError(f"{leaf.path!r} is not a valid name")
    return Typed(leaf, _type_of(ied, leaf.part))


@lru_cache(4096)
def _is_usable(path: str) -> bool:
    return _USABLE_PATH.fullmatch(path) is not None


def _type_of(ied: IedEntry, part: Part) -> BasicType:
    basic = basic_type(part.own_type or part.b_type)
    if basic is None:
        raise UnresolvedError(f"{part.name} has the unknown bType {part.b_type!r}")
    if isinstance(basic, EnumType) and (literals := ied.station.templates.enums.get(part.type)):
        return _enum(tuple(literals.items()))
    return basic


@lru_cache(1024)
def _enum(literals: tuple[tuple[int, str], ...]) -> EnumType:
    return enum_type(dict(literals))


class Declarer:
    """Adds attributes to nodes. Those that are alike share one entry, to save memory."""

    def __init__(self) -> None:
        self._entries: dict[tuple[object, ...], Node] = {}
        self.count = 0

    def declare(
        self, ied: IedEntry, node: NodeEntry, resolver: Resolver, leaf: Typed, subject: str
    ) -> None:
        """`subject` starts any finding: it names the block that needs the attribute."""
        position, basic, held = leaf
        if position.path in node.data:
            earlier = node.data[position.path][1]
            assert isinstance(earlier, Map)
            if not held or int(str(earlier.get("max_length", 1 << 16))) <= basic.max_length:
                return
        part, value = position.part, None
        if isinstance(basic, EnumType) and part.type and not basic.literals:
            message = f"{subject}: the file has no EnumType {part.type!r}, so values are numbers"
            ied.notes.warn("missing_type", message, node.source.line)
        node.descriptions |= resolver.descriptions(position)
        if given := resolver.value(position):
            if given.rival_line:
                message = f"{subject}: {node.name}.{position.path} is given two values"
                ending = f"That on line {given.line} counts"
                ied.notes.warn("duplicate_name", f"{message}. {ending}", given.rival_line)
            if is_ambiguous(basic, given.text):
                message = f"{subject}: {node.name}.{position.path} is read as Base64"
                advice = "If hexadecimal is meant, write 0x before it"
                ied.notes.inform("ambiguous_value", f"{message}. {advice}", given.line)
            try:
                initial = read_value(basic, given.text)
                value = None if str(initial) == str(basic.default) else plain(initial)
            except InvalidValueError as error:
                message = f"{subject}: {node.name}.{position.path} starts at its type's default"
                ied.notes.warn("bad_value", f"{message}, as {str(error)[:200]}", given.line)
        fc = position.fc if CONSTRAINT.fullmatch(position.fc) else None
        key = ied.notes.file, part.type, basic.name, basic.max_length, fc, repr(value)
        if key not in self._entries:
            literals = dict(basic.literals) if isinstance(basic, EnumType) else None
            fields = {"type": basic.name, "fc": fc, "value": value, "enum": literals or None}
            fields["max_length"] = basic.max_length if held else None
            entry = {name: field for name, field in fields.items() if field is not None}
            self._entries[key] = from_plain(entry, ied.notes.place(node.source.line))
        node.data[position.path] = position.order, self._entries[key]
        self.count += 1

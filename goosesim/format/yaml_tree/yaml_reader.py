"""YAML to a document tree, straight from the parser's events, so that limits apply at once."""

import re
from pathlib import Path
from typing import Any

import yaml

from goosesim.errors import InputError, Place, suggest
from goosesim.findings import Finding
from goosesim.format.yaml_tree.allowance import CHARACTERS_PER_NODE, NodeCount, gigabytes, too_large
from goosesim.format.yaml_tree.text_files import read_text
from goosesim.format.yaml_tree.tree import Map, Node, Text, mapping, seq, text

MAX_DEPTH = 50
MAX_ALIASED_NODES = 200_000
MAX_ENTRIES = 400_000  # of one list or mapping

_TOO_DEEP = f"nesting is deeper than the limit of {MAX_DEPTH} levels"
_Parser = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
# Text pasted from a web page or a word processor often has no-break spaces in its layout.
_PASTED_SPACES = re.compile(r"^[ \xa0]*(?:-\xa0+)?(?:[\w./]+:\xa0+)?", re.MULTILINE)
_FENCE = re.compile(r"\A(\s*)```\w*(.*\n)```\s*\Z", re.DOTALL)  # copied from Markdown
_FORBIDDEN = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x84\x86-\x9f\ufffe\uffff]")


def read_yaml(path: Path, findings: list[Finding], count: NodeCount | None = None) -> Node:
    return parse_yaml(read_text(path, findings), str(path), count)


def parse_yaml(source: str, file: str, count: NodeCount | None = None) -> Node:
    source = source.rstrip("\x1a\x00")  # the end-of-file marks of old Windows tools
    if "\xa0" in source:
        source = _PASTED_SPACES.sub(lambda layout: layout[0].replace("\xa0", " "), source)
    source = _FENCE.sub(r"\1\2", source)
    if control := _FORBIDDEN.search(source):
        place = Place(file, source.count("\n", 0, control.start()) + 1)
        raise InputError(f"this is not YAML text: it has the character {control[0]!r}", place)
    try:
        return _Reader(source, file, count or NodeCount()).document()
    except yaml.MarkedYAMLError as error:
        raise _syntax_error(error, source, file) from None
    except (yaml.YAMLError, UnicodeError) as error:
        raise InputError(f"this is not YAML text: {error}", Place(file)) from None


def _syntax_error(error: yaml.MarkedYAMLError, source: str, file: str) -> InputError:
    line = error.problem_mark.line if error.problem_mark else 0
    cause = f"invalid YAML: {error.problem}"
    if error.context and error.context_mark and error.context_mark.line != line:
        cause += f", {error.context} that starts on line {error.context_mark.line + 1}"
    if "nesting depth" in cause:  # newer parsers look ahead, and meet their own limit first
        cause = _TOO_DEEP
    if re.match(r" *\t", "".join(source.splitlines()[line : line + 1])):
        cause = "invalid YAML: the line is indented with a tab. Use spaces"
    return InputError(cause, Place(file, line + 1))


class _Reader:
    def __init__(self, source: str, file: str, count: NodeCount) -> None:
        self._count, self._most_entries = count, MAX_ENTRIES * gigabytes()
        self._next = _Parser(source).get_event
        self._file = file
        self._place = Place(file, 1)
        self._anchors: dict[str, tuple[Node, int, int]] = {}  # node, size, height
        self._size = self._aliased = self._deepest = 0

    def document(self) -> Node:
        self._next()
        if isinstance(self._next(), yaml.StreamEndEvent):
            raise InputError("the file is empty", self._place)
        root = self._node(self._next(), 0)
        self._next()
        while isinstance(self._next(), yaml.DocumentStartEvent):
            if extra := self._node(self._next(), 0):
                raise InputError("a second document: a file holds one", extra.place)
            self._next()
        return root

    def _node(self, event: Any, depth: int) -> Node:
        line = event.start_mark.line + 1
        if line != self._place.line:
            self._place = Place(self._file, line)
        place, kind = self._place, type(event)
        if kind is yaml.AliasEvent:
            return self._alias(event.anchor, depth, place)
        size_before = self._size
        self._size += 1
        self._count.add(1, place)
        if event.tag and not re.fullmatch(r"!|tag:yaml.org,2002:[a-z]+", event.tag):
            raise InputError(f"the tag {event.tag} has no meaning here", place)
        node: Node
        height = 0
        if kind is yaml.ScalarEvent:
            node = text(event.value, place)
            self._size += len(node) // CHARACTERS_PER_NODE
        else:
            outer, self._deepest = self._deepest, 0
            self._reach(depth + 1, place)
            is_list = kind is yaml.SequenceStartEvent
            node = self._sequence(depth + 1, place) if is_list else self._mapping(depth + 1, place)
            height, self._deepest = self._deepest - depth, max(outer, self._deepest)
        if event.anchor:
            self._anchors[event.anchor] = node, self._size - size_before, height
        return node

    def _reach(self, depth: int, place: Place) -> None:
        if depth > MAX_DEPTH:
            raise InputError(_TOO_DEEP, place)
        self._deepest = max(self._deepest, depth)

    def _alias(self, anchor: str, depth: int, place: Place) -> Node:
        if anchor not in self._anchors:
            cause = f"the alias *{anchor} has no finished anchor before it"
            raise InputError(cause + suggest(anchor, self._anchors), place)
        node, size, height = self._anchors[anchor]
        self._reach(depth + height, place)
        self._size += size
        self._aliased += size
        if self._aliased > MAX_ALIASED_NODES:
            raise InputError(f"aliases expand past the limit of {MAX_ALIASED_NODES:,} nodes", place)
        return node

    def _sequence(self, depth: int, place: Place) -> Node:
        node = seq((), place)
        while type(event := self._next()) is not yaml.SequenceEndEvent:
            node.append(self._node(event, depth))
            if len(node) > self._most_entries:
                raise self._too_long(node)
        return node

    def _mapping(self, depth: int, place: Place) -> Node:
        node = mapping((), place)
        value_event: Any = None
        while type(event := self._next()) is not yaml.MappingEndEvent:
            key = self._node(event, depth)
            if not isinstance(key, Text):
                raise InputError("a key must be text", key.place)
            if key in node:
                first = node[key].place.line
                raise InputError(f"the key {key!r} is given twice: see line {first}", key.place)
            before, value_event = value_event, self._next()
            node[key] = value = self._node(value_event, depth)
            if value == "" and before:
                _refuse_decimal_comma(before, event, key.place)
            if len(node) > self._most_entries:
                raise self._too_long(node)
        if "<<" in node:
            _merge_defaults(node, node.pop("<<"))
        return node

    def _too_long(self, node: Node) -> InputError:
        return too_large(f"this is past the limit of {self._most_entries:,} entries", node.place)


def _refuse_decimal_comma(value: Any, next_key: Any, place: Place) -> None:
    """Inside braces, `at: 1,5 s` is the value `1`, and then a key `5 s` with no value."""
    whole, fraction = getattr(value, "value", ""), getattr(next_key, "value", "")
    touching = next_key.start_mark.index == value.end_mark.index + 1
    on_one_line = next_key.start_mark.line == value.end_mark.line
    if touching and on_one_line and whole[-1:].isdecimal() and fraction[:1].isdecimal():
        cause = f"the comma in {whole},{fraction} ends the value. Write {whole}.{fraction}"
        raise InputError(cause, place)


def _merge_defaults(node: Map, defaults: Node) -> None:
    for source in defaults if isinstance(defaults, list) else [defaults]:
        if not isinstance(source, Map):
            raise InputError("<< takes a mapping, or a list of mappings", source.place)
        for key, value in source.items():
            node.setdefault(key, value)

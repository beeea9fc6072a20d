"""The attributes that a node's `data` declares."""

import re
from dataclasses import replace

from goose.basic_types import BASIC_TYPES, BasicType, OctetsType, TextType, enum_type, find_type
from goosesim.format.keys.ieds import AttributeSpec, NodeSpec
from goosesim.format.yaml_tree.tree import Path
from goosesim.model.model import Attribute
from goosesim.model.modes import BEH, MOD, mode_type
from goosesim.model.wiring_state import Draft

MAX_ATTRIBUTES = 2_000_000


def declare_data(draft: Draft, node: str, ied: str | None, spec: NodeSpec, path: Path) -> None:
    """An array becomes one attribute for each element: `x(0)`, `x(1)` and so on."""
    if spec.supervises is not None and ied is None:
        raise draft.error((*path, "supervises"), "only a node of an IED can supervise a stream")
    for name, data in spec.data.items():
        at = (*path, "data", name)
        basic = _basic_type(draft, data, at)
        basic = mode_type(basic) if ied and name in (MOD, BEH) else basic
        draft.count("attributes", data.count or 1)
        draft.count("characters in references", (data.count or 1) * (len(node) + len(name)))
        for ref, value in _elements(draft, f"{node}.{name}", data, at):
            draft.require_new(at, "attribute", ref, draft.attributes)
            initial = basic.default
            if value is not None:
                initial = draft.coerce((*at, "value"), ref, basic, value)
            draft.add(
                node, Attribute(ref, basic, initial, ied, data.fc, has_value=value is not None)
            )
        if len(draft.attributes) > MAX_ATTRIBUTES:
            raise draft.error(at, f"this is past the limit of {MAX_ATTRIBUTES:,} attributes")


def refuse_overlaps(draft: Draft, node: str, path: Path) -> None:
    for attribute in draft.by_node[node]:
        for parent in parents(attribute.ref, node):
            if parent in draft.attributes:
                cause = f"{parent} has a value of its own, so it cannot also hold {attribute.ref}"
                raise draft.error((*path, "data", parent[len(node) + 1 :]), cause)


def parents(ref: str, node: str) -> list[str]:
    """The structures and arrays that hold an attribute, outermost first."""
    return [ref[: mark.start()] for mark in _STEP.finditer(ref, len(node) + 1)]


_STEP = re.compile(r"[.(]")


def _basic_type(draft: Draft, data: AttributeSpec, path: Path) -> BasicType:
    basic = find_type(data.type)
    if basic is None:
        raise draft.unknown((*path, "type"), "type", data.type, BASIC_TYPES)
    if data.max_length is not None:
        if not isinstance(basic, TextType | OctetsType) or data.max_length > basic.max_length:
            cause = "max_length needs a string type that has room for at least as many bytes"
            raise draft.error((*path, "max_length"), cause)
        default = basic.default[: data.max_length] if isinstance(basic.default, bytes) else ""
        basic = replace(basic, max_length=data.max_length, default=default)
    if data.enum is None:
        return basic
    literals = data.enum if isinstance(data.enum, dict) else dict(enumerate(data.enum))
    if basic.name != "Enum" or len(set(literals.values())) < len(literals):
        raise draft.error((*path, "enum"), "enum needs the type Enum, and names that all differ")
    return enum_type(literals)


def _elements(draft: Draft, ref: str, data: AttributeSpec, path: Path) -> list[tuple[str, object]]:
    if data.count is None:
        return [(ref, data.value)]
    values = data.value if isinstance(data.value, list) else [data.value] * data.count
    if len(values) != data.count:
        raise draft.error((*path, "value"), f"{ref} needs {data.count} values, not {len(values)}")
    return [(f"{ref}({index})", value) for index, value in enumerate(values)]

"""A system's nodes as SCL's, and its data set members as FCDA elements that point into them."""

import re
from collections.abc import Collection, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from goose.basic_types import BASIC_TYPES, EnumType, enum_type
from goose.data import Kind
from goose.dataset import DataSet, Leaf, Member
from goose.errors import GooseError
from goose.scl import model
from goose.scl.resolving import Resolver
from goose.scl.values import format_value
from goose.values import Value
from goosesim.export.scl_export.data_classes import Completion
from goosesim.export.scl_export.data_objects import Datum, NodeShape
from goosesim.export.scl_export.names import NodeName, free_node
from goosesim.export.scl_export.templates import TemplateMaker
from goosesim.model.streams import nest

_LITERAL = re.compile(r"(?!\s)[ -\xff]{0,127}(?<!\s)")
_MODES = {1: "on", 2: "blocked", 3: "test", 4: "test/blocked", 5: "off"}
# The schema has no node without data, and every class has this object.
_BEHAVIOUR = (
    Datum("Beh.stVal", enum_type(_MODES), "on"),
    *(
        Datum(n, BASIC_TYPES[t], BASIC_TYPES[t].default)
        for n, t in (("Beh.q", "Quality"), ("Beh.t", "Timestamp"))
    ),
)


@dataclass(frozen=True)
class _Made:
    device: model.LogicalDevice
    node: model.LogicalNode
    paths: Mapping[str, str]
    completion: Completion


@dataclass(frozen=True)
class Placed:
    """A member in SCL, and where each of its leaves is, by the scenario's reference."""

    fcda: model.Fcda
    leaves: Mapping[str, model.Pointer]
    is_copy: bool


class DataModel:
    def __init__(self, values: Mapping[str, Value]) -> None:
        self.maker = TemplateMaker()
        self.renamed: list[tuple[str, str]] = []
        self.dropped: list[str] = []
        self.lacking: list[str] = []  # mandatory attributes that would change frames
        self.irregular: list[str] = []
        self._values = values
        self._nodes: dict[str, _Made] = {}

    def node(self, ref: str) -> model.LogicalNode:
        return self._nodes[ref].node

    def add_node(
        self,
        ref: str,
        device: model.LogicalDevice,
        name: NodeName,
        data: Sequence[Datum],
        wholes: Collection[str],
    ) -> None:
        """`wholes` are the names in it that data sets take as structures or arrays."""
        made = self._nodes[ref] = self._make(device, name, data, wholes)
        self.lacking += (f"{ref}.{path}" for path in made.completion.lacking)
        self.irregular += (f"{ref}.{path}" for path in made.completion.irregular)
        if made.node.name != ref.partition("/")[2]:
            self.renamed.append((ref, made.node.name))
        for datum in data:
            if datum.name not in made.paths:
                self.dropped.append(f"{ref}.{datum.name}")
            elif made.paths[datum.name] != datum.name:
                self.renamed.append((f"{ref}.{datum.name}", made.paths[datum.name]))

    def place(self, member: Member, device: model.LogicalDevice) -> Placed:
        """If no FCDA selects just what the member has, a node of `device` gets a copy of it."""
        node, _, name = member.ref.partition(".")
        leaves = DataSet("", (member,)).leaves
        names = [leaf.ref.partition(".")[2] for leaf in leaves]
        if placed := self._select(self._nodes[node], name, member, leaves, names):
            return Placed(*placed, is_copy=False)
        names = list(_spelled(member, "Copy.stVal"))
        data = [
            Datum(name, leaf.type, self._values[leaf.ref], "ST")
            for name, leaf in zip(names, leaves, strict=True)
        ]
        taken = {NodeName(node.prefix, node.ln_class, node.inst) for node in device.nodes}
        made = self._make(device, free_node("Copy", "GGIO", taken), data, ["Copy.stVal"])
        pointers = {
            leaf.ref: self._pointer(made, made.paths[name])
            for name, leaf in zip(names, leaves, strict=True)
        }
        return Placed(model.Fcda(self._pointer(made, "Copy.stVal"), "ST"), pointers, is_copy=True)

    def _make(
        self,
        device: model.LogicalDevice,
        name: NodeName,
        data: Sequence[Datum],
        wholes: Collection[str],
    ) -> _Made:
        data = [_with_valid_literals(datum) for datum in data]
        shape = NodeShape(data or _BEHAVIOUR)
        completion = Completion(shape.root, [shape.paths[w] for w in wholes if w in shape.paths])
        values = {
            shape.paths[datum.name]: model.Val(format_value(datum.type, datum.value))
            for datum in data
            if datum.name in shape.paths and str(datum.value) != str(datum.type.default)
        }
        node = model.LogicalNode(*name, self.maker.node_type(name.ln_class, shape.root), values)
        words = {shape.paths[d.name]: d.description for d in data if d.name in shape.paths}
        node.descriptions = _shared_by_objects(words).copy
        device.nodes.append(node)
        return _Made(device, node, shape.paths, completion)

    def _select(
        self, made: _Made, name: str, member: Member, leaves: Sequence[Leaf], names: Sequence[str]
    ) -> tuple[model.Fcda, dict[str, model.Pointer]] | None:
        resolver = Resolver(self.maker.templates, made.node)
        try:
            path, wanted = made.paths[name], [made.paths[name] for name in names]
            fc = resolver.find(wanted[0]).fc
            found = [position.path for position in resolver.leaves(resolver.find(path), fc)]
        except (KeyError, GooseError):
            return None
        moved = [Leaf(f".{at}", leaf.type) for at, leaf in zip(wanted, leaves, strict=True)]
        if found != wanted or _outline(nest(f".{path}".rstrip("."), moved)) != _outline(member):
            return None
        index = re.search(r"\(([0-9]+)\)", path)
        fcda = model.Fcda(self._pointer(made, path), fc, index[1] if index else "")
        pairs = zip(leaves, wanted, strict=True)
        return fcda, {leaf.ref: self._pointer(made, at) for leaf, at in pairs}

    def _pointer(self, made: _Made, path: str) -> model.Pointer:
        """doName takes the data object, and one more within it. daName takes the rest."""
        node, steps, templates = made.node, path.split("."), self.maker.templates
        cut = 1
        if len(steps) > 1:
            parts = templates.objects[templates.nodes[node.type].parts[steps[0]].type].parts
            cut += not parts[steps[1].partition("(")[0]].b_type
        names = ".".join(steps[:cut]), ".".join(steps[cut:])
        return model.Pointer(made.device.inst, node.prefix, node.ln_class, node.inst, *names)


def _shared_by_objects(descriptions: Mapping[str, str]) -> dict[str, str]:
    """Words that all of a data object's attributes have become the object's."""
    shared: dict[str, set[str]] = {}
    for path, words in descriptions.items():
        shared.setdefault(path.partition(".")[0], set()).add(words)
    return {
        name if len(shared[name := path.partition(".")[0]]) == 1 else path: words
        for path, words in descriptions.items()
        if words
    }


def _with_valid_literals(datum: Datum) -> Datum:
    """An Enum with a name that the schema forbids goes by its ordinals, as it does on the wire."""
    basic = datum.type
    if not isinstance(basic, EnumType) or all(_LITERAL.fullmatch(n) for _, n in basic.literals):
        return datum
    numbered = enum_type({ordinal: str(ordinal) for ordinal, _ in basic.literals})
    value = next((str(o) for o, name in basic.literals if name == datum.value), datum.value)
    return datum._replace(type=numbered, value=value)


def _outline(member: Member) -> Hashable:
    """Equal for members that differ only in their names."""
    if isinstance(member, Leaf):
        return member.type
    return member.kind, tuple(map(_outline, member.members))


def _spelled(member: Member, name: str) -> Iterator[str]:
    """A name for each leaf. An array that SCL cannot have becomes a structure."""
    if isinstance(member, Leaf):
        yield name
        return
    is_array = member.kind is Kind.ARRAY and len({*map(_outline, member.members)}) == 1
    for index, inner in enumerate(member.members):
        regular = is_array and not name.endswith(")")
        yield from _spelled(inner, f"{name}({index})" if regular else f"{name}.item{index}")

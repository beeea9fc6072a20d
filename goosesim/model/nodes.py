"""Machines: making them from their settings, and connecting their inputs and outputs."""

from dataclasses import dataclass, field
from functools import cache
from typing import Any

from goose.basic_types import (
    BASIC_TYPES,
    BasicType,
    EnumType,
    FloatType,
    IntegerType,
    enum_type,
    find_type,
)
from goosesim.format.conditions.checking import sort_of
from goosesim.format.keys.ieds import NodeSpec
from goosesim.format.yaml_tree.tree import Path, from_plain
from goosesim.format.yaml_tree.validation import validate
from goosesim.model.attributes import declare_data, refuse_overlaps
from goosesim.model.catalogue import Catalogue
from goosesim.model.model import Attribute, Connection, Node
from goosesim.model.node_conditions import bind_condition
from goosesim.model.subscriptions import Subscriptions
from goosesim.model.wiring_state import Draft, absolute
from logical_nodes.condition import Condition
from plant import ANY, Machine, Port

_BOOLEAN = BASIC_TYPES["BOOLEAN"]


@dataclass
class _Unwired:
    ref: str
    device: str
    ied: str | None
    spec: NodeSpec
    machine: Machine[Any]
    path: Path
    outputs: dict[str, Attribute] = field(default_factory=dict)
    # Inputs that `inputs` does not list: the reference of each, and the line that asks for it.
    implied: dict[str, tuple[str, Path]] = field(default_factory=dict)

    def source(self, name: str) -> str:
        if name in self.implied:
            return self.implied[name][0]
        return absolute(self.spec.inputs.get(name, ""), self.device)


class Nodes:
    """Call `declare` for every node, then `infer_types`, and `connect` once streams exist."""

    def __init__(self, draft: Draft, catalogue: Catalogue) -> None:
        self._draft = draft
        self._catalogue = catalogue
        self._unwired: list[_Unwired] = []
        self._copies: dict[str, str] = {}  # an output that is `like` an input, to its source

    def declare(
        self, spec: NodeSpec, device: str, ied: str | None, path: Path, /, **objects: object
    ) -> None:
        """`objects` are settings that are no text."""
        draft, ref = self._draft, f"{device}/{spec.name}"
        draft.require_new((*path, "name"), "node", ref, draft.by_node)
        draft.by_node[ref] = []
        declare_data(draft, ref, ied, spec, path)
        if spec.type is not None:
            machine_type = self._catalogue.find(spec.type, draft.place((*path, "type")))
            settings = from_plain(spec.settings, draft.place((*path, "settings")))
            node = _Unwired(
                ref, device, ied, spec, validate(machine_type, settings, **objects), path
            )
            self._declare_outputs(node)
            self._declare_settable_inputs(node)
            self._unwired.append(node)
        elif spec.settings or spec.inputs or spec.outputs:
            raise draft.error(path, f"{ref} has settings, inputs or outputs, but no type")
        refuse_overlaps(draft, ref, path)

    def infer_types(self) -> None:
        """Gives each output that is `like` an input the type at the start of its chain."""
        attributes, pending = self._draft.attributes, dict(self._copies)
        for ref in self._copies:
            chain = []
            while ref in pending:
                chain.append(attributes[ref])
                ref = pending.pop(ref)
            if ref in attributes:
                for copy in chain:
                    copy.type = attributes[ref].type
                    copy.initial = copy.type.default

    def connect(self, subscriptions: Subscriptions) -> tuple[Node, ...]:
        for node in self._unwired:
            self._bind_conditions(node)
        return tuple(
            Node(
                node.ref,
                node.ied,
                node.machine,
                self._connect_inputs(node, subscriptions),
                node.outputs,
                self._draft.place(node.path),
            )
            for node in self._unwired
        )

    def _declare_outputs(self, node: _Unwired) -> None:
        draft, ports = self._draft, node.machine.output_ports()
        for name in node.spec.outputs:
            if name not in ports:
                raise draft.unknown((*node.path, "outputs", name), "output", name, ports)
        for name, port in ports.items():
            ref = f"{node.ref}.{node.spec.outputs.get(name, name)}"
            basic = self._port_type(node, name, port) or _BOOLEAN
            attribute = draft.attributes.get(ref)
            if attribute is None:
                attribute = Attribute(ref, basic, self._default(node, name, port, basic), node.ied)
                draft.add(node.ref, attribute)
                if port.like:
                    self._copies[ref] = node.source(port.like)
            elif attribute.driver or not (port.like or feeds(basic, attribute.type)):
                cause = f"{ref} is {attribute.type.name}, but its machine sets a {basic.name}"
                raise draft.error(node.path, f"{ref} is set twice" if attribute.driver else cause)
            attribute.driver = node.ref
            node.outputs[name] = attribute

    def _declare_settable_inputs(self, node: _Unwired) -> None:
        for name, port in node.machine.input_ports().items():
            if port.settable and name not in node.spec.inputs:
                ref, basic = f"{node.ref}.{name}", self._port_type(node, name, port) or _BOOLEAN
                if ref not in self._draft.attributes:
                    initial = self._default(node, name, port, basic)
                    self._draft.add(node.ref, Attribute(ref, basic, initial, node.ied))
                node.implied[name] = ref, (*node.path, "data", name)

    def _bind_conditions(self, node: _Unwired) -> None:
        unbound = {name: value for name, value in node.machine if isinstance(value, Condition)}
        if not unbound:
            return
        draft, bound = self._draft, {}
        named = {
            name: draft.attribute((*node.path, "inputs", name), node.source(name)).type
            for name in node.spec.inputs
        }
        for setting, condition in unbound.items():
            at = (*node.path, "settings", setting)
            bound[setting] = bind_condition(draft, condition.source, named, node.device, at)
            for name in bound[setting].inputs:
                if name not in named:
                    node.implied[name] = absolute(name, node.device), at
        node.machine = node.machine.model_copy(update=bound)
        ports = node.machine.input_ports()
        for name in named:
            if name not in ports:
                cause = f"no condition of {node.ref} reads its input {name!r}"
                raise draft.error((*node.path, "inputs", name), cause)

    def _connect_inputs(
        self, node: _Unwired, subscriptions: Subscriptions
    ) -> tuple[Connection, ...]:
        draft, ports = self._draft, dict(node.machine.input_ports())
        for name in node.spec.inputs:
            if name not in ports:
                if node.machine.other_inputs is None:
                    raise draft.unknown((*node.path, "inputs", name), "input", name, ports)
                ports[name] = node.machine.other_inputs
        connections = []
        for name, port in ports.items():
            at = node.implied[name][1] if name in node.implied else (*node.path, "inputs", name)
            basic = self._port_type(node, name, port)
            source = stream = None
            if name in node.spec.inputs or name in node.implied:
                source = draft.source(at, node.source(name))
            elif not port.optional:
                raise draft.error(at, f"{node.ref} needs its input {name!r} connected")
            if source:
                basic = basic or source.type
                by_goose = None not in (node.ied, source.ied) and node.ied != source.ied
                if not feeds(source.type, basic):
                    cause = f"the input {name!r} takes {describe_type(basic)}"
                    error = draft.error(
                        at, f"{cause}, but {source.ref} is {describe_type(source.type)}"
                    )
                    if not by_goose:
                        raise error
                    draft.fault("mistyped_subscription", error)
                if by_goose and not (stream := subscriptions.carrying(source, str(node.ied), at)):
                    source = None
            basic = basic or _BOOLEAN
            default = self._default(node, name, port, basic)
            ref = source.ref if source else None
            names = None if isinstance(port.type, str) else frozenset(port.type)
            connections.append(
                Connection(name, basic, default, port.supervised, ref, stream, names)
            )
        return tuple(connections)

    def _port_type(self, node: _Unwired, name: str, port: Port) -> BasicType | None:
        basic = port_type(port)
        if basic is None and port.type != ANY:
            at = (*node.path, "type")
            raise self._draft.unknown(at, f"type of the port {name}:", str(port.type), BASIC_TYPES)
        return basic

    def _default(self, node: _Unwired, name: str, port: Port, basic: BasicType) -> Any:
        if port.default is None:
            return basic.default
        return self._draft.coerce(node.path, f"the default of {name}", basic, port.default)


def port_type(port: Port) -> BasicType | None:
    return find_type(port.type) if isinstance(port.type, str) else _enum_of(port.type, port.numbers)


@cache
def _enum_of(names: Any, numbers: tuple[int, ...] | None) -> BasicType:
    return enum_type(dict(zip(numbers or range(len(names)), names, strict=True)))


def feeds(source: BasicType, sink: BasicType) -> bool:
    if sort_of(source) != sort_of(sink):
        return False
    if isinstance(source, EnumType) and isinstance(sink, EnumType):
        return {name for _, name in source.literals} <= {name for _, name in sink.literals}
    return not (isinstance(source, FloatType) and isinstance(sink, IntegerType))


def describe_type(basic: BasicType) -> str:
    if isinstance(basic, EnumType) and basic.literals:
        return f"an Enum of [{', '.join(name for _, name in basic.literals)}]"
    return basic.name

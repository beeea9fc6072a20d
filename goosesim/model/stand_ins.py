"""Wiring the stand-ins of the `verify` key. They are no part of a run."""

from collections.abc import Collection
from dataclasses import replace
from fnmatch import fnmatchcase
from typing import cast

from goosesim.format.keys.ieds import NodeSpec
from goosesim.format.keys.verification import StandInSpec, SubstituteSpec
from goosesim.format.yaml_tree.tree import Path
from goosesim.model.catalogue import Catalogue
from goosesim.model.model import Attribute, Node, StandIn, System
from goosesim.model.nodes import Nodes, describe_type, feeds
from goosesim.model.subscriptions import Subscriptions
from goosesim.model.wiring_state import Draft

_DEVICE = "stand_in"


def build_stand_ins(draft: Draft, system: System, catalogue: Catalogue) -> tuple[StandIn, ...]:
    builder = _Builder(draft, system, catalogue)
    specs = system.spec.verify.stand_ins
    return tuple(builder.build(spec, ("verify", "stand_ins", i)) for i, spec in enumerate(specs))


class _TakenStreams:
    """A stand-in hears only what its IED hears anyway, or a proof would be of another network."""

    def __init__(self, draft: Draft, system: System) -> None:
        self._draft, self._system = draft, system

    def carrying(self, source: Attribute, ied: str, path: Path) -> str:
        for subscription in self._system.subscriptions:
            stream = subscription.stream
            if subscription.ied == ied and source.ref in self._system.streams[stream].refs:
                return stream
        cause = f"{ied} takes no stream with {source.ref}, so a stand-in there cannot hear it"
        raise self._draft.error(path, f"{cause}. Give `ied` the IED that does")


class _Builder:
    def __init__(self, draft: Draft, system: System, catalogue: Catalogue) -> None:
        by_node = {ref: list(attributes) for ref, attributes in draft.by_node.items()}
        self._draft = replace(draft, attributes=dict(draft.attributes), by_node=by_node)
        self._system, self._catalogue = system, catalogue
        self._nodes = {node.ref: node for node in system.nodes}
        self._replaced_by: dict[str, str] = {}

    def build(self, spec: StandInSpec, path: Path) -> StandIn:
        draft = self._draft
        draft.require_new((*path, "name"), "stand-in", spec.name, self._replaced_by.values())
        part = self._part(spec, path)
        stand_in = self._substitute(spec.name, spec, part, path)
        context = None
        if spec.context:
            rest = [node for node in self._system.nodes if node.ref not in stand_in.part]
            path = (*path, "context")
            context = self._substitute(f"{spec.name}_context", spec.context, rest, path)
            if context.node.machine.coarse_ports():
                raise draft.error(path, "a context is proved, so it cannot have `coarse_ports`")
        return replace(stand_in, replaces=tuple(spec.replaces), context=context)

    def _part(self, spec: StandInSpec, path: Path) -> list[Node]:
        part: dict[Node, None] = {}
        for index, pattern in enumerate(spec.replaces):
            at = (*path, "replaces", index)
            found = [
                node
                for node in self._system.nodes
                if fnmatchcase(node.ref, pattern) or (node.ied and fnmatchcase(node.ied, pattern))
            ]
            if not found:
                ieds = dict.fromkeys(node.ied for node in self._system.nodes if node.ied)
                known = [*ieds, *self._nodes]
                raise self._draft.unknown(at, "machine, or IED with machines,", pattern, known)
            for node in found:
                if (other := self._replaced_by.setdefault(node.ref, spec.name)) != spec.name:
                    raise self._draft.error(at, f"{other} replaces {node.ref} already")
                part[node] = None
        return list(part)

    def _substitute(self, name: str, spec: SubstituteSpec, part: list[Node], path: Path) -> StandIn:
        draft, refs = self._draft, frozenset(node.ref for node in part)
        ieds = (node.ied for node in part if node.ied and isinstance(spec, StandInSpec))
        ied = spec.ied or next(ieds, None)
        if ied is not None and ied not in self._system.ieds:
            raise draft.unknown((*path, "ied"), "IED", ied, self._system.ieds)
        declared = NodeSpec.model_construct(
            name=name, type=spec.type, settings=spec.settings, inputs=spec.inputs
        )
        nodes = Nodes(draft, self._catalogue)
        nodes.declare(declared, _DEVICE, ied, path, **self._real_machines(spec, path))
        nodes.infer_types()
        (node,) = nodes.connect(cast(Subscriptions, _TakenStreams(draft, self._system)))
        if node.machine.continuous:
            raise draft.error((*path, "type"), f"{spec.type} is continuous, and so is no stand-in")
        self._check_inputs(node, refs, path)
        self._bind_outputs(node, spec, refs, path)
        return StandIn(name=name, replaces=(), part=refs, node=node, gives=spec.outputs)

    def _real_machines(self, spec: SubstituteSpec, path: Path) -> dict[str, object]:
        for name, ref in spec.real.items():
            if ref not in self._nodes:
                raise self._draft.unknown((*path, "real", name), "machine", ref, self._nodes)
        return {name: self._nodes[ref].machine for name, ref in spec.real.items()}

    def _check_inputs(self, node: Node, part: Collection[str], path: Path) -> None:
        coarse = node.machine.coarse_ports()
        ports = [*(connection.name for connection in node.inputs), *node.outputs]
        for name in coarse:
            if name not in ports:
                raise self._draft.unknown((*path, "type"), "port in `coarse_ports`:", name, ports)
        for connection in node.inputs:
            if connection.source is None:
                continue
            at = (*path, "inputs", connection.name)
            source = self._system.attributes.get(connection.source)
            if source is None or source.driver in part:
                cause = f"{connection.source} is inside the part, so the stand-in cannot read it"
                raise self._draft.error(at, cause)
            if connection.name in coarse and source.driver not in self._nodes:
                cause = f"no machine sets {source.ref}, so the input cannot be among `coarse_ports`"
                raise self._draft.error(at, cause)

    def _bind_outputs(
        self, node: Node, spec: SubstituteSpec, part: Collection[str], path: Path
    ) -> None:
        draft, given = self._draft, dict[str, str]()
        for name, ref in spec.outputs.items():
            at = (*path, "outputs", name)
            if name not in node.outputs:
                raise draft.unknown(at, "output", name, node.outputs)
            own, real = node.outputs[name], draft.attribute(at, ref)
            if real.driver not in part:
                raise draft.error(at, f"{ref} is set by no machine that the stand-in replaces")
            if given.setdefault(ref, name) != name:
                raise draft.error(at, f"the output {given[ref]!r} stands for {ref} already")
            if not feeds(own.type, real.type):
                cause = f"the output {name!r} is {describe_type(own.type)}"
                raise draft.error(at, f"{cause}, but {ref} is {describe_type(real.type)}")
            own.type, own.initial = real.type, real.initial
            if coarsen := node.machine.coarse_ports().get(name):
                own.initial = draft.coerce(at, ref, real.type, coarsen(real.initial))

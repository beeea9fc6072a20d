"""The system that a proof explores: stand-ins in the place of their parts."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from goosesim.errors import InputError
from goosesim.model.model import Attribute, Connection, Node, StandIn, System, expectation_refs
from plant import Event, Machine, Step


class _Relay(Machine[None]):
    """Has a replaced node's name, and sets its attributes to what the stand-in says."""

    def react(self, state: None, event: Event) -> Step[None]:
        return Step(None, dict(event.inputs))


@dataclass(frozen=True)
class Substituted:
    """`missing` says, for each attribute that nothing in `system` sets any more, why that is."""

    system: System
    stand_ins: Sequence[StandIn]
    missing: Mapping[str, str]
    left_out: Sequence[Node]  # neither kept nor replaced: continuous, or downstream of `missing`

    def lacks(self, refs: Iterable[str]) -> str | None:
        return next((self.missing[ref] for ref in refs if ref in self.missing), None)

    def require(self, node: Node, stand_in: StandIn) -> None:
        """Raises InputError unless all that the node reads is there."""
        if cause := self.lacks(c.source for c in node.inputs if c.source):
            raise InputError(f"{stand_in.name} depends on {cause}", stand_in.node.place)

    def cone(self, refs: Iterable[str]) -> set[str]:
        """The nodes that can have a bearing on the attributes."""
        nodes = {node.ref: node for node in self.system.nodes}
        pending, drivers = list(refs), set()
        while pending:
            driver = self.system.attributes[pending.pop()].driver
            if driver in nodes and driver not in drivers:
                drivers.add(driver)
                pending += [c.source for c in nodes[driver].inputs if c.source]
        return drivers

    def behind(self, refs: Iterable[str]) -> list[StandIn]:
        cone = self.cone(refs)
        return [stand_in for stand_in in self.stand_ins if stand_in.node.ref in cone]

    def wired(self) -> set[str]:
        """The attributes whose every value a node sees, even one that lasts less than a step."""
        inputs = (c for node in self.system.nodes for c in node.inputs)
        return {c.source for c in inputs if c.source and c.stream is None}


def substitute(system: System, stand_ins: Sequence[StandIn]) -> Substituted:
    attributes = dict(system.attributes)
    for stand_in in stand_ins:
        attributes |= {own.ref: own for own in stand_in.node.outputs.values()}
        for name, ref in stand_in.gives.items():
            attributes[ref] = replace(attributes[ref], initial=stand_in.node.outputs[name].initial)
    replaced = {ref: stand_in for stand_in in stand_ins for ref in stand_in.part}
    missing, left_out = _what_is_missing(system, replaced)
    nodes = [stand_in.node for stand_in in stand_ins]
    for node in system.nodes:
        if node.ref in replaced:
            nodes += _relays(node, replaced[node.ref], attributes)
        elif node not in left_out:
            nodes.append(node)
    wired_in = {n.ied for n in system.nodes if n.ref in replaced} | {
        n.ied for n in nodes[: len(stand_ins)]
    }
    unconstrained = [ied for ied in system.spec.verify.unconstrained if ied not in wired_in]
    verify = system.spec.verify.model_copy(update={"unconstrained": unconstrained})
    substituted = replace(
        system,
        spec=system.spec.model_copy(update={"verify": verify}),
        attributes=attributes,
        nodes=tuple(nodes),
        expectations=tuple(
            e for e in system.expectations if missing.keys().isdisjoint(expectation_refs(e))
        ),
        stand_ins=(),
    )
    result = Substituted(substituted, stand_ins, missing, left_out)
    for stand_in in stand_ins:
        result.require(stand_in.node, stand_in)
    return result


def substitutes(system: System) -> list[StandIn]:
    """Its stand-ins, and their contexts."""
    return [
        found for stand_in in system.stand_ins for found in (stand_in, stand_in.context) if found
    ]


def with_nodes(system: System, nodes: Collection[Node]) -> System:
    outputs = {own.ref: own for node in nodes for own in node.outputs.values()}
    return replace(
        system, nodes=(*system.nodes, *nodes), attributes={**system.attributes, **outputs}
    )


def wire(name: str, source: Attribute) -> Connection:
    return Connection(name, source.type, source.initial, False, source.ref)


def _relays(node: Node, stand_in: StandIn, attributes: Mapping[str, Attribute]) -> list[Node]:
    given = {name: attributes[ref] for name, ref in stand_in.gives.items()}
    outputs = {name: real for name, real in given.items() if real.driver == node.ref}
    inputs = tuple(wire(name, stand_in.node.outputs[name]) for name in outputs)
    return [Node(node.ref, node.ied, _Relay(), inputs, outputs, node.place)] if outputs else []


def _what_is_missing(
    system: System, replaced: Mapping[str, StandIn]
) -> tuple[dict[str, str], list[Node]]:
    missing: dict[str, str] = {}
    left_out: list[Node] = []
    kept: list[Node] = []
    for node in system.nodes:
        refs = [attribute.ref for attribute in node.outputs.values()]
        if stand_in := replaced.get(node.ref):
            hidden = [ref for ref in refs if ref not in stand_in.gives.values()]
            missing |= {ref: f"{ref}, which {stand_in.name} does not give" for ref in hidden}
        elif node.machine.continuous:
            missing |= dict.fromkeys(refs, f"{node.ref}, which is continuous and has no stand-in")
            left_out.append(node)
        else:
            kept.append(node)
    while starved := [(n, c.source) for n in kept for c in n.inputs if c.source in missing]:
        for node, source in dict(starved[::-1]).items():
            missing |= {attribute.ref: missing[str(source)] for attribute in node.outputs.values()}
            kept.remove(node)
            left_out.append(node)
    return missing, left_out

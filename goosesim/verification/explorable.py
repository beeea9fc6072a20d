"""Refuses, by name, what the explorer cannot do justice to."""

from goosesim.documents.tree import Path, locate
from goosesim.errors import InputError
from goosesim.system.model import Response, System, expectation_refs
from goosesim.verification.islands import owner, partition
from goosesim.verification.unconstrained import domain

_ADVICE = "Use `goosesim sweep` to try it on many runs instead"
_EXPLORED_LGOS = ("St.stVal", "ConfRevNum.stVal")


def require_explorable(system: System) -> None:
    def refuse(path: Path, what: str) -> InputError:
        return InputError(f"{what} cannot be verified. {_ADVICE}", locate(system.document, path))

    for node in system.nodes:
        if node.machine.continuous:
            what = f"{node.ref} ({node.machine.type_name()}) is continuous"
            raise InputError(f"{what}, so it cannot be verified. {_ADVICE}", node.place)
    if not system.spec.network.is_plain_bus:
        raise refuse(("network",), "a network other than the fixed-delay bus")
    for index, fault in enumerate(system.spec.faults):
        if fault.kind not in ("drop", "loss"):
            raise refuse(("faults", index), f"the fault {fault.kind!r}")
    for index, action in enumerate(system.timeline):
        if action.kind not in ("set", "toggle"):
            what = f"`{action.kind}` (for a stream that fails, see `verify.may_fail`)"
            raise refuse(("timeline", index), what)
    nodes = {subscription.lgos for subscription in system.subscriptions}
    read = {ref for expectation in system.expectations for ref in expectation_refs(expectation)}
    read |= {c.source for node in system.nodes for c in node.inputs if c.source}
    for ref in sorted(read):
        node_ref, _, name = ref.partition(".")
        if node_ref in nodes and name not in _EXPLORED_LGOS:
            raise refuse(("expect",), f"what reads {ref}")
    _check_unconstrained(system)


def _check_unconstrained(system: System) -> None:
    named = set(system.spec.verify.unconstrained)
    if not named:
        return
    place = locate(system.document, ("verify", "unconstrained"))
    groups = partition(system)
    free = {name for group in groups if named & set(group) for name in group}
    if wired := sorted(free & set(system.ieds) - named):
        cause = f"{wired[0]} is wired to an unconstrained IED, so it must be unconstrained too"
        raise InputError(cause, place)
    refs = [ref for expectation in system.expectations for ref in expectation_refs(expectation)]
    for node in system.nodes:
        sources = [c.source for c in node.inputs if c.source and owner(system, c.source) in free]
        if sources and (node.ied or node.ref) not in free:
            refs += sources
            group = next(group for group in groups if node.ied in group)
            others = [n for n in system.nodes if n is not node and (n.ied or n.ref) in group]
            if others:
                cause = f"{node.ref} reads an unconstrained IED, so it must be its IED's only"
                raise InputError(
                    f"{cause} machine, with no plant; but there is {others[0].ref}", place
                )
    for ref in refs:
        if owner(system, ref) in free and not domain(system.attributes[ref].type):
            raise InputError(f"{ref} has too many values to be unconstrained", place)
    for expectation in system.expectations:
        if isinstance(expectation, Response):
            for ref in expectation_refs(expectation):
                if owner(system, ref) in free:
                    raise InputError(f"when and then cannot read the unconstrained {ref}", place)

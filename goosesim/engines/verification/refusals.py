"""Refuses, by name, what the explorer cannot do justice to."""

from goosesim.engines.verification.channels import (
    UPSETS,
    hasty_enable,
    restarts,
    stream_guarantee,
    switchings,
    upsets,
    used_subscriptions,
)
from goosesim.engines.verification.frame_delays import why_unbounded
from goosesim.engines.verification.goals import waiting_nodes
from goosesim.engines.verification.islands import owner, partition
from goosesim.engines.verification.unconstrained import domain
from goosesim.errors import InputError
from goosesim.format.keys.faults import DelaySpec
from goosesim.format.yaml_tree.tree import Path, locate
from goosesim.model.guarded import Guarded, Marker
from goosesim.model.model import Response, Subscription, System, expectation_refs
from goosesim.model.stamps import swayed_by_stamps
from plant.units import format_duration

_ADVICE = "Use `goosesim sweep` to try it on many runs instead"
_EXPLORED_LGOS = ("St.stVal", "ConfRevNum.stVal")


def require_explorable(system: System) -> None:
    def refuse(path: Path, what: str) -> InputError:
        return InputError(f"{what} cannot be verified. {_ADVICE}", locate(system.document, path))

    for node in system.nodes:
        if node.machine.continuous:
            what = f"{node.ref} ({node.machine.type_name()}) is continuous"
            raise InputError(f"{what}, so it cannot be verified. {_ADVICE}", node.place)
    for index, fault in enumerate(system.spec.faults):
        if fault.kind not in ("drop", "loss", "delay", "jitter"):
            raise refuse(("faults", index), f"the fault {fault.kind!r}")
    for action in system.timeline:
        if action.every and action.kind in ("enable", "disable"):
            what = f"`{action.kind}` with `every`"
            raise InputError(f"{what} cannot be verified. {_ADVICE}", action.place)
    _check_stamps(system)
    nodes = {subscription.lgos for subscription in system.subscriptions}
    read = {ref for expectation in system.expectations for ref in expectation_refs(expectation)}
    read |= {c.source for node in system.nodes for c in node.inputs if c.source}
    for ref in sorted(read):
        node_ref, _, name = ref.partition(".")
        if node_ref in nodes and name not in _EXPLORED_LGOS:
            raise refuse(("expect",), f"what reads {ref}")
    for subscription in used_subscriptions(system, read):
        require_bounded(system, subscription)
        _check_pauses(system, subscription)
        _check_upsets(system, subscription)
    _check_unconstrained(system, read)


def require_bounded(system: System, subscription: Subscription) -> None:
    if cause := why_unbounded(system, subscription):
        place = locate(system.document, ("network",))
        raise InputError(f"{cause}. So it cannot be verified. {_ADVICE}", place)


def require_plain_for_stand_ins(system: System) -> None:
    """A stand-in is proved, and tested, on the fixed-delay bus with IEDs that keep running."""
    found = [(f"`{a.kind}`", a.place) for a in system.timeline if a.kind in UPSETS]
    found += [
        (f"the fault {fault.kind!r}", locate(system.document, ("faults", index)))
        for index, fault in enumerate(system.spec.faults)
        if isinstance(fault, DelaySpec)
    ]
    if not system.spec.network.is_plain_bus:
        found.append(("a switched network", locate(system.document, ("network",))))
    if system.stand_ins and found:
        what, place = found[0]
        raise InputError(f"{what} cannot be verified with stand-ins. {_ADVICE}", place)


def _check_stamps(system: System) -> None:
    """A proof has no date, so nothing that it judges may depend on one."""
    swayed = swayed_by_stamps(system)
    judged = [
        (ref, locate(system.document, ("expect", index)))
        for index, expectation in enumerate(system.expectations)
        for ref in expectation_refs(expectation)
    ]
    if system.spec.verify.deadlock:
        judged += [(node.ref, node.place) for node in waiting_nodes(system)]
    for ref, place in judged:
        if stamp := swayed.get(ref):
            what = "is a time stamp" if stamp == ref else f"depends on the time stamp {stamp}"
            raise InputError(f"{ref} {what}, so it cannot be verified. {_ADVICE}", place)


def _check_pauses(system: System, subscription: Subscription) -> None:
    if hasty := hasty_enable(system, subscription):
        action, least = hasty
        raise InputError(
            f"`enable` within {format_duration(least)} of `disable` cannot be verified: "
            f"{subscription.ied} may not have lost the stream yet, and would refuse stNum 1. "
            + _ADVICE,
            action.place,
        )


def _check_upsets(system: System, subscription: Subscription) -> None:
    """Each is explored by itself. Together they can leave a subscriber in more ways than that."""
    if not (actions := upsets(system, subscription)):
        return
    stream, first = subscription.stream, actions[0]
    publisher = system.streams[stream].ied
    is_switched = bool(switchings(system, stream))
    if stream_guarantee(system, subscription, system.spec.verify.losses).overtakes:
        why = f"frames of {stream} can overtake each other on the way to {subscription.ied}"
    elif len({action.kind for action in actions}) > 1:
        why = f"{subscription.ied} also changes its simulation mode, and {stream} is simulated"
    elif is_switched and (first.kind != "restart" or restarts(system, publisher)):
        why = f"the timeline also enables or disables {stream}"
    else:
        return
    raise InputError(f"`{first.kind}` cannot be verified here: {why}. {_ADVICE}", first.place)


def _check_unconstrained(system: System, read: set[str]) -> None:
    named = set(system.spec.verify.unconstrained)
    if not named:
        return
    place = locate(system.document, ("verify", "unconstrained"))
    groups = partition(system)
    free = {name for group in groups if named & set(group) for name in group}
    if wired := sorted(free & set(system.ieds) - named):
        cause = f"{wired[0]} is wired to an unconstrained IED, so it must be unconstrained too"
        raise InputError(cause, place)
    for subscription in system.subscriptions:
        ref = f"{subscription.lgos}.St.stVal"
        publisher = system.streams[subscription.stream].ied
        if ref in read and publisher in free and subscription.ied not in free:
            cause = f"{ref} is read, so {publisher}, whose stream it watches"
            raise InputError(f"{cause}, cannot be unconstrained", place)
    refs = [ref for expectation in system.expectations for ref in expectation_refs(expectation)]
    for node in system.nodes:
        sources = [c.source for c in node.inputs if c.source and owner(system, c.source) in free]
        # What a guarded node reads is taken as it is.
        if sources and (node.ied or node.ref) not in free and not isinstance(node.machine, Guarded):
            refs += sources
            for connection in node.inputs:
                if connection.source in sources and not domain(connection.type):
                    what = f"the input {connection.name!r} of {node.ref}"
                    raise InputError(f"{what} has too many values to be unconstrained", place)
                if connection.source and system.attributes[connection.source].driver == node.ref:
                    cause = f"{node.ref} reads an unconstrained IED, so it cannot read"
                    raise InputError(f"{cause} its own output {connection.source}", place)
            group = next(group for group in groups if node.ied in group)
            machines = [n for n in system.nodes if not isinstance(n.machine, Marker)]
            others = [n for n in machines if n is not node and (n.ied or n.ref) in group]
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

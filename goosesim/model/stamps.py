"""Which `t` a change stamps. Only a run has a date, so a proof leaves every stamp as it was."""

from collections import defaultdict
from collections.abc import Mapping

from goosesim.model.companions import companion
from goosesim.model.model import Attribute, System


def has_stamps(system: System) -> bool:
    return any(ref.endswith(".t") for ref in system.attributes)


def stamp_of(attributes: Mapping[str, Attribute], ref: str) -> Attribute | None:
    """None if there is no `t`, or if it is a machine's output or is declared with a value."""
    stamp = None if attributes[ref].hidden else companion(attributes, ref, "t")
    return None if stamp is None or stamp.driver or stamp.has_value else stamp


def stamp_causes(system: System) -> dict[str, list[str]]:
    """For each `t` that a run can stamp, the attributes whose changes do it."""
    if not has_stamps(system):
        return {}
    attributes = system.attributes
    changes: list[tuple[str, Mapping[str, object]]] = [
        (ref, {}) for ref, attribute in attributes.items() if attribute.driver
    ]
    for action in system.timeline:
        refs = {"set": action.values, "toggle": [action.target]}.get(action.kind, ())
        changes += [(ref, action.values) for ref in refs if ref in attributes]
    causes: dict[str, dict[str, None]] = defaultdict(dict)
    for ref, set_with_it in changes:
        if (stamp := stamp_of(attributes, ref)) and stamp.ref not in set_with_it:
            causes[stamp.ref][ref] = None
    return {stamp: list(refs) for stamp, refs in causes.items()}


def state_causes(system: System) -> dict[str, tuple[str, ...]]:
    """For each stream, the attributes whose changes give it a new state, if only by a stamp."""
    causes = stamp_causes(system)
    return {
        name: tuple(dict.fromkeys(c for ref in stream.refs for c in (ref, *causes.get(ref, ()))))
        for name, stream in system.streams.items()
    }


def swayed_by_stamps(system: System) -> dict[str, str]:
    """The attributes and the nodes that can depend on a stamp, each with one such stamp."""
    swayed = {stamp: stamp for stamp in stamp_causes(system)}
    readers = defaultdict(list)
    for node in system.nodes if swayed else ():
        for connection in node.inputs:
            readers[connection.source].append(node)
    pending = list(swayed)
    for ref in pending:
        for node in readers[ref]:
            if node.ref not in swayed:
                outputs = [attribute.ref for attribute in node.outputs.values()]
                swayed |= dict.fromkeys((node.ref, *outputs), swayed[ref])
                pending += outputs
    return swayed

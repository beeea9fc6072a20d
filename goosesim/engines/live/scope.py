"""Which part of a system is simulated, and what cannot work because the rest is real."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from goosesim.engines.live.choice import choose_ieds
from goosesim.engines.live.plant import PlantShare, share_plant
from goosesim.engines.live.retransmissions import reading_once
from goosesim.errors import InputError
from goosesim.findings import Finding, Severity
from goosesim.format.keys.faults import (
    FaultSpec,
    LinkDownSpec,
    PublisherFaultSpec,
    ReceiverFaultSpec,
)
from goosesim.model.model import Action, Expectation, Stream, System, Transfer, expectation_refs
from goosesim.wording import some


@dataclass(frozen=True)
class Scope:
    system: System  # less the plant and the timeline entries that are not simulated
    local: tuple[str, ...]  # the simulated IEDs
    remote: Mapping[str, Stream]  # the streams that are expected from the wire
    simulated: frozenset[str]  # attributes
    unjudged: Mapping[int, str]  # by an expectation's index, why it cannot be judged
    awaited: Mapping[int, frozenset[str]]  # likewise, the attributes that it needs from the wire
    notes: tuple[Finding, ...]


def make_scope(system: System, only: Sequence[str], exclude: Sequence[str] = ()) -> Scope:
    """With nothing in `only` or `exclude`, every IED is simulated."""
    local = dict.fromkeys(choose_ieds(system.ieds, only, exclude) or system.ieds)
    if system.spec.replay and len(local) < len(system.ieds):
        cause = "a counterexample replays the whole system, so it cannot take --only or --except"
        raise InputError(cause)
    remote = {name: reading_once(s) for name, s in system.streams.items() if s.ied not in local}
    received = {ref for stream in remote.values() for ref in stream.refs}
    plant = share_plant(system, local, received)
    simulated = frozenset(
        ref
        for ref, attribute in system.attributes.items()
        if attribute.ied in local
        or (attribute.ied is None and attribute.driver not in plant.absent)
    )
    unjudged, awaited = {}, {}
    for index, expectation in enumerate(system.expectations):
        refs = [ref for ref in expectation_refs(expectation) if ref not in simulated]
        if obstacle := _obstacle(system, expectation, local, plant, set(refs) - received):
            unjudged[index] = obstacle
        elif refs:
            awaited[index] = frozenset(refs)
    parts = [(action, local_part(system, action, local, simulated)) for action in system.timeline]
    notes = (
        *plant.notes,
        *(_skipped(action, part) for action, part in parts if part != action),
        *_network_notes(system, local),
    )
    reduced = replace(
        system,
        streams={**system.streams, **remote},
        nodes=tuple(node for node in system.nodes if node.ref not in plant.absent),
        timeline=tuple(part for _, part in parts if part),
    )
    return Scope(reduced, tuple(local), remote, simulated, unjudged, awaited, notes)


def _obstacle(
    system: System,
    expectation: Expectation,
    local: Collection[str],
    plant: PlantShare,
    unknown: Collection[str],
) -> str:
    if isinstance(expectation, Transfer):
        ends = (e for s in expectation.subscriptions for e in (system.streams[s.stream].ied, s.ied))
        others = dict.fromkeys(ied for ied in ends if ied not in local)
        return (
            f"a transfer is timed at both ends, but not simulated: {some(others)}" if others else ""
        )
    for ref in expectation_refs(expectation):
        if ref in unknown:
            return f"{ref} is neither simulated nor in a stream"
        if system.attributes[ref].driver in plant.cut_off:
            return f"{ref} depends on a wire from an IED that is not simulated"
    return ""


def local_part(
    system: System, action: Action, local: Collection[str], simulated: Collection[str]
) -> Action | None:
    match action.kind:
        case "set" | "simulation_mode":
            within = simulated if action.kind == "set" else local
            values = {key: value for key, value in action.values.items() if key in within}
            return replace(action, values=values) if values or not action.values else None
        case "toggle":
            return action if action.target in simulated else None
        case "restart":
            return action if action.target in local else None
    return action if system.streams[action.target].ied in local else None


def _skipped(action: Action, part: Action | None) -> Finding:
    left = [key for key in action.values if not part or key not in part.values] or [action.target]
    message = f"`{action.kind}` is skipped for what is not simulated: {some(left)}"
    return Finding(Severity.WARNING, "timeline_not_simulated", message, action.place)


def _network_notes(system: System, local: Collection[str]) -> Iterator[Finding]:
    network = system.spec.network
    if network.switches or network.traffic:
        message = (
            "the scenario's switches, PRP and other traffic are left out with a wire or a capture"
        )
        yield Finding(Severity.WARNING, "network_not_simulated", message)
    for index, fault in enumerate(system.spec.faults):
        if cause := why_idle(system, local, fault):
            message = f"faults.{index} ({fault.kind}) does nothing: {cause}"
            yield Finding(Severity.WARNING, "fault_not_simulated", message)


def why_idle(system: System, local: Collection[str], fault: FaultSpec) -> str | None:
    """Why a fault can do nothing on a real wire, if it cannot."""
    if isinstance(fault, PublisherFaultSpec):
        ours = (fault.covers(s.ied, name) for name, s in system.streams.items() if s.ied in local)
        return None if any(ours) else "its publisher is not simulated"
    if (isinstance(fault, ReceiverFaultSpec) and fault.lan) or (
        isinstance(fault, LinkDownSpec) and (fault.link or fault.switch)
    ):
        return "a real wire or a capture has none of the scenario's links"
    if fault.ied in (None, *local) or isinstance(fault, LinkDownSpec):
        return None
    heard = (s.stream for s in system.subscriptions if s.ied == fault.ied)
    if any(fault.stream in (None, name) and system.streams[name].ied in local for name in heard):
        return None
    return "neither its publisher nor its receiver is simulated"

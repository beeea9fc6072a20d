"""Which plant goes with the simulated IEDs."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from typing import NamedTuple

from goosesim.findings import Finding, Severity
from goosesim.model.model import System


class PlantShare(NamedTuple):
    absent: set[str]  # nodes that belong to the real IEDs
    cut_off: set[str]  # simulated nodes that miss an input, and those that they drive
    notes: list[Finding]


def share_plant(system: System, local: Collection[str], received: Collection[str]) -> PlantShare:
    """Plant is simulated unless its wires, through any other plant, lead to real IEDs alone.

    `received` are the attributes that streams bring, which stand in for a real IED's wires.
    """
    plant = {node.ref: node for node in system.nodes if node.ied is None}
    neighbours: dict[str, set[str]] = defaultdict(set)
    drives: dict[str, set[str]] = defaultdict(set)
    ieds: dict[str, set[str]] = defaultdict(set)
    wires = [(n, system.attributes[c.source]) for n in system.nodes for c in n.inputs if c.source]
    for node, source in wires:
        driver = source.driver if source.driver in plant else None
        if node.ied is None and driver:
            neighbours[node.ref].add(driver)
            neighbours[driver].add(node.ref)
            drives[driver].add(node.ref)
        elif node.ied is None and source.ied:
            ieds[node.ref].add(source.ied)
        elif node.ied and driver:
            ieds[driver].add(node.ied)
    ours = _reach((ref for ref in plant if any(ied in local for ied in ieds[ref])), neighbours)
    absent = _reach((ref for ref in plant if ieds[ref]), neighbours) - ours

    starved, notes = set(), []
    for node, source in wires:
        if node.ref in ours and source.ied and source.ied not in local:
            if source.ref in received:
                continue
            starved.add(node.ref)
            message = (
                f"{node.ref} is simulated, but its input from {source.ref} is neither simulated "
                "nor in a stream, so it keeps its first value"
            )
        elif node.ied and node.ied not in local and source.driver in ours:
            message = f"{source.ref} is simulated, but no wire takes it to the real {node.ied}"
        else:
            continue
        notes.append(Finding(Severity.WARNING, "plant_on_both_sides", message, node.place))
    return PlantShare(absent, _reach(starved, drives), notes)


def _reach(first: Iterable[str], onward: Mapping[str, set[str]]) -> set[str]:
    reached, frontier = set[str](), set(first)
    while frontier:
        reached |= frontier
        frontier = {other for ref in frontier for other in onward.get(ref, ())} - reached
    return reached

"""The units that numbers are in."""

from collections.abc import Iterator

from goosesim.model.model import System
from goosesim.model.wiring_state import PLANT


def signal_units(system: System) -> dict[str, str]:
    """By reference, for those that have one.

    An attribute has the unit that it is declared with, or else that of the output that sets it.
    With neither, it has that of the inputs that read it, if they agree.
    """
    system = system.unguarded or system
    units: dict[str, str] = {}
    read_as: dict[str, set[str]] = {}
    copies: dict[str, str] = {}
    for node in system.nodes:
        inputs, outputs = node.machine.input_ports(), node.machine.output_ports()
        sources = {each.name: each.source for each in node.inputs if each.source}
        for name, source in sources.items():
            if name in inputs and inputs[name].unit:
                read_as.setdefault(source, set()).add(inputs[name].unit)
        for name, attribute in node.outputs.items():
            if outputs[name].unit:
                units[attribute.ref] = outputs[name].unit
            elif (like := outputs[name].like) in sources:
                copies[attribute.ref] = sources[like]
    units = {ref: min(found) for ref, found in read_as.items() if len(found) == 1} | units
    units |= _declared(system)
    while known := [ref for ref, source in copies.items() if source in units]:
        for ref in known:
            units.setdefault(ref, units[copies.pop(ref)])
    return units


def _declared(system: System) -> Iterator[tuple[str, str]]:
    owners = [(PLANT, system.spec.plant)]
    for ied in system.spec.ieds:
        owners += ((d.ld_name or ied.name + d.inst, d.nodes) for d in ied.ldevices)
    for owner, nodes in owners:
        for node in nodes:
            for name, data in node.data.items():
                ends = [f"({n})" for n in range(data.count)] if data.count else [""]
                yield from (
                    (f"{owner}/{node.name}.{name}{e}", data.unit) for e in ends if data.unit
                )

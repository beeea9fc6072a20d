"""The inputs that one IED takes from another, be they a machine's or an SCL file's."""

from collections.abc import Iterator

from goosesim.format.yaml_tree.tree import locate
from goosesim.model.model import System
from goosesim.model.scl_record import Input
from goosesim.model.wiring_state import absolute


def goose_inputs(system: System) -> list[Input]:
    """Those that nothing feeds are among them, if the system was built past its faults."""
    return [*system.scl.inputs, *_of_machines(system), *_unknown_streams(system)]


def _of_machines(system: System) -> Iterator[Input]:
    written = {
        f"{device.ld_name or ied.name + device.inst}/{node.name}": node.inputs
        for ied in system.spec.ieds
        for device in ied.ldevices
        for node in device.nodes
        if node.inputs
    }
    for node in system.nodes:
        given = written.get(node.ref, {})
        for wire in node.inputs:
            if node.ied and wire.name in given and (wire.stream or not wire.source):
                source = absolute(given[wire.name], node.ref.partition("/")[0])
                binding = wire.stream or "", "" if wire.stream else "no stream carries it"
                yield Input(node.ied, node.ref, wire.name, source, *binding, False, "", node.place)


def _unknown_streams(system: System) -> Iterator[Input]:
    for index, ied in enumerate(system.spec.ieds):
        for position, stream in enumerate(ied.subscribes):
            if stream not in system.streams:
                place = locate(system.document, ("ieds", index, "subscribes", position))
                fault = "there is no such block"
                yield Input(ied.name, "", "subscribes", stream, "", fault, False, "", place)

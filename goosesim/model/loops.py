"""Finds rings of nodes that only copy each other, with no delay anywhere.

Whether any other loop settles depends on its values, so a run watches for those.
"""

from goosesim.errors import InputError
from goosesim.model.model import Node, System


def refuse_instant_rings(system: System) -> None:
    network = system.spec.network
    buses = [] if network.switches else network.vlans  # through switches, a frame takes time
    instant_vlans = {vlan.id for vlan in buses if vlan.delay == 0}
    copies: dict[str, tuple[Node, str]] = {}
    for node in system.nodes:
        inputs = {connection.name: connection for connection in node.inputs}
        for name, port in node.machine.output_ports().items():
            if port.like in inputs and (source := inputs[port.like].source):
                stream = inputs[port.like].stream
                if stream is None or (system.streams[stream].block.vlan or 0) in instant_vlans:
                    copies[node.outputs[name].ref] = node, source
    for ref in list(copies):
        walked: dict[str, Node] = {}
        while ref in copies:
            walked[ref], ref = copies.pop(ref)
        if ref in walked:
            ring = list(walked.values())[list(walked).index(ref) :]
            names = " <- ".join(node.ref for node in (*ring, ring[0]))
            raise InputError(f"a loop that takes no time: {names}", ring[0].place)

"""Which of the file's nodes a scenario speaks of.

A station has millions of attributes, so only the published ones are brought in, and these nodes.
"""

import difflib
import re
from collections.abc import Iterable, Iterator

from goosesim.format.yaml_tree.tree import Map, Node, Seq, entries, identity
from goosesim.loading.scl_import.devices import DeviceEntry, IedEntry, NodeEntry

_ABSOLUTE = re.compile(r"(?<![\w-])([\w-]{1,200})/([\w-]{1,64})(?![\w$-])")
_RELATIVE = re.compile(r"[\w-]+(?=[.\s\[]|$)")
_IN_CONDITION = re.compile(r"(?<![\w./])[A-Za-z_]\w{0,63}(?=\.[A-Za-z_])")
_MOST_GUESSES = 20


def mentioned_nodes(
    ieds: Iterable[IedEntry], scenario: Map, settings: Iterable[Node]
) -> Iterator[tuple[IedEntry, DeviceEntry, NodeEntry]]:
    devices = {device.name: (ied, device) for ied in ieds for device in ied.devices.values()}
    by_inst = {(ied.name, device.inst): name for name, (ied, device) in devices.items()}
    names: dict[tuple[str, str], None] = {}
    own: set[tuple[str, str]] = set()
    for ied_entry in entries(scenario, "ieds"):
        for entry in entries(ied_entry, "ldevices"):
            if name := by_inst.get((identity(ied_entry) or "", identity(entry) or "")):
                own |= {(name, identity(node) or "") for node in entries(entry, "nodes")}
                names |= {(name, node_name): None for node_name in _neighbours(entry)}
    for tree in (scenario, *settings):
        for text in _texts(tree):
            for name, node_name in _ABSOLUTE.findall(text) if "/" in text else ():
                while name not in devices and "-" in name:  # it may have been a minus sign
                    name = name.partition("-")[2]
                names[name, node_name] = None
    guesses = 0
    for name, node_name in (*sorted(own), *names):
        if name not in devices:
            continue
        ied, device = devices[name]
        node = device.node(node_name) if node_name in device.sources else None
        node = node or next((n for n in device.nodes.values() if n.name == node_name), None)
        if not node and (name, node_name) not in own and guesses < _MOST_GUESSES:
            # Probably misspelt: with its neighbour brought in, the error can suggest that.
            guesses += 1
            near = difflib.get_close_matches(node_name, list(device.sources), 1)
            node = device.node(near[0]) if near and "LGOS" not in node_name else None
        # An LGOS with no target is left for a subscription to take.
        if node and (node.supervises or node.source.ln_class != "LGOS"):
            yield ied, device, node


def _neighbours(device: Map) -> Iterator[str]:
    """The nodes that a logical device's members, inputs and conditions name with no slash."""
    for node in entries(device, "nodes"):
        for text in _texts(node.get("settings", Seq())):
            yield from _IN_CONDITION.findall(text)
    for key, inner in (("datasets", "members"), ("nodes", "inputs")):
        for entry in entries(device, key):
            refs = entry.get(inner, Seq())
            for ref in _texts(Seq(refs.values()) if isinstance(refs, Map) else refs):
                if start := _RELATIVE.match(ref):
                    yield start[0]


def _texts(node: Node | str) -> Iterator[str]:
    if isinstance(node, str):
        yield node
        return
    for child in (*node, *node.values()) if isinstance(node, Map) else node:
        yield from _texts(child)

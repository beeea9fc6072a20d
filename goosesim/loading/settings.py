"""What `--set` and `--vary` give: values for parameters, and for paths in the document."""

import re
from collections.abc import Collection, Mapping

from goosesim.errors import InputError, Place, suggest
from goosesim.format.yaml_tree.merging import merge, override
from goosesim.format.yaml_tree.tree import Map, Node, entries, from_plain
from goosesim.format.yaml_tree.yaml_reader import parse_yaml


def sort_settings(
    settings: Mapping[str, object], parameters: Collection[str], keys: Collection[str]
) -> tuple[dict[str, Node], dict[str, Node]]:
    """Those that name a parameter, and those that name a path. `keys` are the format's own."""
    params, paths = {}, {}
    for key, value in settings.items():
        node, short = _node(key, value), key.removeprefix("params.")
        if short != key or key in parameters:
            params[short] = node
        elif parameters and key.isidentifier() and key not in keys:
            hint = suggest(key, [*parameters, *keys])
            hint = hint or f". The parameters are: {', '.join(parameters)}"
            raise InputError(f"unknown parameter or key {key!r}{hint}", node.place)
        else:
            paths[key] = node
    return params, paths


def set_path(document: Node, path: str, value: Node) -> Node:
    if re.match(r"network\.vlans[.\[]", path):
        document = _with_used_vlans(document, value.place)
    return override(document, path, value)


def _node(key: str, value: object) -> Node:
    place = Place(f"{key}={value}")
    if isinstance(value, str) and value.lstrip().startswith(("[", "{")):
        return parse_yaml(value, place.file)
    return from_plain(value, place)


def _with_used_vlans(document: Node, place: Place) -> Node:
    """A VLAN that is used but not listed has a delay too. It follows those that are listed."""
    network = document.get("network") if isinstance(document, Map) else None
    blocks = [
        block
        for ied in entries(document, "ieds")
        for device in entries(ied, "ldevices")
        for block in entries(device, "gse_controls")
    ]
    used = _numbers([block.get("vlan", "0") for block in blocks])
    listed = _numbers([vlan.get("id") for vlan in entries(network, "vlans")])
    if used <= listed or (network and not isinstance(network, Map)):
        return document
    more = from_plain({"vlans": [{"id": vlan} for vlan in sorted(used - listed)]}, place)
    return override(document, "network", merge(network, more) if network else more)


def _numbers(values: list[object]) -> set[int]:
    return {int(str(value)) for value in values if re.fullmatch(r"[0-9]{1,9}", str(value))}

"""Laying one document, or one value, over another."""

import re

from goosesim.errors import InputError, suggest
from goosesim.format.yaml_tree.tree import Map, Node, Seq, Text, identity, mapping, seq, text


def merge(base: Node, over: Node) -> Node:
    """Mappings merge by key. A list gains `over`'s entries, which merge with those of their name.

    Text, and a list of text under any key but `subscribes`, is replaced.
    """
    if over == "" and not isinstance(base, Text):
        return base  # a key whose entries are all commented out adds nothing
    if isinstance(base, Map) and isinstance(over, Map):
        merged = mapping((), over.place)
        keys = {key: key for key in over}  # these carry the lines that errors should name
        for key in {**base, **over}:
            old, new = base.get(key), over.get(key)
            if old is None or new is None:
                merged[key] = over[key] if old is None else old
            elif key == "subscribes" and isinstance(old, Seq) and isinstance(new, Seq):
                merged[keys[key]] = seq([*old, *new], new.place)
            else:
                merged[keys[key]] = merge(old, new)
        return merged
    if isinstance(base, Seq) and isinstance(over, Seq) and any(isinstance(i, Map) for i in over):
        items = seq(base, over.place)
        positions = {identity(item): index for index, item in enumerate(base) if identity(item)}
        for item in over:
            # Popped, so that a name given twice in `over` stays twice, and is refused later.
            position = positions.pop(identity(item), None)
            if position is None:
                items.append(item)
            else:
                items[position] = merge(items[position], item)
        return items
    return over


def override(root: Node, path: str, value: Node) -> Node:
    """A copy of `root` with `value` at a dotted path.

    A step into a list is an index, an entry's name, or `*` for all: `faults.0.probability`,
    `faults[0].probability`, `ieds.PROT.grace`.
    """
    return _override(root, re.sub(r"\[([^\]]*)\]", r".\1", path).split("."), value)


def _override(node: Node, steps: list[str], value: Node) -> Node:
    if not steps:
        return value
    place = value.place
    if isinstance(node, Text):
        raise InputError(f"there is nothing called {steps[0]!r} inside the value {node!r}", place)
    names = list(node) if isinstance(node, Map) else [identity(item) for item in node]
    # A key or a name may itself have dots, as a reference does.
    for length in range(len(steps), 0, -1):
        name, rest = ".".join(steps[:length]), steps[length:]
        if name in names:
            break
    if isinstance(node, Map):
        if name not in node and rest and (rest[0].isdecimal() or rest[0] == "*"):
            cause = f"the scenario has no {name!r} to take entry {rest[0]} of"
            raise InputError(f"{cause}. Give the whole list, as in {name}=[{{...}}]", place)
        inner = _override(node.get(name, mapping((), place)), rest, value)
        keyed = ((text(k, place) if k == name else k, v) for k, v in {**node, name: inner}.items())
        return mapping(keyed, node.place)
    if name == "*":
        chosen = list(range(len(node)))
    elif name.isdecimal() and int(name) < len(node):
        chosen = [int(name)]
    elif name in names:
        chosen = [names.index(name)]
    else:
        known = [known or str(index) for index, known in enumerate(names)]
        raise InputError(f"the list has no entry {name!r}{suggest(name, known)}", place)
    items = (_override(item, rest, value) if i in chosen else item for i, item in enumerate(node))
    return seq(items, node.place)

"""The names that the SCL schema allows. A scenario's names are freer."""

import re
from collections.abc import Callable, Iterable
from typing import NamedTuple

_CAPITALISED_ATTRIBUTES = (
    *("T", "Test", "Check", "SIUnit", "Oper", "SBO", "SBOw", "Cancel"),
    *("Addr", "PRIORITY", "VID", "APPID"),
)
_NODE = re.compile(r"([A-Za-z]\w{0,10})??([A-Z]{4})([0-9]{1,12})")

Rule = Callable[[str], str]  # gives back a valid name unchanged


def _rule(first: str, rest: str, length: int, lead: str) -> Rule:
    def make_valid(name: str) -> str:
        name = re.sub(f"[^{rest}]", "_" if "_" in rest else "", name)
        for start in (name[:1], name[:1].swapcase()):
            if re.fullmatch(f"[{first}]", start):
                return (start + name[1:])[:length]
        return (lead + name)[:length]

    return make_valid


device_name = _rule("A-Za-z", "A-Za-z0-9_", 64, "LD")
inst_name = _rule("A-Za-z0-9", "A-Za-z0-9_", 64, "LD")
block_name = _rule("A-Za-z", "A-Za-z0-9_", 32, "N")
object_name = _rule("A-Z", "A-Za-z0-9", 12, "D")
_prefix = _rule("A-Za-z", "A-Za-z0-9_", 11, "N")
_attribute_name = _rule("a-z", "A-Za-z0-9", 60, "d")
_ied_name = _rule("A-Za-z", "A-Za-z0-9_", 64, "IED")


def ied_name(name: str) -> str:
    return "None_" if name == "None" else _ied_name(name)


def attribute_name(name: str) -> str:
    return name if name in _CAPITALISED_ATTRIBUTES else _attribute_name(name)


def rename(names: Iterable[str], rule: Rule) -> dict[str, str]:
    """A valid name for each, all different. Those that are valid keep theirs."""
    renamed = {name: rule(name) for name in names}
    taken = {name for name, valid in renamed.items() if name == valid}
    for name, valid in renamed.items():
        if name != valid:
            number, stem = 1, valid
            while valid in taken:
                number += 1
                valid = f"{stem}{number}"
                valid = valid if rule(valid) == valid else f"{stem[: -len(str(number))]}{number}"
            taken.add(valid)
            renamed[name] = valid
    return renamed


class NodeName(NamedTuple):
    prefix: str
    ln_class: str
    inst: str


def rename_nodes(names: Iterable[str], supervisors: set[str]) -> dict[str, NodeName]:
    """A name that is not a prefix, a class and a number becomes the prefix of a GGIO or an LGOS."""
    names, renamed = list(names), {"LLN0": NodeName("", "LLN0", "")}
    for name in names:
        if (parts := _NODE.fullmatch(name)) and (name not in supervisors or parts[2] == "LGOS"):
            renamed[name] = NodeName(parts[1] or "", parts[2], parts[3])
    taken = set(renamed.values())
    for name in names:
        if name not in renamed:
            renamed[name] = free_node(
                _prefix(name), "LGOS" if name in supervisors else "GGIO", taken
            )
    return renamed


def free_node(prefix: str, ln_class: str, taken: set[NodeName]) -> NodeName:
    """Adds it to `taken`."""
    number = 1
    while (name := NodeName(prefix, ln_class, str(number))) in taken:
        number += 1
    taken.add(name)
    return name

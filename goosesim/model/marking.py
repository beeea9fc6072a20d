"""Which nodes can be in another mode than `on`, and how their Beh and their qualities show it."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from goose.basic_types import QualityType
from goose.errors import InvalidValueError
from goose.values import Value
from goosesim.format.keys.ieds import NodeSpec
from goosesim.format.yaml_tree.tree import Path, locate
from goosesim.model.guarded import BEH_OUTPUT, Marker
from goosesim.model.implied import mode_node
from goosesim.model.model import Action, Attribute, Connection, Node, System
from goosesim.model.modes import BEH, MOD, Mode, holds_modes, named_mode, tells_of_the_node
from goosesim.model.wiring_state import PLANT


def node_of(ref: str) -> str:
    return ref.partition(".")[0]


def wire_from(attribute: Attribute) -> Connection:
    return Connection(attribute.ref, attribute.type, attribute.initial, False, attribute.ref)


def node_specs(system: System) -> dict[str, tuple[NodeSpec, Path]]:
    specs: dict[str, tuple[NodeSpec, Path]] = {
        f"{PLANT}/{node.name}": (node, ("plant", index))
        for index, node in enumerate(system.spec.plant)
    }
    for i, ied in enumerate(system.spec.ieds):
        for j, device in enumerate(ied.ldevices):
            name = device.ld_name or ied.name + device.inst
            for k, node in enumerate(device.nodes):
                specs[f"{name}/{node.name}"] = node, ("ieds", i, "ldevices", j, "nodes", k)
    return specs


class Marking:
    """`markers` are the nodes to add, and `attributes` those to add or to replace."""

    def __init__(self, system: System) -> None:
        self._system = system
        self.specs = node_specs(system)
        self._written = {ref for a in system.timeline for ref in a.values if a.kind == "set"}
        self._written |= system.open_refs
        self._mods: dict[str, tuple[str, ...]] = {}
        self.attributes: dict[str, Attribute] = {}
        self.markers = list(self._markers())

    def varies(self, attribute: Attribute) -> bool:
        return bool(attribute.driver) or attribute.ref in self._written

    def mods(self, node: str) -> tuple[str, ...]:
        """Of the node's own Mod and its logical device's, those that can be other than `on`."""
        if node not in self._mods:
            refs = dict.fromkeys((f"{node.partition('/')[0]}/LLN0.{MOD}", f"{node}.{MOD}"))
            found = filter(None, map(self._system.attributes.get, refs))
            self._mods[node] = tuple(
                mod.ref
                for mod in found
                if mod.ied and holds_modes(mod.type)
                if self.varies(mod) or named_mode(mod.initial)
            )
        return self._mods[node]

    def is_marked(self, quality: str) -> bool:
        return bool(self.mods(node_of(quality))) and not tells_of_the_node(quality)

    def as_set(self, ref: str) -> str:
        """Where a quality is kept before the node's mode marks it."""
        return (ref in self.attributes and self.attributes[ref].set_as) or ref

    def redirected(self, action: Action) -> Action:
        if action.kind != "set":
            return action
        return replace(action, values={self.as_set(ref): v for ref, v in action.values.items()})

    def _markers(self) -> Iterator[Node]:
        attributes = self._system.attributes
        if not any(ref.endswith((MOD, BEH)) for ref in attributes):
            return
        shown: dict[str, list[Attribute]] = defaultdict(list)
        for ref, attribute in attributes.items():
            node = node_of(ref)
            if ref == f"{node}.{BEH}" and holds_modes(attribute.type):
                is_free = self.mods(node) and not self.varies(attribute)
                if is_free or attribute.driver == mode_node(node):
                    shown[node].append(attribute)
            elif isinstance(attribute.type, QualityType) and self.is_marked(ref):
                shown[node].append(attribute)
        for node, members in shown.items():
            yield self._marker(node, members)

    def _marker(self, node: str, shown: list[Attribute]) -> Node:
        ref, mods = mode_node(node), self.mods(node)
        inputs = [wire_from(self._system.attributes[mod]) for mod in mods]
        outputs: dict[str, Attribute] = {}
        behaviours: tuple[tuple[Mode, Value], ...] = ()
        for attribute in shown:
            if isinstance(attribute.type, QualityType):
                own = replace(attribute, ref=f"{attribute.ref} (as set)", hidden=True)
                self.attributes[own.ref] = own
                inputs.append(wire_from(own))
                outputs[own.ref] = replace(attribute, driver=ref, set_as=own.ref)
            else:
                behaviours = tuple((m, _spelt(attribute, m)) for m in map(Mode, range(5)))
                outputs[BEH_OUTPUT] = replace(attribute, driver=ref)
        self.attributes |= {attribute.ref: attribute for attribute in outputs.values()}
        qualities = tuple(name for name in outputs if name != BEH_OUTPUT)
        machine = Marker.model_construct(modes=mods, qualities=qualities, behaviours=behaviours)
        place = locate(self._system.document, self.specs[node][1] if node in self.specs else ())
        return Node(ref, shown[0].ied, machine, tuple(inputs), outputs, place)


def _spelt(beh: Attribute, mode: Mode) -> Value:
    try:
        return beh.type.coerce(mode.word)
    except InvalidValueError:  # its type has no name for this mode
        return beh.type.coerce(mode.ordinal)

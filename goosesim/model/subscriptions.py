"""Who takes which stream, and the LGOS node that supervises each subscription."""

import itertools
from collections.abc import Iterable, Iterator
from functools import cached_property

from goose.basic_types import BASIC_TYPES, BasicType
from goosesim.format.yaml_tree.tree import Path
from goosesim.model.model import Attribute, Subscription
from goosesim.model.wiring_state import Device, Draft

LGOS_TYPES = {
    "St.stVal": BASIC_TYPES["BOOLEAN"],
    "SimSt.stVal": BASIC_TYPES["BOOLEAN"],
    "NdsCom.stVal": BASIC_TYPES["BOOLEAN"],
    "LastStNum.stVal": BASIC_TYPES["INT32U"],
    "ConfRevNum.stVal": BASIC_TYPES["INT32U"],
}


def can_show(name: str, basic: BasicType) -> bool:
    """Whether an LGOS attribute may have this type. The standard's counters are INT32."""
    usual = LGOS_TYPES[name].name
    return basic.name == usual or (usual == "INT32U" and basic.name in ("INT32", "INT64"))


class Subscriptions:
    """`homes` names, for each IED, the logical device that holds its LGOS nodes."""

    def __init__(self, draft: Draft, devices: Iterable[Device], homes: dict[str, str]) -> None:
        self._draft = draft
        self._homes = homes
        self._made: dict[str, dict[str, Subscription]] = {ied: {} for ied in homes}
        self._numbers = {ied: itertools.count(1) for ied in homes}
        self._reserved: dict[str, list[tuple[str, Path]]] = {ied: [] for ied in homes}
        self._unnamed = dict.fromkeys(homes, 0)  # subscriptions that took a reserved node
        self._named: dict[tuple[str, str], tuple[str, Path]] = {}
        for ied, node, stream, path in _supervisors(devices):
            if (ied, stream) in self._named:
                raise draft.error(path, f"{self._named[ied, stream][0]} supervises it already")
            self._named[ied, stream] = node, path
            self._equip(ied, node, path)

    def all(self) -> tuple[Subscription, ...]:
        return tuple(made for by_stream in self._made.values() for made in by_stream.values())

    def reserve(self, ied: str, asked_at: Path = ()) -> None:
        """Makes the next LGOS node ahead of its subscription, so that references can find it."""
        draft = self._draft
        names = (f"{self._homes[ied]}/LGOS{number}" for number in self._numbers[ied])
        node = next(name for name in names if name not in draft.by_node)
        draft.count("subscriptions", 1)
        draft.by_node[node] = []
        self._equip(ied, node, asked_at)
        self._reserved[ied].append((node, asked_at))

    def refuse_unused(self) -> None:
        for (ied, stream), (node, path) in self._named.items():
            self._draft.stream(path, stream)
            if stream not in self._made[ied]:
                raise self._draft.error(
                    path, f"{node} supervises a stream that {ied} does not take"
                )
        for ied, reserved in self._reserved.items():
            if len(reserved) > self._unnamed[ied]:
                (node, path), count = reserved[-1], len(self._made[ied])
                raise self._draft.error(
                    path, f"{node} is read, but {ied} has {count} subscriptions"
                )

    def add(self, ied: str, stream: str) -> None:
        made = self._made[ied]
        if stream not in made:
            node, _ = self._named.get((ied, stream)) or self._take_reserved(ied)
            made[stream] = Subscription(ied, stream, node)
            conf_rev = self._draft.attributes[f"{made[stream].lgos}.ConfRevNum.stVal"]
            conf_rev.initial = self._draft.streams[stream].block.conf_rev

    def carrying(self, source: Attribute, ied: str, path: Path) -> str | None:
        """Subscribes `ied` to a stream that has `source`: one that it takes already, if any."""
        carriers = self._carriers.get(source.ref)
        if not carriers:
            cause = (
                f"{source.ref} is in no stream, and IEDs talk only through GOOSE: "
                f"add it to a published data set of {source.ied}"
            )
            self._draft.fault("dangling_subscription", self._draft.error(path, cause))
            return None
        stream = next((s for s in carriers if s in self._made[ied]), carriers[0])
        self.add(ied, stream)
        return stream

    def _take_reserved(self, ied: str) -> tuple[str, Path]:
        if self._unnamed[ied] == len(self._reserved[ied]):
            self.reserve(ied)
        self._unnamed[ied] += 1
        return self._reserved[ied][self._unnamed[ied] - 1]

    def _equip(self, ied: str, node: str, path: Path) -> None:
        draft = self._draft
        has_data = bool(draft.by_node[node])
        for name, basic in LGOS_TYPES.items():
            ref = f"{node}.{name}"
            if attribute := draft.attributes.get(ref):
                if attribute.driver or not can_show(name, attribute.type):
                    raise draft.error(path, f"{ref} must be plain data of type {basic.name}")
                attribute.initial, attribute.driver = basic.default, node
            else:
                draft.attributes[ref] = Attribute(ref, basic, basic.default, ied, "ST", node)
                if not has_data:  # or it would change the structures that the data spells out
                    draft.by_node[node].append(draft.attributes[ref])

    @cached_property
    def _carriers(self) -> dict[str, list[str]]:
        carriers: dict[str, list[str]] = {}
        for name, stream in sorted(self._draft.streams.items(), key=lambda s: not s[1].enabled):
            for ref in stream.refs:
                carriers.setdefault(ref, []).append(name)
        return carriers


def _supervisors(devices: Iterable[Device]) -> Iterator[tuple[str, str, str, Path]]:
    """The IED, reference, stream and path of each node that has `supervises`."""
    for device in devices:
        for index, node in enumerate(device.spec.nodes):
            if node.supervises is not None:
                path = *device.path, "nodes", index, "supervises"
                yield device.ied.name, f"{device.name}/{node.name}", node.supervises, path

"""Who takes which stream, and the LGOS node that supervises each subscription."""

import itertools
from functools import cached_property

from goose.basic_types import BASIC_TYPES
from goosesim.documents.tree import Path
from goosesim.system.draft import Draft
from goosesim.system.model import Attribute, Subscription

LGOS_TYPES = {
    "St.stVal": BASIC_TYPES["BOOLEAN"],
    "SimSt.stVal": BASIC_TYPES["BOOLEAN"],
    "NdsCom.stVal": BASIC_TYPES["BOOLEAN"],
    "LastStNum.stVal": BASIC_TYPES["INT32U"],
    "ConfRevNum.stVal": BASIC_TYPES["INT32U"],
}


class Subscriptions:
    """`homes` names, for each IED, the logical device that holds its LGOS nodes."""

    def __init__(self, draft: Draft, homes: dict[str, str]) -> None:
        self._draft = draft
        self._homes = homes
        self._made: dict[str, dict[str, Subscription]] = {ied: {} for ied in homes}
        self._numbers = {ied: itertools.count(1) for ied in homes}
        self._reserved: dict[str, list[tuple[str, Path]]] = {ied: [] for ied in homes}

    def all(self) -> tuple[Subscription, ...]:
        return tuple(made for by_stream in self._made.values() for made in by_stream.values())

    def reserve(self, ied: str, asked_at: Path = ()) -> None:
        """Makes the next LGOS node ahead of its subscription, so that references can find it."""
        draft = self._draft
        names = (f"{self._homes[ied]}/LGOS{number}" for number in self._numbers[ied])
        node = next(name for name in names if name not in draft.by_node)
        draft.by_node[node] = []
        for name, basic in LGOS_TYPES.items():
            draft.add(node, Attribute(f"{node}.{name}", basic, basic.default, ied, "ST", node))
        self._reserved[ied].append((node, asked_at))

    def refuse_unused(self) -> None:
        for ied, reserved in self._reserved.items():
            if len(reserved) > (count := len(self._made[ied])):
                node, path = reserved[-1]
                raise self._draft.error(
                    path, f"{node} is read, but {ied} has {count} subscriptions"
                )

    def add(self, ied: str, stream: str) -> None:
        made = self._made[ied]
        if stream not in made:
            if len(made) == len(self._reserved[ied]):
                self.reserve(ied)
            made[stream] = Subscription(ied, stream, self._reserved[ied][len(made)][0])
            conf_rev = self._draft.attributes[f"{made[stream].lgos}.ConfRevNum.stVal"]
            conf_rev.initial = self._draft.streams[stream].block.conf_rev

    def carrying(self, source: Attribute, ied: str, path: Path) -> str:
        """Subscribes `ied` to a stream that has `source`: one that it takes already, if any."""
        carriers = self._carriers.get(source.ref)
        if not carriers:
            raise self._draft.error(
                path,
                f"{source.ref} is in no stream, and IEDs talk only through GOOSE: "
                f"add it to a published data set of {source.ied}",
            )
        stream = next((s for s in carriers if s in self._made[ied]), carriers[0])
        self.add(ied, stream)
        return stream

    @cached_property
    def _carriers(self) -> dict[str, list[str]]:
        carriers: dict[str, list[str]] = {}
        for name, stream in sorted(self._draft.streams.items(), key=lambda s: not s[1].enabled):
            for ref in stream.refs:
                carriers.setdefault(ref, []).append(name)
        return carriers

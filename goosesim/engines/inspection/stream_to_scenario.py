"""One captured stream as a part of a scenario: a node, a data set, a block and timeline entries."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from goose.basic_types import BasicType
from goose.data import Data
from goose.values import Value, plain, visible
from goosesim.engines.inspection.counters import Change
from goosesim.engines.inspection.inferred_settings import (
    curve_settings,
    fitting_type,
    holds,
    leaf_names,
    longest_string,
    member_names,
    sendable,
)
from goosesim.engines.inspection.members import changed_values, decode, leaves_of, shape_of
from goosesim.engines.inspection.result import Sighting, StreamReport
from goosesim.wording import some

NAME = r"[A-Za-z0-9_-]{1,64}"


class Entry(NamedTuple):
    time: int
    frame: int
    action: dict[str, Any]


@dataclass
class History:
    """A publisher's changes, each with the time of the frame before it."""

    changes: list[tuple[Sighting, int]] = field(default_factory=list)
    last_ns: int = 0
    longest_to_live: int = 0


@dataclass(frozen=True)
class Home:
    """Where the stream goes in the scenario."""

    stream: str
    device: str
    node: str
    block: str
    dataset: str


class Replica:
    """`losses` says, by kind, what it cannot carry. The history needs a change with data."""

    def __init__(self, stream: StreamReport, history: History, home: Home, narrow: bool) -> None:
        self.losses: dict[str, str] = {}
        self._stream, self._history, self._home = stream, history, home
        self._name = home.stream
        self._states = list(self._usable_states())
        first = decode(self._states[0][0].all_data or b"")
        self._members = member_names(first)
        names = [n for pair in zip(self._members, first, strict=True) for n in leaf_names(*pair)]
        self._types: dict[str, BasicType] = {}
        self._lengths: dict[str, int] = {}
        self._unfit: set[str] = set()
        columns = zip(*(leaves for _, _, leaves in self._states), strict=True)
        for name, seen in zip(names, columns, strict=True):
            self._types[name], fits = fitting_type(seen, narrow)
            if narrow and (length := longest_string(self._types[name], seen)) is not None:
                self._lengths[name] = length
            if not fits:
                self._unfit.add(name)
                text = f"{name} has values that no SCL type holds, which become its default"
                self.losses.setdefault("value_left_out", text)
        if _has_empty_group(first):
            self.losses["member_left_out"] = "an empty structure or array is left out"
            self._members = [
                name
                for name, member in zip(self._members, first, strict=True)
                if any(leaf_names(name, member))
            ]

    def node(self) -> dict[str, Any]:
        data: dict[str, Any] = {}
        for name, value in self._values(self._states[0][2]).items():
            basic = self._types[name]
            keys: dict[str, Any] = {"type": basic.name}
            if repr(value) != repr(basic.default):  # as text, or -0.0 would pass for 0.0
                keys["value"] = plain(value)
            if name in self._lengths:
                keys["max_length"] = self._lengths[name]
            data[name] = keys if len(keys) > 1 else basic.name
        return {"name": self._home.node, "data": data}

    def dataset(self) -> dict[str, Any]:
        members = [f"{self._home.node}.{name}" for name in self._members]
        return {"name": self._home.dataset, "members": members}

    def control(self, start: int) -> dict[str, Any]:
        stream, home = self._stream, self._home
        control: dict[str, Any] = {"name": home.block, "dataset": home.dataset}
        if self._name != f"{home.device}/LLN0$GO${home.block}":
            control["gocb_ref"] = self._name
        dat_set = stream.dat_set and visible(stream.dat_set)
        if dat_set not in (None, f"{home.device}/LLN0${home.dataset}"):
            control["dat_set"] = dat_set
        if (self._name, dat_set) != (stream.gocb_ref, stream.dat_set):
            self.losses["bad_name"] = "frames carry only ASCII names, so ? stands for the rest"
        control["appid"] = f"{stream.appid:04X}"
        if stream.mac:
            control["mac"] = stream.mac
        else:
            self.losses["address_assumed"] = "the capture has no destination MAC: one is assigned"
        if stream.vlan is None:
            control["tagged"] = False
        else:
            control |= {"vlan": stream.vlan, "priority": stream.priority}
        control["conf_rev"] = stream.conf_rev
        if stream.go_id is None or not re.fullmatch(r"[ -~]{0,129}", stream.go_id):
            self.losses["go_id_assumed"] = "its goID is absent or not plain text: it is the gocbRef"
            control["assumed"] = ["go_id"]
        elif stream.go_id != self._name:
            control["go_id"] = stream.go_id
        control |= curve_settings(stream, self._history.longest_to_live)
        control |= {flag: True for flag in ("simulation", "nds_com") if getattr(stream, flag)}
        if self._states[0][0].t_ns > start:
            control["enabled"] = False
        return control

    def timeline(self, start: int) -> Iterator[Entry]:
        name, prefix = self._name, f"{self._home.device}/{self._home.node}."
        first, _, leaves = self._states[0]
        time, values = first.t_ns, self._values(leaves)
        if time > start:
            yield Entry(time, first.frame, {"enable": name})
        if first.st_num != 1:
            self.losses["st_num"] = f"stNum counts from 1, not from {first.st_num}"
        for seen, previous, leaves in self._states[1:]:
            before, values = values, self._values(leaves)
            changed = {prefix + n: plain(v) for n, v in changed_values(before, values).items()}
            last, time = time, max(time, seen.t_ns)
            restarts = seen.change is Change.RESTART
            if restarts:
                yield Entry(min(max(last, previous + 1), time), seen.frame, {"disable": name})
            if changed:
                yield Entry(time, seen.frame, {"set": changed})
            if restarts:
                yield Entry(time, seen.frame, {"enable": name})
            elif not changed:
                text = f"a new stNum with no new value, as at frame {seen.frame}, is no new state"
                self.losses.setdefault("state_left_out", text)
        if self._stream.silent_after_ns is not None:
            stop = max(time, self._stream.silent_after_ns) + 1
            yield Entry(stop, self._states[-1][0].frame, {"disable": name})

    def _usable_states(self) -> Iterator[tuple[Sighting, int, list[Data]]]:
        shape = None
        for seen, previous in self._history.changes:
            members = None if seen.all_data is None else decode(seen.all_data)
            if members is not None and shape in (None, found := shape_of(members)):
                shape = found
                leaves = list(leaves_of(members))
                if rare := [f"{name} ({d.kind})" for name, d in leaves if sendable(d) is not d]:
                    text = f"no SCL type is sent as {some(rare)}: the nearest is used"
                    self.losses.setdefault("type_changed", text)
                yield seen, previous, [sendable(data) for _, data in leaves]
            else:
                text = f"states whose members differ or cannot be read, as at frame {seen.frame}"
                self.losses.setdefault("members_changed", f"{text}, are left out")

    def _values(self, leaves: list[Data]) -> dict[str, Value]:
        return {
            name: basic.from_data(data)
            if name not in self._unfit or holds(basic, data)
            else basic.default
            for (name, basic), data in zip(self._types.items(), leaves, strict=True)
        }


def _has_empty_group(members: tuple[Data, ...]) -> bool:
    return any(
        isinstance(member.value, tuple) and (not member.value or _has_empty_group(member.value))
        for member in members
    )

"""A capture's signals as channels. Their changes wait on disk, where they are put in order."""

import math
import sqlite3
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from goose.basic_types import CodedType, EnumType
from goose.values import BitString, Dbpos, Quality, Value
from goosesim.engines.inspection.findings import stream_label
from goosesim.engines.inspection.result import Sighting
from goosesim.engines.inspection.sample_channels import LE_SIZE
from goosesim.engines.inspection.sample_report import SampleWatch
from goosesim.model.model import Attribute

_MILLISECOND = 10**6
_LONGEST_BITS = 32
_LATEST = 2**62


@dataclass(slots=True)
class Channel:
    """`value` is the last that was recorded, and `first` stands for the time before any was."""

    number: int
    name: str
    stream: str
    is_status: bool
    first: float
    value: float
    low: float = math.inf
    high: float = -math.inf
    unit: str = ""


class Recorder:
    """Only streams whose name contains `chosen` are recorded."""

    def __init__(self, attributes: Mapping[str, Attribute], chosen: str) -> None:
        self.channels: dict[tuple[str, str], Channel] = {}
        self.left_out: dict[str, None] = {}
        self.first_change: int | None = None
        self._attributes, self._chosen = attributes, chosen.lower()
        self._labels: dict[tuple[str, str, bool], str] = {}
        self._deadlines: dict[str, int] = {}
        self._store = sqlite3.connect("")  # a temporary file
        self._store.execute("create table changes (time, channel, value)")
        self._store.execute("create table samples (stream, position, data)")

    def close(self) -> None:
        self._store.close()

    def watch(self, seen: Sighting) -> None:
        if self._chosen not in seen.gocb_ref.lower():
            return
        stream, time = self._label(seen), max(-_LATEST, min(seen.t_ns, _LATEST))
        deadline = self._deadlines.get(stream)
        if deadline is None or time > deadline:
            self._record(stream, f"{stream} live", True, 0, time if deadline is None else deadline)
            self._record(stream, f"{stream} live", True, 1, time)
        if deadline is None or seen.is_newest:
            self._deadlines[stream] = time + seen.time_allowed_to_live * _MILLISECOND
        for member, value in (seen.changed or {}).items():
            name = f"{stream} {member}" if member.startswith("#") else member
            parts = list(self._parts(member, value))
            for suffix, is_status, number in parts:
                self._record(stream, name + suffix, is_status, number, time)
            if not parts:
                self.left_out[name] = None
            elif deadline is not None and self.first_change is None:
                self.first_change = time

    def watch_sample(self, seen: SampleWatch) -> None:
        if len(seen.data) == LE_SIZE:
            row = seen.stream, seen.position, seen.data
            self._store.execute("insert into samples values (?, ?, ?)", row)

    def finish(self, end: int) -> None:
        for stream, deadline in self._deadlines.items():
            if deadline < end:
                self._record(stream, f"{stream} live", True, 0, deadline)

    def changes(self) -> Iterator[tuple[int, int, float | None]]:
        """The time, the channel's number and the value, which is None if it is not a number."""
        return self._store.execute("select * from changes order by time, rowid")

    def instants(self) -> int:
        return int(self._store.execute("select count(distinct time) from changes").fetchone()[0])

    def samples(self, stream: int) -> Iterator[tuple[int, bytes]]:
        query = "select position, data from samples where stream = ? order by position"
        return self._store.execute(query, (stream,))

    def _label(self, seen: Sighting) -> str:
        """A second publisher's channels are told apart by its address."""
        key = stream_label(seen.gocb_ref, seen.routed), seen.source, seen.simulation
        if key not in self._labels:
            label = key[0] + " (simulated)" * seen.simulation
            self._labels[key] = f"{label} from {seen.source}" if label in self._deadlines else label
        return self._labels[key]

    def _parts(self, member: str, value: Value) -> Iterator[tuple[str, bool, float]]:
        """The ending of each channel's name, whether it is a status, and its value."""
        basic = self._attributes[member].type if member in self._attributes else None
        if isinstance(value, Dbpos):
            yield " on", True, value in (Dbpos.ON, Dbpos.BAD)
            yield " off", True, value in (Dbpos.OFF, Dbpos.BAD)
        elif isinstance(value, Quality):
            yield " not good", True, value.validity != "good"
            yield " test", True, "test" in value.flags
        elif isinstance(value, BitString) and value.length <= _LONGEST_BITS:
            yield from ((f" bit {n}", True, bit == "1") for n, bit in enumerate(str(value)))
        elif isinstance(value, int | float):
            yield "", isinstance(value, bool), value
        elif isinstance(basic, EnumType):
            yield from (("", False, number) for number, name in basic.literals if name == value)
        elif isinstance(basic, CodedType) and value in basic.names:
            yield "", False, basic.names.index(str(value))

    def _record(self, stream: str, name: str, is_status: bool, given: float, time: int) -> None:
        value, channel = float(given), self.channels.get((stream, name))
        if channel is None:
            channel = Channel(len(self.channels), name, stream, is_status, value, value)
            self.channels[stream, name] = channel
        elif channel.is_status != is_status:  # the data set has changed
            self.left_out[f"{name} after its type changed"] = None
            return
        elif value != channel.value:
            channel.value = value
            row = time, channel.number, value
            self._store.execute("insert into changes values (?, ?, ?)", row)
        if math.isfinite(value):
            channel.low, channel.high = min(channel.low, value), max(channel.high, value)

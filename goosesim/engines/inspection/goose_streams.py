"""Sorting GOOSE messages, routed or not, by stream and publisher."""

from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING

from goose.capture.links import PRP_LANES, Link
from goose.capture.pdu_header import Counters, EnvelopeReader, Settings
from goose.capture.reader import Interface
from goose.control_block import ControlBlock
from goose.errors import DecodeError
from goose.matching import nearest_addresses
from goose.sequence import following
from goosesim.engines.inspection.capture_counts import MAX_PUBLISHERS, Tallies
from goosesim.engines.inspection.counters import Change
from goosesim.engines.inspection.findings import Notes
from goosesim.engines.inspection.members import Values
from goosesim.engines.inspection.publisher import Publisher, RawChange, show_source
from goosesim.engines.inspection.repeats import Repeats
from goosesim.engines.inspection.result import Sighting, StreamReport
from goosesim.engines.inspection.streams import note_rivals, report_stream
from goosesim.findings import Severity

if TYPE_CHECKING:
    from goosesim.engines.inspection.rules.judge import Judge

MOST_CHANGES_OF_A_STREAM = 1000
MOST_CHANGES = 10_000  # and beyond them, each stream's first few
_FEW_CHANGES = 8
_PRP = frozenset(PRP_LANES.values())

Watcher = Callable[[Sighting], None]
_Key = tuple[str, bytes, bool, int]  # gocbRef, source, simulation flag, and which of its addresses


class GooseStreams:
    """`blocks` are the configured ones, by gocbRef."""

    def __init__(
        self,
        notes: Notes,
        tallies: Tallies,
        blocks: Mapping[str, ControlBlock],
        watchers: Sequence[Watcher],
        judge: "Judge | None",
    ) -> None:
        self.start_ns = self.malformed = 0
        self._judge = judge
        self._notes, self._tallies, self._blocks, self._watchers = notes, tallies, blocks, watchers
        self._with_several_addresses = {n: b for n, b in blocks.items() if b.other_addresses}
        self.repeats = Repeats()
        self._read = EnvelopeReader().read
        self._publishers: dict[_Key, Publisher] = {}
        self._streams: dict[tuple[str, bool], list[Publisher]] = {}  # the routed ones apart
        self._values: dict[Publisher, Values] = {}
        self._changes = 0

    def take(
        self, frame: int, time: int, interface: Interface, link: Link, raw: bytes, missing: int
    ) -> None:
        offset, source, destination, vlan, _, lane, _ = link
        try:
            envelope = self._read(raw, offset, missing)
        except DecodeError as error:
            return self.note_malformed(frame, link, str(error))
        if envelope is None:
            return self._tallies.add("snapped", frame)
        settings, counters, span, end = envelope
        stream, address = settings.gocb_ref, 0
        if block := self._with_several_addresses.get(stream):
            nearest = nearest_addresses(block, destination, settings.appid)[0]
            address = block.addresses.index(nearest)
        key = stream, source, settings.simulation, address
        publisher = self._publishers.get(key)
        if publisher is None:
            if len(self._publishers) >= MAX_PUBLISHERS:
                return self._tallies.add("crowded", frame)
            publisher = self._meet(key, frame, time, link, settings, counters)
        publisher.frames += 1
        publisher.last_time, publisher.around_sq_num = time, None
        if settings != publisher.settings or link != publisher.link:
            publisher.configure(frame, link, settings)
        if lane and counters and lane in _PRP:
            publisher.twins.take(frame, time, lane, counters)
        sequencer, data = publisher.sequencer, None
        length = raw[offset + 2] * 256 + raw[offset + 3]
        if span is None:
            self._tallies.add("snapped", frame)
        else:
            data, state = raw[span[0] : span[1]], sequencer.state
            is_known = state and data == state.data and publisher.shape is not None
            if not is_known and not self._check_data(publisher, frame, raw, *span):
                data = None
            elif length != end - offset:
                self._check_length(publisher.stream, frame, raw, offset, end)
        if counters is None:
            return sequencer.forget()
        route = interface, lane, vlan
        change = sequencer.take(frame, time, route, counters, data)
        if change:
            self._keep(publisher, RawChange(frame, time, counters.st_num, counters.t, data, change))
        if publisher.is_judged and self._judge and data is not None:
            self._judge.take(publisher, frame, counters, change, data)
        if self._watchers:
            seen = self._sighting(publisher, frame, counters, change, data)
            for watch in self._watchers:
                watch(seen)
        elif span and data is not None and sequencer.counters is counters:
            is_whole = offset + length == end == len(raw) and not missing
            if is_whole and not publisher.is_judged:
                self.repeats.learn(publisher, route, raw, span[0])
        return None

    def suspend(self) -> None:
        """The capture was not watching for a time."""
        for publisher in self._publishers.values():
            publisher.sequencer.suspend()

    def note_malformed(self, frame: int, link: Link, text: str) -> None:
        self._note_malformed(frame, None, f"from {show_source(link)}: {text}")

    def note_end(self, end: int, notes: Notes) -> None:
        """What is true if the capture ends then."""
        redundant = [p for p in self._publishers.values() if p.twins.are_usual(p.frames)]
        has_both_lans = {lane for p in redundant for lane in p.twins.lanes} == _PRP
        for publishers in self._streams.values():
            note_rivals(publishers, notes)
            for publisher in publishers:
                publisher.note_end(end, has_both_lans, notes)

    def reports(self, end: int) -> tuple[tuple[StreamReport, ...], tuple[StreamReport, ...]]:
        """Those of layer 2, and the routed ones, of a capture that ends at `end`."""
        layer_2: list[StreamReport] = []
        routed: list[StreamReport] = []
        for (_, is_routed), publishers in self._streams.items():
            block = self._blocks.get(publishers[0].configured_name)
            report = report_stream(publishers, block.dataset if block else None, end)
            (routed if is_routed else layer_2).append(report)
        return tuple(layer_2), tuple(routed)

    def by_configured_name(self) -> dict[str, list[Publisher]]:
        streams: dict[str, list[Publisher]] = {}
        for publishers in self._streams.values():
            streams.setdefault(publishers[0].configured_name, []).extend(publishers)
        return streams

    def _check_data(
        self, publisher: Publisher, frame: int, raw: bytes, start: int, end: int
    ) -> bool:
        """Whether allData is valid. The frame's counters are followed even if it is not."""
        try:
            shape = publisher.shapes.check(raw, start, end)
        except DecodeError as error:
            self._note_malformed(frame, publisher.stream, str(error))
            return False
        if shape is not publisher.shape and shape != publisher.shape:
            publisher.reshape(frame, shape, raw[start:end])
        return True

    def _check_length(self, stream: str, frame: int, raw: bytes, at: int, end: int) -> None:
        length = raw[at + 2] << 8 | raw[at + 3]
        if not end - at < length <= max(len(raw), end) - at:
            text = f"Length is {length}, but the PDU at offset {at} has {end - at} bytes"
            self._note_malformed(frame, stream, text)

    def _meet(
        self,
        key: _Key,
        frame: int,
        time: int,
        link: Link,
        settings: Settings,
        counters: Counters | None,
    ) -> Publisher:
        stream, source, simulation, address = key
        twin = self._publishers.get(twin_key := (stream, source, not simulation, address))
        state = twin and twin.sequencer.state
        if twin and state and counters:
            goes_on = counters[:3] == (state.st_num, following(state.sq_num), state.t)
            if goes_on or (counters.st_num == following(state.st_num) and counters.sq_num <= 1):
                # The device itself went into or out of test mode.
                self._publishers[key] = self._publishers.pop(twin_key)
                return twin
        publisher = self._publishers[key] = Publisher(self._notes, frame, time, link, settings)
        publisher.address = address
        # Edition 2.1 names a routed block with RG, which its configuration does not show.
        if stream not in self._blocks and (usual := stream.replace("$RG$", "$GO$")) in self._blocks:
            publisher.configured_name = usual
        publisher.is_judged = bool(
            self._judge and publisher.configured_name in self._judge.histories
        )
        others = self._streams.setdefault((stream, link.group is not None), [])
        if counters and others and (state := others[0].sequencer.state):
            publisher.mirrors = (state.st_num, state.t) == (counters.st_num, counters.t) and (
                abs(state.sq_num - counters.sq_num) <= 1
            )
        others.append(publisher)
        return publisher

    def _keep(self, publisher: Publisher, change: RawChange) -> None:
        if change.how is Change.READABLE:
            if publisher.changes and publisher.changes[-1].st_num == change.st_num:
                publisher.changes[-1] = publisher.changes[-1]._replace(data=change.data)
            return
        publisher.states += change.how is not Change.SAME_ST_NUM
        most = MOST_CHANGES_OF_A_STREAM if self._changes < MOST_CHANGES else _FEW_CHANGES
        if len(publisher.changes) < most:
            publisher.changes.append(change)
            self._changes += 1
        else:
            publisher.changes_left_out += 1

    def _sighting(
        self,
        publisher: Publisher,
        frame: int,
        counters: Counters,
        change: Change | None,
        data: bytes | None,
    ) -> Sighting:
        values = changed = None
        if change and data is not None:
            if publisher not in self._values:
                block = self._blocks.get(publisher.configured_name)
                self._values[publisher] = Values(block.dataset if block else None)
            changed = self._values[publisher].update(data)
            values = self._values[publisher].current
        return Sighting(
            frame,
            self.start_ns,
            publisher.last_time,
            publisher.stream,
            publisher.source,
            publisher.link.group is not None,
            publisher.variants[0][2].simulation,
            *counters,
            publisher.sequencer.counters is counters,
            change,
            values,
            changed,
            data,
        )

    def _note_malformed(self, frame: int, stream: str | None, text: str) -> None:
        self.malformed += 1
        self._notes.add(Severity.ERROR, "malformed", frame, stream, text)

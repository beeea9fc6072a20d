"""One pass over a capture, in memory that does not grow with its length."""

import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO

from goose.capture.links import PRP_LANES, Link, Other, find_goose
from goose.capture.pdu_header import Counters, EnvelopeReader, Settings
from goose.capture.reader import CaptureError, CaptureReader, Interface
from goose.errors import DecodeError
from goose.sequence import following
from goosesim.engines.inspection.capture_counts import MAX_PUBLISHERS, Tallies
from goosesim.engines.inspection.counters import Change
from goosesim.engines.inspection.findings import Notes
from goosesim.engines.inspection.members import Values
from goosesim.engines.inspection.publisher import Publisher, RawChange, show_mac
from goosesim.engines.inspection.result import Inspection, Sighting
from goosesim.engines.inspection.streams import note_rivals, report_stream
from goosesim.errors import InputError, Place
from goosesim.findings import Severity

if TYPE_CHECKING:
    from goosesim.model.model import System

STANDARD_INPUT = "-"
MOST_CHANGES_OF_A_STREAM = 1000
MOST_CHANGES = 10_000  # and beyond them, each stream's first few
_FEW_CHANGES = 8
_FRAMES_PER_BATCH = 4096
_CLOCK_STEP = 2 * 10**9

Watcher = Callable[[Sighting], None]


@contextmanager
def open_capture(path: str | Path) -> Iterator[BinaryIO]:
    """A file or standard input. Within it, a damaged capture is an InputError."""
    piped = str(path) == STANDARD_INPUT
    place = Place("standard input" if piped else str(path))
    if piped and sys.stdin.isatty():
        raise InputError("it is a terminal: pipe a capture in, or name a file", place)
    try:
        opened = nullcontext(sys.stdin.buffer) if piped else Path(path).open("rb")  # noqa: SIM115
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}", place) from None
    try:
        with opened as file:
            yield file
    except CaptureError as error:
        raise InputError(str(error), place) from None


def inspect_capture(
    path: str | Path, against: "System | None" = None, on_frame: Watcher | None = None
) -> Inspection:
    """Raises InputError if the file cannot be read as a capture."""
    with open_capture(path) as file:
        analyser = Analyser(file, against, [on_frame] if on_frame else [])
        for _ in analyser.advance():
            pass
    return analyser.result(str(path))


class Analyser:
    """`advance` through the file, then take the `result`, once."""

    def __init__(
        self, file: BinaryIO, against: "System | None" = None, watchers: Sequence[Watcher] = ()
    ) -> None:
        self._reader = CaptureReader(file)
        self._against, self._watchers = against, watchers
        streams = against.streams if against else {}
        self._datasets = {name: stream.block.dataset for name, stream in streams.items()}
        self._notes = Notes()
        self._envelopes = EnvelopeReader()
        self._publishers: dict[tuple[str, bytes, bool], Publisher] = {}
        self._streams: dict[str, list[Publisher]] = {}
        self._tallies = Tallies()
        self._values: dict[Publisher, Values] = {}
        self._lanes: set[str] = set()
        self._start: int | None = None
        self._longest = self._end = self._goose_frames = self._malformed = self._changes = 0

    def advance(self) -> Iterator[int]:
        """Yields the number of frames read, now and then; the caller may stop."""
        time, section, previous = 0, 0, None
        for frame, stamp, interface, raw, missing in self._reader:
            if stamp is not None:
                if self._start is None:
                    self._start = stamp
                time = stamp - self._start
                if time > self._end:
                    self._end = time
                elif time < self._end - _CLOCK_STEP and interface is previous:
                    self._tallies.add("backwards", frame)
                    self._longest, self._end = max(self._longest, self._end), time
            previous = interface
            if interface.section != section:
                section = interface.section
                for publisher in self._publishers.values():
                    publisher.sequencer.suspend()
            link = find_goose(interface.link_type, raw)
            if isinstance(link, Other):
                self._tallies.add(link, frame)
            else:
                self._goose_frames += 1
                if stamp is None:
                    self._tallies.add("untimed", frame)
                try:
                    self._take(frame, time, interface, link, raw, missing)
                except DecodeError as error:
                    self._note_malformed(frame, None, f"from {show_mac(link.source)}: {error}")
            if not frame % _FRAMES_PER_BATCH:
                yield frame

    def result(self, name: str, interrupted: bool = False) -> Inspection:
        notes, has_both_lans = self._notes, self._lanes.issuperset(PRP_LANES.values())
        for publishers in self._streams.values():
            note_rivals(publishers, notes)
            for publisher in publishers:
                publisher.finish(self._end, has_both_lans)
        self._tallies.note(notes)
        if self._reader.cut_off and not interrupted:
            text = "the file is cut off here. The frames before were analysed"
            notes.add(Severity.WARNING, "cut_off", self._reader.frames + 1, None, text)
        streams = tuple(
            report_stream(publishers, self._datasets.get(stream), self._end)
            for stream, publishers in self._streams.items()
        )
        if self._against:
            from goosesim.engines.inspection.against import compare

            compare(self._against, self._streams, self._end, notes)
        return Inspection(
            name=name,
            start_ns=self._start or 0,
            duration_ns=max(self._longest, self._end),
            frames=self._reader.frames,
            goose_frames=self._goose_frames,
            malformed=self._malformed,
            routed_goose=self._tallies.counts[Other.ROUTED_GOOSE],
            sampled_values=self._tallies.counts[Other.SAMPLED_VALUES],
            interrupted=interrupted,
            streams=streams,
            findings=notes.findings(),
            finding_counts=+notes.counts,
        )

    def _take(
        self, frame: int, time: int, interface: Interface, link: Link, raw: bytes, missing: int
    ) -> None:
        offset, source, _, vlan, _, lane = link
        envelope = self._envelopes.read(raw, offset, missing)
        if envelope is None:
            return self._tallies.add("snapped", frame)
        settings, counters, span, end = envelope
        publisher = self._publishers.get((settings.gocb_ref, source, settings.simulation))
        if publisher is None:
            if len(self._publishers) >= MAX_PUBLISHERS:
                return self._tallies.add("crowded", frame)
            publisher = self._meet(frame, time, link, settings, counters)
        publisher.frames += 1
        publisher.last_time = time
        if settings != publisher.settings or link != publisher.link:
            publisher.configure(frame, link, settings)
        if lane and counters and lane in PRP_LANES.values():
            self._lanes.add(lane)
            publisher.twins.take(frame, time, lane, counters)
        data = None
        if span is None:
            self._tallies.add("snapped", frame)
        else:
            data = self._read_data(publisher, frame, raw, span, offset, end)
        if counters is None:
            return publisher.sequencer.forget()
        change = publisher.sequencer.take(frame, time, (interface, lane, vlan), counters, data)
        if change:
            self._keep(publisher, RawChange(frame, time, counters.st_num, counters.t, data, change))
        if self._watchers:
            seen = self._sighting(publisher, frame, counters, change, data)
            for watch in self._watchers:
                watch(seen)
        return None

    def _read_data(
        self, publisher: Publisher, frame: int, raw: bytes, span: tuple[int, int], at: int, end: int
    ) -> bytes | None:
        """allData, unless it is malformed. The frame's counters are followed even then."""
        start, stop = span
        data, state = raw[start:stop], publisher.sequencer.state
        try:
            if state is None or data != state.data or publisher.shape is None:
                shape = publisher.shapes.check(raw, start, stop)
                if shape is not publisher.shape and shape != publisher.shape:
                    publisher.reshape(frame, shape, data)
        except DecodeError as error:
            self._note_malformed(frame, publisher.stream, str(error))
            return None
        length = raw[at + 2] << 8 | raw[at + 3]
        if length != end - at and not end - at < length <= max(len(raw), end) - at:
            text = f"Length is {length}, but the PDU at offset {at} has {end - at} bytes"
            self._note_malformed(frame, publisher.stream, text)
        return data

    def _meet(
        self, frame: int, time: int, link: Link, settings: Settings, counters: Counters | None
    ) -> Publisher:
        stream, source, simulation = key = settings.gocb_ref, link.source, settings.simulation
        twin = self._publishers.get((stream, source, not simulation))
        state = twin and twin.sequencer.state
        if twin and state and counters:
            goes_on = counters[:3] == (state.st_num, following(state.sq_num), state.t)
            if goes_on or (counters.st_num == following(state.st_num) and counters.sq_num <= 1):
                # The device itself went into or out of test mode.
                self._publishers[key] = self._publishers.pop((stream, source, not simulation))
                return twin
        publisher = self._publishers[key] = Publisher(self._notes, frame, time, link, settings)
        others = self._streams.setdefault(stream, [])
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

    def _sighting(
        self,
        publisher: Publisher,
        frame: int,
        counters: Counters,
        change: Change | None,
        data: bytes | None,
    ) -> Sighting:
        values, stream = None, publisher.stream
        if change and data is not None:
            if publisher not in self._values:
                self._values[publisher] = Values(self._datasets.get(stream))
            self._values[publisher].update(data)
            values = self._values[publisher].current
        sender = publisher.link.source, publisher.variants[0][2].simulation
        numbers = counters.st_num, counters.sq_num, counters.time_allowed_to_live
        return Sighting(frame, publisher.last_time, stream, *sender, *numbers, change, values, data)

    def _note_malformed(self, frame: int, stream: str | None, text: str) -> None:
        self._malformed += 1
        self._notes.add(Severity.ERROR, "malformed", frame, stream, text)

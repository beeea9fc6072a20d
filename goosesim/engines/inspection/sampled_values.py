"""Sampled Values streams: their rates, lost samples, timing, clocks, qualities and RMS values."""

import math
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass

from goose.capture.links import ANY_INTERFACE, HSR, Link
from goose.capture.reader import Interface
from goose.capture.samples import SampleReader, SampleSettings
from goose.errors import DecodeError
from goosesim.engines.inspection.capture_counts import MAX_SAMPLED_STREAMS, Tallies
from goosesim.engines.inspection.findings import Notes, show_span
from goosesim.engines.inspection.publisher import show_destination, show_source
from goosesim.engines.inspection.sample_channels import Channels
from goosesim.engines.inspection.sample_counter import LATEST, USUAL_RATES, Arrival, SampleCounter
from goosesim.engines.inspection.sample_report import SampledStream, SampleWatch
from goosesim.findings import Severity
from goosesim.wording import counted

_SILENCE = 100 * 10**6
_MOST_ROUTES = 16
_CLOCKS = {None: "absent", 0: "none", 1: "local", 2: "global"}

SampleWatcher = Callable[[SampleWatch], None]
_Route = tuple[Interface, str, int | None]


class SampledStreams:
    def __init__(self, notes: Notes, tallies: Tallies, watcher: SampleWatcher | None) -> None:
        self._notes, self._tallies, self._watcher = notes, tallies, watcher
        self._read = SampleReader().read
        self._streams: dict[tuple[str, int, bool, bytes], _Stream] = {}

    def take(
        self, frame: int, time: int, interface: Interface, link: Link, raw: bytes, missing: int
    ) -> None:
        try:
            samples = self._read(raw, link.offset, link.source)
        except DecodeError as error:
            if missing > 0:
                return self._tallies.add("snapped", frame)
            return self.note_malformed(frame, link, str(error))
        route = interface, link.lane, link.vlan
        for settings, count, data in samples:
            stream = self._streams.get(key := (*settings[:3], link.source))
            if stream is None:
                if len(self._streams) >= MAX_SAMPLED_STREAMS:
                    return self._tallies.add("crowded_samples", frame)
                stream = _Stream(self._notes, frame, time, link, settings, count)
                stream.number, self._streams[key] = len(self._streams), stream
            position = stream.take(frame, time, route, settings, count, data)
            if self._watcher and position is not None:
                self._watcher(SampleWatch(stream.number, position, time, data))
        return None

    def note_malformed(self, frame: int, link: Link, text: str) -> None:
        text = f"Sampled Values from {show_source(link)}: {text}"
        self._notes.add(Severity.ERROR, "sv_malformed", frame, None, text)

    def reports(self, end: int, notes: Notes) -> tuple[SampledStream, ...]:
        reports = tuple(stream.report(end, notes) for stream in self._streams.values())
        _note_rivals(reports, notes)
        return reports


def _note_rivals(streams: tuple[SampledStream, ...], notes: Notes) -> None:
    """A test set's simulated samples are no rival, nor is a device's own routed copy."""
    firsts: dict[tuple[str, int, bool, str | None], SampledStream] = {}
    for stream in streams:
        role = stream.sv_id, stream.appid, stream.simulation, stream.destination
        if (first := firsts.setdefault(role, stream)) is not stream:
            text = f"{stream.source} sends it, and so does {first.source}"
            kind, frame = "sv_second_publisher", stream.first_frame
            notes.add(Severity.WARNING, kind, frame, stream.sv_id, text, is_goose=False)


@dataclass(slots=True)
class _Gap:
    frame: int  # the one after it
    count: int  # smpCnt in that frame
    positions: range
    late: set[int]


class _Stream:
    """The samples of one svID and APPID from one address."""

    def __init__(
        self, notes: Notes, frame: int, time: int, link: Link, settings: SampleSettings, count: int
    ) -> None:
        self.number = 0
        self._notes, self._link, self._first, self._settings = notes, link, settings, settings
        self._first_frame, self._first_time = frame, time
        self._counter, self._channels = SampleCounter(count, time), Channels()
        self._gaps: deque[_Gap] = deque()  # in which a late sample may yet come
        self._routes: dict[_Route, int] = {}  # the furthest position that each has brought
        self._frame = self._frames = self._samples = self._missing = self._repeated = 0
        self._late = self._copies = self._synch_changes = self._size = 0
        self._timed: int | None = None  # the last frame's time, if none was lost since
        self._last_time, self._last_frame = time, frame
        self._intervals = _Intervals()

    def take(
        self,
        frame: int,
        time: int,
        route: _Route,
        settings: SampleSettings,
        count: int,
        data: bytes,
    ) -> int | None:
        """The sample's position, unless it has been seen before."""
        counter, opens_frame = self._counter, frame != self._frame
        self._frame = frame
        self._frames += opens_frame
        arrival = Arrival.NEXT
        if self._samples:
            may_jump = settings.smp_synch != self._settings.smp_synch
            arrival = counter.take(count, time, opens_frame, may_jump)
        if arrival is Arrival.OLD:
            return self._take_old(frame, route, count, data)
        position = counter.position
        if arrival is Arrival.JUMPED:
            self._note("sv_jump", frame, f"smpCnt jumps to {count}, as when a clock is set")
            self._timed = None
        elif counter.skipped:
            if not self._notes.blind.touch(self._last_time, time):
                skipped = range(position - counter.skipped, position)
                self._open_gap(_Gap(frame, count, skipped, set()))
            self._timed = None
        if opens_frame:
            if self._timed is not None:
                self._take_interval(frame, time - self._timed)
            self._timed = self._last_time = time
            self._last_frame = frame
        if settings != self._settings:
            self._reconfigure(frame, settings)
        if len(data) != self._size:
            if self._samples:
                text = f"a sample's size changes from {self._size} to {len(data)} bytes"
                self._note("sv_settings", frame, text)
            self._size = len(data)
        self._samples += 1
        self._routes[route] = position
        if text := self._channels.add(data):
            self._note("sv_quality", frame, text)
        return position

    def _take_interval(self, frame: int, ns: int) -> None:
        if ns > _SILENCE and 0 < 2 * self._intervals.mean < ns - _SILENCE:
            text = f"no frame comes for {show_span(ns)}, though no sample is missing"
            self._note("sv_silent", frame, text)
        self._intervals.add(ns)

    def _take_old(self, frame: int, route: _Route, count: int, data: bytes) -> int | None:
        position = self._counter.position - self._counter.behind
        furthest = self._routes.get(route)
        is_other_way = furthest is None or position > furthest or route[1] in (ANY_INTERFACE, HSR)
        if is_other_way:
            if len(self._routes) >= _MOST_ROUTES:
                self._routes.clear()
            self._routes[route] = position
        gap = next((g for g in self._gaps if position in g.positions), None)
        if position < 0 or (gap and position not in gap.late):
            if not is_other_way:
                self._late += 1
                self._note("sv_out_of_order", frame, f"smpCnt {count} comes after a later sample")
            if gap:
                gap.late.add(position)
                self._missing -= 1
                self._samples += 1
                self._channels.add_late(data)
                return position
        elif is_other_way:
            self._copies += 1
        else:
            self._repeated += 1
            self._note("sv_repeated", frame, f"smpCnt {count} is seen again")
        return None

    def _open_gap(self, gap: _Gap) -> None:
        self._missing += len(gap.positions)
        self._gaps.append(gap)
        while self._gaps[0].positions.stop < gap.positions.stop - LATEST:
            self._note_gap(self._gaps.popleft(), self._notes)

    def _note_gap(self, gap: _Gap, notes: Notes) -> None:
        if lost := len(gap.positions) - len(gap.late):
            text = f"{counted(lost, 'sample')} missing before smpCnt {gap.count}"
            self._note("sv_missing", gap.frame, text, notes=notes)

    def _reconfigure(self, frame: int, settings: SampleSettings) -> None:
        old, self._settings = self._settings, settings
        if settings.smp_synch != old.smp_synch:
            self._synch_changes += 1
            before, after = (show_clock(s.smp_synch) for s in (old, settings))
            self._note("sv_synch", frame, f"smpSynch changes from {before} to {after}")
        for name, one, other in (
            ("confRev", old.conf_rev, settings.conf_rev),
            ("datSet", old.dat_set, settings.dat_set),
            ("smpRate", old.smp_rate, settings.smp_rate),
        ):
            if one != other:
                self._note("sv_settings", frame, f"{name} changes from {one} to {other}")

    def report(self, end: int, notes: Notes) -> SampledStream:
        for gap in self._gaps:
            self._note_gap(gap, notes)
        first, rate, intervals = self._first, self._counter.rate, self._intervals
        silence = _SILENCE + 2 * intervals.mean + 1
        if rate and notes.blind.were_clear_for(silence, self._last_time, end):
            text = f"it stops, and the capture goes on for {show_span(end - self._last_time)}"
            self._note("sv_silent", self._last_frame, text, notes=notes)
        if first.smp_synch == 0:
            text = "smpSynch is none: its samples are not timed by a common clock"
            self._note("sv_synch", self._first_frame, text, Severity.INFO, notes)
        if first.simulation:
            text = f"{show_source(self._link)} sends it with the simulation flag"
            self._note("simulated", self._first_frame, text, Severity.INFO, notes)
        nominal = (self._counter.turn, *USUAL_RATES[:-1])
        return SampledStream(
            sv_id=first.sv_id,
            frames=self._frames,
            samples=self._samples,
            missing=self._missing,
            repeated=self._repeated,
            out_of_order=self._late,
            copies=self._copies,
            first_frame=self._first_frame,
            first_ns=self._first_time,
            last_ns=self._last_time,
            source=show_source(self._link),
            destination=show_destination(self._link),
            appid=first.appid,
            vlan=self._link.vlan,
            conf_rev=first.conf_rev,
            simulation=first.simulation,
            rate=next((n for n in nominal if n and rate and abs(n - rate) < n / 100), None)
            or (round(rate) if rate else None),
            measured_rate=rate,
            interval_ns=intervals.summary(),
            jitter_ns=intervals.deviation(),
            smp_synch=show_clock(self._settings.smp_synch),
            smp_synch_changes=self._synch_changes,
            quality_changes=self._channels.quality_changes,
            rms=self._channels.rms(),
        )

    def _note(
        self,
        kind: str,
        frame: int,
        text: str,
        severity: Severity = Severity.WARNING,
        notes: Notes | None = None,
    ) -> None:
        (notes or self._notes).add(severity, kind, frame, self._first.sv_id, text, is_goose=False)


class _Intervals:
    """The times between frames that follow each other."""

    def __init__(self) -> None:
        self._count = self._sum = self._squares = self._least = self._most = 0

    @property
    def mean(self) -> int:
        return self._sum // max(self._count, 1)

    def add(self, ns: int) -> None:
        if ns < self._least or not self._count:
            self._least = ns
        if ns > self._most or not self._count:
            self._most = ns
        self._count += 1
        self._sum += ns
        self._squares += ns * ns

    def summary(self) -> dict[str, int] | None:
        return {"min": self._least, "mean": self.mean, "max": self._most} if self._count else None

    def deviation(self) -> int | None:
        spread = self._count * self._squares - self._sum**2
        return math.isqrt(spread) // self._count if self._count else None


def show_clock(smp_synch: int | None) -> str:
    return _CLOCKS.get(smp_synch, f"clock {smp_synch}")

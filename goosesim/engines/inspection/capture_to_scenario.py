"""From a capture to a scenario whose streams and timeline give the captured state changes."""

import itertools
import re
from collections import defaultdict
from collections.abc import Collection
from pathlib import Path
from typing import Any

from goose.values import format_instant, visible
from goosesim.engines.inspection.analyser import inspect_capture
from goosesim.engines.inspection.counters import Change
from goosesim.engines.inspection.result import Inspection, Sighting, StreamReport
from goosesim.engines.inspection.stream_to_scenario import NAME, Entry, History, Home, Replica
from goosesim.errors import InputError, Place
from goosesim.findings import Finding, Severity
from goosesim.format.yaml_tree.tree import Map, from_plain
from goosesim.model.build import build_system
from goosesim.model.catalogue import Catalogue
from plant.units import SECOND, format_duration

MAX_CHANGES = 50_000
MAX_LEAVES = 1_000_000  # over all the changes
MAX_TIMELINE_SIZE = 8 * 2**20  # characters, about: half of what a scenario file may have
MAX_PAUSE = 86_400 * SECOND  # a longer one is a clock being set

_LONGEST = 3650 * MAX_PAUSE
_USUAL_INST = re.compile(r"(.+?)(LD\d*|CTRL|PROT|MEAS|CFG|PIGO|GenericIO|Master)")
_REMARKS = ("st_num", "address_assumed", "go_id_assumed")
_NOT_REPRODUCED = {
    "sq_num_gap": "lost frames",
    "st_num_gap": "skipped stNums",
    "duplicate": "duplicates",
    "out_of_order": "reordering",
    "tal_overrun": "late frames",
    "malformed": "malformed frames",
    "data_changed": "data that changes under one stNum (it gets a new one)",
    "conf_rev_changed": "changes of confRev",
    "settings_changed": "changes of names or addresses",
}


def capture_to_document(path: Path) -> tuple[dict[str, Any], list[Finding]]:
    """Plain data for `format_yaml`, and what it cannot carry. Raises InputError."""
    recorder = _Recorder()
    inspection = inspect_capture(path, on_frame=recorder.watch)
    start, end = recorder.span(inspection.duration_ns)
    station = _Station(Place(str(path)), start)
    for stream in inspection.streams:
        sender = stream.gocb_ref, stream.source, stream.simulation
        if recorder.full_at is None or recorder.histories[sender].changes:
            station.add(stream, recorder.histories[sender])
    if not station.ieds:
        causes = [finding.message for finding in station.findings[:1]]
        raise InputError(
            ": ".join(["it has no layer-2 GOOSE stream that can be converted", *causes]),
            station.place,
        )
    timeline, reached = _timeline(station.entries, start, end)
    duration = max(1, reached - start)
    if reached < end or recorder.full_at is not None:
        text = (
            f"the scenario ends after {format_duration(duration)}, where the capture has too "
            "many changes or its clock jumps. Split the capture to convert the rest"
        )
        station.note(Severity.WARNING, "too_long", text)
    else:
        duration += -duration % 1000
    _note_omissions(station, inspection)
    document: dict[str, Any] = {
        "version": 1,
        "name": path.name,
        "duration": format_duration(duration),
    }
    if 0 <= inspection.start_ns + start < 2**32 * SECOND - duration:
        document["start"] = format_instant(inspection.start_ns + start)
    document["ieds"] = list(station.ieds.values())
    return document | ({"timeline": timeline} if timeline else {}), station.findings


def _address(text: str) -> bytes:
    return bytes.fromhex(text.replace("-", ""))


class _Recorder:
    def __init__(self) -> None:
        self.histories: dict[tuple[str, str, bool], History] = defaultdict(History)
        self.full_at: int | None = None
        self._changes = self._leaves = 0
        self._times: tuple[int, int] | None = None  # the earliest and the latest

    def span(self, duration: int) -> tuple[int, int]:
        """The capture's own start and end, unless they are far from its GOOSE."""
        first, last = self._times or (0, 0)
        start = 0 if 0 <= first <= MAX_PAUSE else first
        if self.full_at is not None:
            return start, self.full_at
        return start, 1 + (duration if last <= duration <= last + MAX_PAUSE else last)

    def watch(self, seen: Sighting) -> None:
        if self.full_at is not None or seen.routed:
            return
        first, last = self._times or (seen.t_ns, seen.t_ns)
        if not first - MAX_PAUSE <= seen.t_ns <= last + MAX_PAUSE or last - first > _LONGEST:
            self.full_at = last + 1
            return
        self._times = min(first, seen.t_ns), max(last, seen.t_ns)
        history = self.histories[seen.gocb_ref, seen.source, seen.simulation]
        if seen.change is Change.READABLE:
            unread, previous = history.changes[-1]
            history.changes[-1] = unread._replace(all_data=seen.all_data), previous
        elif seen.change:
            if self._changes >= MAX_CHANGES or self._leaves >= MAX_LEAVES:
                self.full_at = seen.t_ns
                return
            self._changes += 1
            self._leaves += len(seen.values or ())
            history.changes.append((seen._replace(values=None, changed=None), history.last_ns))
        history.last_ns = seen.t_ns
        history.longest_to_live = max(history.longest_to_live, seen.time_allowed_to_live)


class _Station:
    """One IED for each source address, with the logical devices that its gocbRefs name."""

    def __init__(self, place: Place, start: int) -> None:
        self.place, self._start = place, start
        self.ieds: dict[str, dict[str, Any]] = {}  # by source address
        self.entries: list[Entry] = []
        self.findings: list[Finding] = []
        self._names: set[str] = set()  # of IEDs
        self._streams: set[str] = set()
        self._devices: dict[str, tuple[str, dict[str, Any]]] = {}  # by name, with its source
        self._catalogue = Catalogue([])

    def note(self, severity: Severity, kind: str, text: str) -> None:
        self.findings.append(Finding(severity, kind, text, self.place))

    def add(self, stream: StreamReport, history: History) -> None:
        name = stream.gocb_ref
        for other in stream.other_publishers:
            who = f"the {'simulated' if other.simulation else 'second'} publisher {other.source}"
            self.note(Severity.WARNING, "publisher_left_out", f"{name}: {who} is left out")
        device_name = self._device_name(stream)
        try:
            replica = self._replica(stream, history, device_name)
        except InputError as error:
            self.note(Severity.WARNING, "stream_left_out", f"{name} is left out: {error.cause}")
            return
        device = self._device(stream.source, device_name)
        device["nodes"].append(replica.node())
        device["datasets"].append(replica.dataset())
        device["gse_controls"].append(replica.control(self._start))
        self.entries += replica.timeline(self._start)
        for kind, text in replica.losses.items():
            severity = Severity.INFO if kind in _REMARKS else Severity.WARNING
            self.note(severity, kind, f"{name}: {text}")

    def _replica(self, stream: StreamReport, history: History, device_name: str) -> Replica:
        """Raises InputError if the stream cannot be simulated."""
        if all(seen.all_data is None for seen, _ in history.changes):
            raise InputError("none of its values could be read")
        if not stream.gocb_ref:
            raise InputError("its gocbRef is empty")
        device = self._devices[device_name][1] if device_name in self._devices else {}
        home = Home(
            self._stream_name(stream),
            device_name,
            f"GGIO{len(device.get('nodes', ())) + 1}",
            _last_word(stream.gocb_ref, "gcb", device.get("gse_controls", ())),
            _last_word(stream.dat_set or "", "ds", device.get("datasets", ())),
        )
        try:
            return self._tried(Replica(stream, history, home, narrow=False), home)
        except InputError:  # with integers and strings at full width, it may not fit a frame
            return self._tried(Replica(stream, history, home, narrow=True), home)

    def _tried(self, replica: Replica, home: Home) -> Replica:
        device = {
            "inst": "LD0",
            "ld_name": home.device,
            "nodes": [replica.node()],
            "datasets": [replica.dataset()],
            "gse_controls": [replica.control(self._start)],
        }
        document = from_plain({"ieds": [{"name": "IED", "ldevices": [device]}]}, self.place)
        assert isinstance(document, Map)
        build_system(document, self._catalogue)
        return replica

    def _stream_name(self, stream: StreamReport) -> str:
        name = visible(stream.gocb_ref)
        if name in self._streams:
            raise InputError(f"in ASCII, its gocbRef is that of another stream: {name}")
        self._streams.add(name)
        return name

    def _device_name(self, stream: StreamReport) -> str:
        named = re.match(f"({NAME})/", stream.gocb_ref)
        others = {name for name, (source, _) in self._devices.items() if source != stream.source}
        return _unused(named[1] if named else "IEDLD0", others | {"plant"})

    def _device(self, source: str, name: str) -> dict[str, Any]:
        if name not in self._devices:
            if source not in self.ieds:
                usual = _USUAL_INST.fullmatch(name)
                self._names.add(ied_name := _unused(usual[1] if usual else name, self._names))
                mac = {"mac": source} if len(_address(source)) == 6 else {}
                self.ieds[source] = {"name": ied_name, **mac, "ldevices": []}
            ied = self.ieds[source]
            taken = [device["inst"] for device in ied["ldevices"]]
            inst = name.removeprefix(ied["name"])
            device: dict[str, Any] = {"inst": inst}
            if inst in ("", name, *taken):
                device = {"inst": _unused("LD0", taken), "ld_name": name}
            device |= {"nodes": [], "datasets": [], "gse_controls": []}
            ied["ldevices"].append(device)
            self._devices[name] = source, device
        return self._devices[name][1]


def _unused(name: str, taken: Collection[str]) -> str:
    numbered = (f"{name[:56]}_{number}" for number in itertools.count(2))
    return next(found for found in itertools.chain([name], numbered) if found not in taken)


def _last_word(reference: str, default: str, siblings: Collection[dict[str, Any]]) -> str:
    word = re.search(f"[$./]({NAME})\\Z", reference)
    return _unused(word[1] if word else default, [sibling["name"] for sibling in siblings])


def _timeline(entries: list[Entry], start: int, end: int) -> tuple[list[dict[str, Any]], int]:
    """The entries before `end` that fit, and the time that they reach to."""
    timeline, size = [], 0
    for time, _, action in sorted(entries, key=lambda entry: entry[:2]):
        size += 30 + len(str(action)) + 6 * len(action.get("set", ()))
        if size > MAX_TIMELINE_SIZE:
            end = min(end, time)
        if time >= end:
            break
        timeline.append({"at": format_duration(time - start), **action})
    return timeline, end


def _note_omissions(station: _Station, inspection: Inspection) -> None:
    kinds = {kind for _, kind in inspection.finding_counts}
    seen = [text for kind, text in _NOT_REPRODUCED.items() if kind in kinds]
    seen += ["routed GOOSE"] * bool(inspection.routed_goose)
    seen += ["Sampled Values"] * bool(inspection.sampled_values)
    if seen:
        text = f"the scenario does not reproduce the capture's {', '.join(seen)}"
        station.note(Severity.WARNING, "not_reproduced", text)
    for finding in inspection.findings:
        if finding.kind in ("cut_off", "snap_length", "unknown_link", "too_many_streams"):
            station.note(
                finding.severity, finding.kind, f"frame {finding.frame}: {finding.message}"
            )
    text = (
        "a capture has no member names, type widths or subscribers: names and types are guessed. "
        "The scenario's frames are made anew, so it can have other counters (stNum and sqNum), "
        "timeAllowedtoLive and t than the capture. run --capture feeds the frames as they were"
    )
    station.note(Severity.INFO, "names_assumed", text)

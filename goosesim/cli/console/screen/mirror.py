"""The screen's copy of the run, so that no key waits for the other process."""

import time
from collections import deque
from typing import NamedTuple

from goosesim.cli.console.directory import Directory, quality_of
from goosesim.cli.console.messages import Opening, Standing, Update
from goosesim.cli.console.screen.waveform import Waveform
from goosesim.cli.terminal.trace import describe
from goosesim.results import Record, StreamStatus, Value, Verdict
from goosesim.wording import counted

MOST_EVENTS = 2000
_FRESH_SECONDS = 1.5
_PATIENCE_SECONDS = 3


class Entry(NamedTuple):
    """A line in the list of events."""

    t_ns: int
    kind: str
    text: str
    subject: str  # a signal, a stream or an IED


class Mirror:
    def __init__(self, opening: Opening) -> None:
        self.station, self.wire, self.end_ns = opening
        self.directory = Directory(self.station)
        self.standing = Standing()
        self.values: dict[str, Value] = {}
        self.statuses: dict[str, StreamStatus] = {}
        self.verdicts: dict[int, Verdict] = {}
        self.waves: dict[str, Waveform] = {}
        self.events: deque[Entry] = deque(maxlen=MOST_EVENTS)
        self.latest: dict[str | None, str] = {}  # by IED, the signal that changed last
        self._changed: dict[str, float] = {}
        # Seconds that stand still while the run does, so that a step's changes stay marked.
        self._age, self._updated = 0.0, time.monotonic()

    def take(self, update: Update) -> list[Entry]:
        """Returns the new events."""
        self._grow_older(update.standing)
        self.standing = update.standing
        for ref, (t_ns, value) in update.values.items():
            if t_ns or self.values.get(ref, value) != value:
                self._changed[ref] = self._age
            self.values[ref] = value
        self.statuses |= {status.gocb_ref: status for status in update.statuses}
        self.verdicts |= update.verdicts
        self.waves = {ref: self.waves.get(ref) or self._new_wave(ref) for ref in update.waves}
        for ref, stretch in update.waves.items():
            self.waves[ref].extend(stretch)
        entries = list(map(_entry, update.events))
        if update.unlisted:
            text = f"{counted(update.unlisted, 'event')} came too fast to list: --events keeps all"
            entries.insert(0, Entry(entries[0].t_ns, "warning", text, ""))
        for entry in entries:
            signal = self.station.signals.get(entry.subject)
            if signal and not signal.ref.endswith(".t"):
                self.latest[signal.ied] = signal.ref
        self.events += entries
        return entries

    def is_fresh(self, ref: str | None) -> bool:
        return ref in self._changed and self._age - self._changed[ref] < _FRESH_SECONDS

    @property
    def is_out_of_date(self) -> bool:
        """The run has sent nothing for long, as when a node never returns."""
        return time.monotonic() - self._updated > _PATIENCE_SECONDS

    def quality(self, ref: str) -> Value | None:
        return self.values.get(quality_of(ref, self.values) or "")

    def _grow_older(self, standing: Standing) -> None:
        before, self._updated = self._updated, time.monotonic()
        if standing.now_ns != self.standing.now_ns:
            is_step = self.standing.state == standing.state == "paused"
            self._age += _FRESH_SECONDS if is_step else self._updated - before

    def _new_wave(self, ref: str) -> Waveform:
        signal = self.station.signals.get(ref)
        return Waveform(signal.type, signal.choices) if signal else Waveform("", ())


def _entry(event: Record) -> Entry:
    subject = event.get("ref") or event.get("stream") or event.get("ied") or ""
    return Entry(event["t_ns"], event["kind"], event.get("text") or _told(event), subject)


def _told(event: Record) -> str:
    match event:
        case {"kind": "disable", "stream": stream}:
            return f"{stream} falls silent"
        case {"kind": "enable", "stream": stream}:
            return f"{stream} starts"
        case {"kind": "restart", "ied": ied}:
            return f"{ied} restarts"
        case {"kind": "printed"}:
            return ""
    return describe(event)

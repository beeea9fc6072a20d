"""The other panes: expectations, waveforms, events, and a sheet of text."""

import fnmatch
from collections import deque
from collections.abc import Container

from goosesim.cli.console import readings
from goosesim.cli.console.screen import cells
from goosesim.cli.console.screen.cells import Line
from goosesim.cli.console.screen.mirror import MOST_EVENTS, Entry, Mirror
from goosesim.cli.console.screen.pane import Pane, Subject
from goosesim.cli.console.screen.station_pane import signal_subject
from goosesim.wording import exact_time, show_time, show_value

MARKS: dict[readings.Outcome, cells.Piece] = {
    "passed": ("✓", cells.GREEN),
    "failed": ("✗", cells.RED),
    "open": ("○", cells.DIM),
}
_SPANS = [  # 10 ms to 1 h
    *(first * 10**power for power in range(7, 10) for first in (1, 2, 5)),
    *(seconds * 10**9 for seconds in (10, 30, 60, 120, 300, 600, 1800, 3600)),
]
_USUAL_SPAN = 30 * 10**9
_EVENT_STYLES = {
    **dict.fromkeys(("failed", "lost", "refused"), cells.RED),
    **dict.fromkeys(("unheard", "ignored", "warning", "disable", "fault_window"), cells.YELLOW),
    **dict.fromkeys(("receive", "fault", "printed"), cells.DIM),
    **dict.fromkeys(("restored", "enable", "fault_end"), cells.GREEN),
    "command": cells.BLUE + cells.BOLD,
}


class ExpectationsPane(Pane):
    heading = "Expectations"

    def __init__(self, mirror: Mirror) -> None:
        super().__init__(id="expectations")
        self._verdicts = mirror.verdicts

    def count(self) -> int:
        return len(self._verdicts)

    def row(self, index: int, width: int) -> Line:
        verdict = self._verdicts[index]
        mark, style = MARKS[outcome := readings.outcome_of(verdict)]
        times, figure = verdict.response_ns, ""
        if times and times["count"]:
            figure = f"max {show_time(times['max'] or 0)}"
            fuller = f"{times['count']:,}×, median {show_time(times['median'] or 0)}, {figure}"
            figure = fuller if len(f" {mark} {verdict.name} {fuller} ") <= width else figure
        elif verdict.t_ns is not None:
            figure = f"at {show_time(verdict.t_ns)}"
        name = (verdict.name, cells.DIM if outcome == "open" else style)
        return cells.spread(
            [(f" {mark} ", style), name], [(f" {figure} " * bool(figure), cells.DIM)], width
        )

    def subject(self) -> Subject:
        if not (verdict := self._verdicts.get(self.cursor)):
            return Subject("")
        values = (f"\n  {ref} = {show_value(value)}" for ref, value in verdict.values.items())
        told = readings.verdict_text(verdict)
        return Subject("expectation", told + "".join(values), told)


class WavesPane(Pane):
    heading = "Waveforms"
    when_empty = "Ctrl-W draws the signal under the cursor here, and so does `watch PATTERN`."

    def __init__(self, mirror: Mirror) -> None:
        super().__init__(id="waves")
        self._mirror = mirror
        self.span = min(mirror.end_ns or _USUAL_SPAN, _USUAL_SPAN)

    def count(self) -> int:
        return len(self._mirror.waves)

    def sideways(self, right: bool) -> None:
        longer = [span for span in _SPANS if span > self.span] or _SPANS[-1:]
        shorter = [span for span in _SPANS if span < self.span] or _SPANS[:1]
        self.span = longer[0] if right else shorter[-1]

    def remark(self) -> Line:
        return [(f"{show_time(self.span)} across ", cells.DIM)] * bool(self.count())

    def row(self, index: int, width: int) -> Line:
        mirror, refs = self._mirror, list(self._mirror.waves)
        labels = [ref.removesuffix(".stVal") for ref in refs]
        names, values = min(max(map(len, labels)), width * 2 // 5), 14
        ref, room = refs[index], width - names - values - 3
        wave = mirror.waves[ref].line(mirror.standing.now_ns, self.span, room)
        style = cells.CHANGED if mirror.is_fresh(ref) else cells.PLAIN
        return [
            (f" {cells.fit_name(labels[index], names)} ", cells.PLAIN),
            *cells.cropped(wave, max(room, 0)),
            (" ", cells.PLAIN),
            (readings.value_text(mirror.values.get(ref)), style),
        ]

    def subject(self) -> Subject:
        refs = list(self._mirror.waves)[self.cursor :]
        return signal_subject(self._mirror, refs[0]) if refs else Subject("")


class EventsPane(Pane):
    """It follows the newest, unless the cursor has been moved back."""

    heading = "Events"
    when_empty = "Changes, losses and failures are listed here as they happen."

    def __init__(self, mirror: Mirror) -> None:
        super().__init__(id="events")
        self._mirror = mirror
        self._entries: deque[Entry] = deque(maxlen=MOST_EVENTS)
        self._pattern = ""

    def count(self) -> int:
        return len(self._entries)

    def search(self, pattern: str) -> None:
        if pattern != self._pattern:
            self._pattern, self.cursor = pattern, 0
            self._entries.clear()
            self.add(list(self._mirror.events))

    def add(self, entries: list[Entry]) -> None:
        entries = [entry for entry in entries if self._fits(entry)] if self._pattern else entries
        follows, dropped = self._follows(), max(self.count() + len(entries) - MOST_EVENTS, 0)
        self._entries += entries
        self.top -= dropped
        self.go_to(self.count() if follows else self.cursor - dropped)

    def remark(self) -> Line:
        return [(f"/{self._pattern} ", cells.YELLOW)] if self._pattern else []

    def position(self) -> str:
        return "" if self._follows() else f" {self.count() - 1 - self.cursor:,} newer: End "

    def row(self, index: int, width: int) -> Line:
        entry = self._entries[index]
        text = f"> {entry.text}" if entry.kind == "command" else entry.text
        style = _EVENT_STYLES.get(entry.kind, cells.PLAIN)
        return [(f"{entry.t_ns / 1e9:9.3f} ", cells.DIM), (text, style)]

    def subject(self) -> Subject:
        if not self._entries:
            return Subject("")
        entry, station = self._entries[self.cursor], self._mirror.station
        homes: dict[str, Container[str]] = {
            "signal": station.signals,
            "stream": station.streams,
            "ied": station.ieds,
        }
        kind = next((kind for kind, names in homes.items() if entry.subject in names), "")
        return Subject(kind, entry.subject, f"At {exact_time(entry.t_ns)}: {entry.text}")

    def _follows(self) -> bool:
        return self.cursor >= self.count() - 1

    def _fits(self, entry: Entry) -> bool:
        signal = self._mirror.station.signals.get(entry.subject)
        text = f"{entry.text} {signal.description if signal else ''}".lower()
        return all(fnmatch.fnmatchcase(text, f"*{word}*") for word in self._pattern.lower().split())


class Sheet(Pane):
    """Help, or a reply that is too long for the foot of the screen."""

    def __init__(self) -> None:
        super().__init__(id="sheet")
        self._text = ""
        self._wrapped: tuple[int, list[str]] = 0, []

    def show(self, heading: str, text: str) -> None:
        self.heading, self._text, self._wrapped = heading, text, (0, [])
        self.cursor = self.top = 0

    def count(self) -> int:
        if self._wrapped[0] != (width := max(self.size.width - 2, 10)):
            self._wrapped = width, cells.wrapped(self._text, width)
        return len(self._wrapped[1])

    def move(self, rows: int) -> None:
        self.top = self.cursor = max(min(self.cursor + rows, self.count() - self.room), 0)

    def remark(self) -> Line:
        return [("↑↓ scroll, Esc closes ", cells.DIM)]

    def row(self, index: int, width: int) -> Line:
        text = self._wrapped[1][index]
        is_heading = self.heading == "Help" and not text.startswith(" ")
        return [(f" {text}", cells.BLUE + cells.BOLD if is_heading else cells.PLAIN)]

"""The tree of IEDs, streams and signals."""

from goosesim.cli.console import readings
from goosesim.cli.console.bench import NOT_BEGUN
from goosesim.cli.console.directory import quality_of
from goosesim.cli.console.screen import cells
from goosesim.cli.console.screen.cells import Line
from goosesim.cli.console.screen.mirror import Mirror
from goosesim.cli.console.screen.outline import Outline, Row
from goosesim.cli.console.screen.pane import Pane, Subject
from goosesim.wording import counted, show_value, some

_WORST_FIRST = ("disabled", "lost", "refused", "unheard", NOT_BEGUN, "ok")
_VALUE_WIDTH = _LEAST_NAME = 8
_NAME_MARGIN = 5  # the indent, the mark and a space
_ROOM_FOR_WORDS = 28  # with less, a description is read at the foot of the screen


class StationPane(Pane):
    heading = "Station"
    when_empty = "Nothing matches. Esc shows all again."

    def __init__(self, mirror: Mirror) -> None:
        super().__init__(id="station")
        self._mirror, self._station = mirror, mirror.station
        self._simulated = set(mirror.station.simulated)
        self._longest_ied = max(map(len, ("plant", *mirror.station.ieds)))
        self.outline = Outline(mirror.directory)
        self._longest_name = max(self.outline.longest_label(), self._longest_ied)

    @property
    def chosen(self) -> Row | None:
        rows = self.outline.rows
        return rows[self.cursor] if self.cursor < len(rows) else None

    def count(self) -> int:
        return len(self.outline.rows)

    def search(self, pattern: str) -> None:
        if pattern == self.outline.pattern:
            return
        chosen = self.chosen
        self.outline.search(pattern)
        if pattern:
            rows = enumerate(self.outline.rows)
            self.top, self.cursor = 0, next((i for i, row in rows if row.kind == "signal"), 0)
        elif chosen:
            self.cursor = self.outline.reveal(chosen)
            self.top = self.cursor - self.room // 2

    def reveal(self, name: str) -> None:
        if row := self.outline.named(name):
            self.cursor = self.outline.reveal(row)

    def sideways(self, right: bool) -> None:
        if not (row := self.chosen):
            return
        if row.children and self.outline.is_open(row) != right:
            self.outline.fold(row, right)
        elif right:
            self.move(bool(row.children))
        elif row.parent:
            self.go_to(self.outline.rows.index(row.parent))

    def pressed_at(self, x: int) -> bool:
        row = self.chosen
        if row and row.children and (x <= row.depth + 2 or row.kind == "group"):
            self.outline.fold(row, not self.outline.is_open(row))
            return True
        return False

    def remark(self) -> Line:
        return [(f"/{self.outline.pattern} ", cells.YELLOW)] if self.outline.pattern else []

    def row(self, index: int, width: int) -> Line:
        row = self.outline.rows[index]
        names = min(self._longest_name + _NAME_MARGIN, max(width * 11 // 20, 12))
        if row.kind == "signal":
            return self._signal(row, names)
        indent = " " * row.depth
        arrow = " " if not row.children else "▾" if self.outline.is_open(row) else "▸"
        start = (f"{indent}{arrow} ", cells.DIM)
        if row.kind == "stream":
            label = cells.fit_name(row.label, min(names - 4, max(len(row.label), 12)))
            return [start, (f"{label} ", cells.PLAIN), *self._stream(row.name)]
        if row.parent:
            return [start, (row.label, cells.DIM)]
        label = cells.fit_name(row.label, min(self._longest_ied, names - 3))
        line = [start, (f"{label} ", cells.BOLD), *self._summary(row)]
        return [*line, *self._last_change(row, width - cells.width_of(line))]

    def subject(self) -> Subject:
        row, mirror = self.chosen, self._mirror
        if row is None or row.kind == "group":
            return Subject("", about="→ opens it, and ← closes it." if row else "")
        if row.kind == "signal":
            return signal_subject(mirror, row.name)
        if row.kind == "stream":
            status, takers = (
                mirror.statuses.get(row.name),
                self._station.streams[row.name].subscribers,
            )
            about = readings.stream_text(status) if status else row.name
            return Subject("stream", row.name, f"{about}. Taken by {some(takers, 6) or 'no IED'}")
        place = "simulated" if row.name in self._simulated else "not simulated"
        streams = counted(len(mirror.directory.streams_of[row.name]), "stream")
        return Subject("ied", row.name, f"{row.name} is {place}, and publishes {streams}.")

    def _signal(self, row: Row, names: int) -> Line:
        mirror, signal = self._mirror, self._station.signals[row.name]
        value = readings.value_text(mirror.values.get(row.name))
        style = cells.BLUE if signal.settable else cells.PLAIN
        line = [
            (" " * row.depth + ("• " if signal.settable else "  "), cells.BLUE),
            (cells.fit_name(row.label, names - row.depth - 3) + " ", cells.PLAIN),
            (value, cells.CHANGED if mirror.is_fresh(row.name) else style),
        ]
        padding = " " * max(_VALUE_WIDTH - len(value), 0)
        if q := quality_of(row.name, mirror.values):
            quality = show_value(mirror.values[q])
            style = cells.DIM if quality == "good" else cells.YELLOW
            line += [(padding * (quality == "good") + " ", cells.PLAIN)]
            line += [(quality, cells.CHANGED if mirror.is_fresh(q) else style)]
            padding = ""
        has_room = self.size.width - names > _ROOM_FOR_WORDS
        return [*line, (f"{padding}  {signal.description}" * has_room, cells.DIM)]

    def _stream(self, name: str) -> Line:
        if not (status := self._mirror.statuses.get(name)):
            return []
        counters = "" if status.st_num is None else f" st {status.st_num} sq {status.sq_num}"
        losses = f"  lost ×{status.losses:,}" if status.losses else ""
        line = [(status.health, cells.HEALTHS.get(status.health, cells.DIM)), (counters, cells.DIM)]
        frames = f"  {counted(status.frames, 'frame')}" * (self.size.width > 48)
        return [*line, (losses, cells.YELLOW), (frames, cells.DIM)]

    def _summary(self, row: Row) -> Line:
        """An IED's worst stream, and its modes."""
        mirror, ied = self._mirror, row.name or None
        line: Line = []
        if ied:
            streams = filter(None, map(mirror.statuses.get, mirror.directory.streams_of[ied]))
            worst = min((s.health for s in streams), key=_WORST_FIRST.index, default="")
            line += [(f"{worst} ", cells.HEALTHS.get(worst, cells.DIM))] if worst else []
            line += [("real " if mirror.wire else "recorded ", cells.BLUE)] * (
                ied not in self._simulated
            )
            modes = (mirror.values.get(mod, "on") for mod in mirror.directory.mods_of[ied])
            line += [
                (f"{show_value(mode)} ", cells.YELLOW)
                for mode in dict.fromkeys(modes)
                if mode not in ("on", 1)
            ]
        return line

    def _last_change(self, row: Row, room: int) -> Line:
        """Of a row that is closed. The name gives way to the value."""
        mirror = self._mirror
        if not (ref := mirror.latest.get(row.name or None)) or self.outline.is_open(row):
            return []
        value = readings.value_text(mirror.values.get(ref))
        name = ref.partition("/")[2].removesuffix(".stVal")
        name = cells.fit_name(name, min(len(name), max(room - len(value) - 2, _LEAST_NAME)))
        style = cells.CHANGED if mirror.is_fresh(ref) else cells.PLAIN
        return [(f" {name} ", cells.DIM), (value, style)]


def signal_subject(mirror: Mirror, ref: str) -> Subject:
    signal = mirror.station.signals.get(ref)
    about = ". ".join(filter(None, (signal.description, signal.type))) if signal else ""
    told = readings.signal_text(ref, mirror.values.get(ref), mirror.quality(ref), about)
    return Subject("signal", ref, told)

"""The panes: how they share the screen, and which of them the keys go to."""

from textual.containers import Container

from goosesim.cli.console.screen.lists import EventsPane, ExpectationsPane, Sheet, WavesPane
from goosesim.cli.console.screen.mirror import Mirror
from goosesim.cli.console.screen.pane import Pane
from goosesim.cli.console.screen.station_pane import StationPane

_WIDE, _TALL = 120, 30  # from which the tree has the whole height
_BARS = 5  # rows above and below


class Body(Container):
    def __init__(self, mirror: Mirror) -> None:
        self.station, self.waves = StationPane(mirror), WavesPane(mirror)
        self.expectations, self.events = ExpectationsPane(mirror), EventsPane(mirror)
        self.panes: list[Pane] = [self.station, self.expectations, self.waves, self.events]
        self.sheet = Sheet()  # beside it, and shown in its place
        super().__init__(*self.panes, id="body")
        self._arranged: tuple[bool, bool, str] | None = None
        self.activate(self.station)

    def activate(self, chosen: Pane) -> None:
        self.active = chosen
        for pane in self.panes:
            pane.is_active = pane is chosen
            pane.set_class(pane is chosen, "active")

    def turn(self, by: int) -> None:
        panes = [p for p in self.panes if p.count() or p in (self.active, self.station)]
        self.activate(panes[(panes.index(self.active) + by) % len(panes)])

    def search(self, pattern: str) -> None:
        self.station.search(pattern)
        self.events.search(pattern)
        self.show_sheet(None)
        self.activate(self.active if self.active is self.events else self.station)

    def show_sheet(self, heading: str | None, text: str = "") -> None:
        self.sheet.show(heading or "", text)
        self.sheet.display, self.display = heading is not None, heading is None

    def share_rows(self) -> None:
        """Expectations and waveforms take the rows that they need, up to their share."""
        width, height = self.app.size
        is_wide, room = width >= _WIDE and height >= _TALL, height - _BARS
        judged, drawn = self.expectations.count(), max(self.waves.count(), 1)
        if is_wide:
            rows = [min(judged + 1, room * 3 // 10)] if judged else []
            rows.append(min(drawn + 1, room * 45 // 100))
            heights = f"{' '.join(map(str, rows))} 1fr"
        else:
            heights = f"2fr {min(drawn + 1, max(room * 3 // 10, 2))} 1fr"
        if (arrangement := (is_wide, bool(judged), heights)) != self._arranged:
            self._arranged = arrangement
            self.set_class(is_wide, "wide")
            self.set_class(not judged, "unjudged")
            self.styles.grid_rows = heights

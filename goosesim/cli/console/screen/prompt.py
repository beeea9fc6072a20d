"""The command line, which always has the keyboard, and the list of offers above it."""

from collections import deque
from collections.abc import Callable

from textual import events
from textual.binding import Binding
from textual.message import Message
from textual.widgets import Input

from goosesim.cli.console.screen import cells
from goosesim.cli.console.screen.cells import Line
from goosesim.cli.console.screen.offers import Offer
from goosesim.cli.console.screen.pane import Pane

_MOST_LINES = 200
_MOST_ROWS = 8
# Left to be bindings, these would be overtaken by the letters that come with them over a slow link.
_EDITS = {binding.key: binding.action for binding in Binding.make_bindings(Input.BINDINGS)}


class Prompt(Input):
    """With no modes, a command that is typed blindly can never be taken for a row of hot keys."""

    class PastedLines(Message):
        """Only the first of them has been taken."""

    def __init__(self, take_key: Callable[[str], bool]) -> None:
        super().__init__(placeholder="Type a command. Tab completes it.", select_on_focus=False)
        self.cursor_blink = False  # over SSH, a screen that is at rest sends nothing
        self._take_key = take_key
        self._earlier: deque[str] = deque(maxlen=_MOST_LINES)
        self._back = 0

    async def on_key(self, event: events.Key) -> None:
        if not self._take_key(event.key):
            if event.key not in _EDITS:
                return
            await self.run_action(_EDITS[event.key])
        event.prevent_default()
        event.stop()

    def on_paste(self, event: events.Paste) -> None:
        if len(event.text.strip().splitlines()) > 1:
            self.post_message(self.PastedLines())

    def validate_value(self, value: str) -> str:
        return cells.clean(value.replace("\t", " "))

    def put(self, line: str) -> None:
        self.value = line
        self.cursor_position = len(self.value)

    def remember(self, line: str) -> None:
        if line not in list(self._earlier)[-1:]:
            self._earlier.append(line)
        self._back = 0

    def recall(self, steps: int) -> None:
        self._back = max(min(self._back + steps, len(self._earlier)), 0)
        self.put(self._earlier[-self._back] if self._back else "")


class OfferList(Pane):
    has_heading = False

    def __init__(self) -> None:
        super().__init__(id="offers")
        self.offers: list[Offer] = []
        self.is_menu = False
        self._labels = 0

    def show(self, offers: list[Offer], is_menu: bool = False) -> None:
        """Enter takes an offer only from a menu, or once one has been chosen with an arrow."""
        self.offers, self.is_menu = offers, is_menu and bool(offers)
        self.is_active = self.is_menu
        self.cursor = self.top = 0
        self._labels = max((len(offer.label) for offer in offers), default=0)
        self.display = bool(offers)
        if offers:
            self.styles.height = max(min(len(offers), _MOST_ROWS, self.app.size.height - 4), 1)

    def count(self) -> int:
        return len(self.offers)

    def move(self, rows: int) -> None:
        super().move(rows if self.is_active else 0)
        self.is_active = True

    def pressed_at(self, x: int) -> bool:
        self.is_active = True
        return False

    def row(self, index: int, width: int) -> Line:
        offer = self.offers[index]
        label = cells.fit_name(offer.label, min(self._labels, width - 4))
        line = [(f"  {label}  ", cells.PLAIN), (offer.hint, cells.DIM)]
        more = self.count() - self.top - self.room
        is_last = more > 0 and index == self.top + self.room - 1
        return cells.spread(line, [(f" {more} more ↓ ", cells.DIM)], width) if is_last else line

"""The screen: its layout, its keys, and its talk with the run's process."""

import math
import threading
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection

from textual import events
from textual.app import App, ComposeResult
from textual.containers import Container, Horizontal
from textual.message import Message

from goosesim import InputError
from goosesim.cli.console.bench import Reply
from goosesim.cli.console.messages import Opening, Ready, Typed, Update
from goosesim.cli.console.screen import bars, cells, offers
from goosesim.cli.console.screen.cells import Line
from goosesim.cli.console.screen.lists import EventsPane, ExpectationsPane, Sheet, WavesPane
from goosesim.cli.console.screen.mirror import Mirror
from goosesim.cli.console.screen.pane import Canvas, Pane
from goosesim.cli.console.screen.prompt import OfferList, Prompt
from goosesim.cli.console.screen.station_pane import StationPane
from goosesim.cli.console.vocabulary import parse, unquoted

_PACES = (0.001, 0.01, 0.1, 0.2, 0.5, 1, 2, 5, 10, 50, math.inf)
_WIDE = 120  # columns, from which the tree has the whole height
_FOOT_ROWS = 2
_LOOK_SECONDS = 0.2
_FAR = 10**9  # rows
_REPLY_STYLES = {"done": cells.GREEN, "answer": cells.BLUE, "error": cells.RED}


class _Arrived(Message):
    def __init__(self, update: Update | None) -> None:
        super().__init__()
        self.update = update


class ConsoleApp(App[bool]):
    """It returns True if the user quit in the ordinary way."""

    CSS_PATH = "app.tcss"
    ENABLE_COMMAND_PALETTE = False
    ALLOW_SELECT = False

    def __init__(self, connection: Connection, opening: Opening, stop: threading.Event) -> None:
        super().__init__()
        self._connection, self._stop = connection, stop
        self.mirror = mirror = Mirror(opening)
        self.station, self.waves = StationPane(mirror), WavesPane(mirror)
        self.expectations, self.events = ExpectationsPane(mirror), EventsPane(mirror)
        self.panes: list[Pane] = [self.station, self.expectations, self.waves, self.events]
        self.active: Pane = self.station
        self.sheet, self.offers, self.prompt = Sheet(), OfferList(), Prompt(self._take_key)
        self._body = Container(*self.panes, id="body")
        self._top = Canvas(id="top", draw=lambda width, _: [bars.top_line(mirror, width)])
        self._foot = Canvas(id="foot", draw=self._foot_lines)
        self._keys = Canvas(id="keys", draw=self._key_line)
        self._offered_for = ""
        if switch := bars.first_switch(mirror):
            self.station.reveal(switch.ref)
        self.reply: Reply | None = Reply(bars.welcome(mirror, switch), "answer")

    def compose(self) -> ComposeResult:
        sign = Canvas(id="sign", draw=lambda *_: [[(" >", cells.BLUE + cells.BOLD)]])
        yield from (self._top, self._body, self.sheet, self._foot)
        yield from (Horizontal(sign, self.prompt, id="line"), self._keys, self.offers)

    def on_mount(self) -> None:
        self.title = "goosesim console"
        self.active.is_active = True
        self.prompt.focus()
        self.set_interval(_LOOK_SECONDS, lambda: self.exit(False) if self._stop.is_set() else None)
        threading.Thread(target=self._listen, daemon=True).start()
        self.call_after_refresh(self._send, Ready())

    def on_resize(self, event: events.Resize) -> None:
        self._body.set_class(event.size.width >= _WIDE and event.size.height >= 30, "wide")

    def on__arrived(self, message: _Arrived) -> None:
        if message.update is None:
            self.exit(False)
            return
        self.events.add(self.mirror.take(message.update))
        for reply in message.update.replies:
            self._tell(reply)
        self._redraw()
        self._send(Ready())

    def on_input_changed(self) -> None:
        self._follow_the_line()
        self._redraw()

    def on_pane_clicked(self, message: Pane.Clicked) -> None:
        if message.pane is self.offers:
            self._take_offer(may_run=self.offers.is_menu)
        elif message.pane is not self.sheet:
            self._activate(message.pane)
            self.offers.show([])
            if message.wants_menu:
                self._open_menu()
        self._redraw()

    def on_click(self, event: events.Click) -> None:
        if event.widget is self._keys:
            x = event.screen_x
            for key, shown, purpose in bars.keys(self.mirror):
                if (x := x - cells.width_of(bars.key_pieces(shown, purpose))) < 0:
                    self._press(self._hot_keys().get(key) or self._line_keys()[key])
                    return

    async def action_quit(self) -> None:
        self.exit(True)

    def obey(self, line: str) -> None:
        """The screen's own commands are carried out here, and the others by the run's process."""
        try:
            name, rest = parse(line)
        except InputError as error:
            self._tell(Reply(str(error), "error"))
            return
        self._show_sheet(None)
        if name == "quit":
            self.exit(True)
        elif name == "help":
            self._show_sheet("Help", bars.help_text(self.mirror))
        elif name == "show":
            self._search(unquoted(rest))
        else:
            self._send(Typed(line))

    def _take_key(self, key: str) -> bool:
        self._follow_the_line()
        action = self._line_keys().get(key)
        if not action and not self.prompt.value:
            action = self._hot_keys().get(key)
        if action:
            self._press(action)
        return action is not None

    def _press(self, action: Callable[[], object]) -> None:
        action()
        self._follow_the_line()
        self._redraw()

    def _line_keys(self) -> dict[str, Callable[[], object]]:
        """Those that act whatever is on the command line."""
        return {
            "enter": self._enter,
            "escape": self._escape,
            "tab": lambda: self._take_offer(may_run=False) if self.prompt.value else self._turn(1),
            "shift+tab": lambda: self._turn(-1),
            "up": lambda: self._move(-1),
            "down": lambda: self._move(1),
            "pageup": lambda: self._move(-self._moved().room),
            "pagedown": lambda: self._move(self._moved().room),
            "ctrl+p": lambda: self.prompt.recall(1),
            "ctrl+n": lambda: self.prompt.recall(-1),
            "ctrl+l": lambda: self._body.toggle_class("enlarged"),
            "ctrl+c": lambda: self.exit(False),
            "ctrl+q": lambda: self.exit(True),
            "f1": lambda: self.obey("help"),
        }

    def _hot_keys(self) -> dict[str, Callable[[], object]]:
        """Those that act while it is empty."""
        mirror, is_paused = self.mirror, self.mirror.standing.state == "paused"
        return {
            "left": lambda: self.active.sideways(right=False),
            "right": lambda: self.active.sideways(right=True),
            "home": lambda: self._move(-_FAR),
            "end": lambda: self._move(_FAR),
            "space": lambda: self.obey("run" if is_paused else "pause"),
            "full_stop": lambda: self.obey("step"),
            "minus": lambda: self._change_pace(faster=False),
            "plus": lambda: self._change_pace(faster=True),
            "equals_sign": lambda: self._change_pace(faster=True),
            "left_square_bracket": lambda: self.waves.sideways(right=False),
            "right_square_bracket": lambda: self.waves.sideways(right=True),
            "slash": lambda: self.prompt.put("/"),
            "question_mark": lambda: (
                self._show_sheet(None) if self.sheet.display else self.obey("help")
            ),
            "ctrl+t": lambda: self._on_row(("signal",), lambda ref: f"toggle {ref}"),
            "ctrl+w": lambda: self._on_row(
                ("signal", "stream"), lambda n: offers.watch_line(mirror, n)
            ),
            "ctrl+s": lambda: self._on_row(
                ("ied", "stream"), lambda n: offers.silence_line(mirror, n)
            ),
            "ctrl+d": lambda: self.exit(True),
        }

    def _enter(self) -> None:
        line = self.prompt.value.strip()
        if self.offers.is_active:
            self._take_offer(may_run=True)
        elif line.startswith("/"):
            self._offered_for = ""  # the search stays
            self.prompt.put("")
        elif line:
            self._submit(line)
        elif self.sheet.display:
            self._show_sheet(None)
        else:
            self._open_menu()

    def _escape(self) -> None:
        self.reply = None
        if self.prompt.value or self.offers.display:
            self.prompt.put("")
            self.offers.show([])
        elif self.sheet.display:
            self._show_sheet(None)
        elif self.station.outline.pattern:
            self._search("")
        else:
            self._body.remove_class("enlarged")

    def _submit(self, line: str) -> None:
        self.prompt.remember(line)
        self.prompt.put("")
        self.offers.show([])
        self.obey(line)

    def _take_offer(self, may_run: bool) -> None:
        if self.offers.offers:
            line = self.offers.offers[self.offers.cursor].line
            if may_run and not line.endswith(" "):
                self._submit(line)
            else:
                self.prompt.put(line)
                self._follow_the_line()
                self.offers.is_active = may_run and bool(self.offers.offers)

    def _open_menu(self) -> None:
        subject = self.active.subject()
        if subject.kind == "expectation":
            self._show_sheet("Expectation", subject.name)
        elif found := offers.menu(self.mirror, subject):
            self.offers.show(found, is_menu=True)
        elif self.active is self.station:
            self.station.pressed_at(0)

    def _on_row(self, kinds: tuple[str, ...], line_for: Callable[[str], str]) -> None:
        subject = self.active.subject()
        if subject.kind in kinds and not self.sheet.display:
            self._submit(line_for(subject.name))
        else:
            wanted = " or ".join("an IED" if kind == "ied" else f"a {kind}" for kind in kinds)
            self._tell(Reply(f"Put the cursor on {wanted} first.", "error"))

    def _follow_the_line(self) -> None:
        before, line = self._offered_for, self.prompt.value
        if line != before:
            self._offered_for, is_search = line, line.startswith("/")
            if is_search or before.startswith("/"):
                self._search(line[1:].strip() if is_search else "")
            self.offers.show(
                offers.completions(self.mirror, line) if line and not is_search else []
            )

    def _search(self, pattern: str) -> None:
        self.station.search(pattern)
        self.events.search(pattern)
        self._show_sheet(None)
        self._activate(self.active if self.active is self.events else self.station)

    def _change_pace(self, faster: bool) -> None:
        standing = self.mirror.standing
        pace = max((p for p in _PACES if p < standing.pace), default=_PACES[0])
        if faster:
            pace = min((p for p in _PACES if p > standing.pace), default=math.inf)
        self.obey(f"pace {pace}")

    def _moved(self) -> Pane:
        return next((pane for pane in (self.offers, self.sheet) if pane.display), self.active)

    def _move(self, rows: int) -> None:
        self._moved().move(rows)
        self.reply = None

    def _turn(self, by: int) -> None:
        self.offers.show([])
        self._activate(self.panes[(self.panes.index(self.active) + by) % len(self.panes)])

    def _activate(self, chosen: Pane) -> None:
        self.active, self.reply = chosen, None
        for pane in self.panes:
            pane.is_active = pane is chosen
            pane.set_class(pane is chosen, "active")

    def _show_sheet(self, heading: str | None, text: str = "") -> None:
        self.sheet.show(heading or "", text)
        self.sheet.display, self._body.display = heading is not None, heading is None

    def _tell(self, reply: Reply) -> None:
        self.reply = reply if reply.text else None
        if len(cells.wrapped(reply.text, self.size.width - 2)) > _FOOT_ROWS:
            self._show_sheet("Error" if reply.kind == "error" else "Reply", reply.text)

    def _foot_lines(self, width: int, _: int) -> list[Line]:
        text, style = self.active.subject().about, cells.PLAIN
        if self.reply:
            text, style = self.reply.text, _REPLY_STYLES[self.reply.kind]
        return [[(f" {line}", style)] for line in cells.wrapped(text[: 4 * width], width - 2)]

    def _key_line(self, width: int, _: int) -> list[Line]:
        line: Line = []
        for _key, shown, purpose in bars.keys(self.mirror):
            if cells.width_of(longer := line + bars.key_pieces(shown, purpose)) > width:
                break
            line = longer
        return [line]

    def _redraw(self) -> None:
        for canvas in (self._top, *self.panes, self.sheet, self.offers, self._foot, self._keys):
            canvas.redraw()

    def _send(self, message: Ready | Typed) -> None:
        with suppress(OSError):  # the listener will find that it has gone
            self._connection.send(message)

    def _listen(self) -> None:
        with suppress(EOFError, OSError, RuntimeError):
            while isinstance(update := self._connection.recv(), Update):
                self.post_message(_Arrived(update))
        with suppress(RuntimeError):  # the screen has closed first
            self.post_message(_Arrived(None))

"""The screen: its layout, its keys, and its talk with the run's process."""

import math
import threading
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection

from textual import events
from textual.app import App, ComposeResult
from textual.containers import Horizontal
from textual.message import Message

from goosesim import InputError
from goosesim.cli.console.bench import Reply
from goosesim.cli.console.messages import Opening, Ready, Typed, Update
from goosesim.cli.console.screen import bars, cells, offers
from goosesim.cli.console.screen.body import Body
from goosesim.cli.console.screen.cells import Line
from goosesim.cli.console.screen.mirror import Mirror
from goosesim.cli.console.screen.pane import Canvas, Pane
from goosesim.cli.console.screen.prompt import OfferList, Prompt
from goosesim.cli.console.vocabulary import parse, unquoted

_PACES = (0.001, 0.01, 0.1, 0.2, 0.5, 1, 2, 5, 10, 50, math.inf)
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
        self.body = Body(mirror)
        self.offers, self.prompt = OfferList(), Prompt(self._take_key)
        self._top = Canvas(id="top", draw=lambda width, _: [bars.top_line(mirror, width)])
        self._foot = Canvas(id="foot", draw=self._foot_lines)
        self._keys = Canvas(id="keys", draw=lambda width, _: [bars.key_line(mirror, width)])
        self._offered_for, self._is_stale = "", False
        if switch := bars.first_switch(mirror):
            self.body.station.reveal(switch.ref)
        self.reply: Reply | None = Reply(bars.welcome(mirror, switch), "answer")

    def compose(self) -> ComposeResult:
        sign = Canvas(id="sign", draw=lambda *_: [[(" >", cells.BLUE + cells.BOLD)]])
        yield from (self._top, self.body, self.body.sheet, self._foot)
        yield from (Horizontal(sign, self.prompt, id="line"), self._keys, self.offers)

    def on_mount(self) -> None:
        self.title = "goosesim console"
        self.prompt.focus()
        self.set_interval(_LOOK_SECONDS, self._look_up)
        threading.Thread(target=self._listen, daemon=True).start()
        self.call_after_refresh(self._send, Ready())

    def on_resize(self) -> None:
        self.call_after_refresh(self._redraw)

    def on__arrived(self, message: _Arrived) -> None:
        if message.update is None:
            self.exit(False)
            return
        self.body.events.add(self.mirror.take(message.update))
        for reply in message.update.replies:
            self._tell(reply)
        self._redraw()
        self._send(Ready())

    def on_input_changed(self) -> None:
        self._follow_the_line()
        self._redraw()

    def on_prompt_pasted_lines(self) -> None:
        advice = "To play a list of commands, use: goosesim console FILE < LIST"
        self._tell(Reply(f"Only the first line was pasted. {advice}", "error"))
        self._redraw()

    def on_pane_clicked(self, message: Pane.Clicked) -> None:
        if message.pane is self.offers:
            self._take_offer(may_run=self.offers.is_menu)
        elif message.pane is not self.body.sheet:
            self.body.activate(message.pane)
            self.reply = None
            self.offers.show([])
            if message.wants_menu:
                self._open_menu()
        self._redraw()

    def on_click(self, event: events.Click) -> None:
        if event.widget is self._keys and (key := bars.key_at(self.mirror, event.screen_x)):
            self._press(self._hot_keys().get(key) or self._line_keys()[key])

    async def action_quit(self) -> None:
        self.exit(True)

    def obey(self, line: str) -> None:
        """The screen's own commands are carried out here, and the others by the run's process."""
        try:
            name, rest = parse(line)
        except InputError as error:
            self._tell(Reply(str(error), "error"))
            return
        self.body.show_sheet(None)
        if name == "quit":
            self.exit(True)
        elif name == "help":
            self.body.show_sheet("Help", bars.help_text(self.mirror))
        elif name == "show":
            self.body.search(unquoted(rest))
            self.reply = None
        else:
            self._send(Typed(line))

    def _look_up(self) -> None:
        if self._stop.is_set():
            self.exit(False)
        elif self.mirror.is_out_of_date:
            self._top.redraw()

    def _take_key(self, key: str) -> bool:
        action = self._line_keys().get(key)
        if not action and not self.prompt.value:
            action = self._hot_keys().get(key)
        if action:
            self._press(action)
        return action is not None

    def _press(self, action: Callable[[], object]) -> None:
        self._follow_the_line()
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
            "ctrl+l": lambda: self.body.toggle_class("enlarged"),
            "ctrl+c": lambda: self.exit(False),
            "ctrl+q": lambda: self.exit(True),
            "f1": lambda: self.obey("help"),
        }

    def _hot_keys(self) -> dict[str, Callable[[], object]]:
        """Those that act while it is empty."""
        mirror, is_paused = self.mirror, self.mirror.standing.state == "paused"
        return {
            "left": lambda: self.body.active.sideways(right=False),
            "right": lambda: self.body.active.sideways(right=True),
            "home": lambda: self._move(-_FAR),
            "end": lambda: self._move(_FAR),
            "space": lambda: self.obey("run" if is_paused else "pause"),
            "full_stop": lambda: self.obey("step"),
            "minus": lambda: self._change_pace(faster=False),
            "plus": lambda: self._change_pace(faster=True),
            "equals_sign": lambda: self._change_pace(faster=True),
            "left_square_bracket": lambda: self.body.waves.sideways(right=False),
            "right_square_bracket": lambda: self.body.waves.sideways(right=True),
            "slash": lambda: self.prompt.put("/"),
            "question_mark": self._escape if self.body.sheet.display else lambda: self.obey("help"),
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
        elif self.body.sheet.display:
            self.body.show_sheet(None)
        else:
            self._open_menu()

    def _escape(self) -> None:
        self.reply = None
        if self.prompt.value or self.offers.display:
            self.prompt.put("")
            self.offers.show([])
        elif self.body.sheet.display:
            self.body.show_sheet(None)
        elif self.body.station.outline.pattern:
            self.body.search("")
        else:
            self.body.remove_class("enlarged")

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
        subject = self.body.active.subject()
        if subject.kind == "expectation":
            self.body.show_sheet("Expectation", subject.name)
        elif found := offers.menu(self.mirror, subject):
            self.offers.show(found, is_menu=True)
        elif self.body.active is self.body.station:
            self.body.station.pressed_at(0)

    def _on_row(self, kinds: tuple[str, ...], line_for: Callable[[str], str]) -> None:
        subject = self.body.active.subject()
        if subject.kind in kinds and not self.body.sheet.display:
            self._submit(line_for(subject.name))
        else:
            wanted = " or ".join("an IED" if kind == "ied" else f"a {kind}" for kind in kinds)
            self._tell(Reply(f"Put the cursor on {wanted} first.", "error"))

    def _follow_the_line(self) -> None:
        before, line = self._offered_for, self.prompt.value
        if line != before:
            self._offered_for, is_search = line, line.startswith("/")
            if is_search or before.startswith("/"):
                self.reply = None
                self.body.search(line[1:].strip() if is_search else "")
            self.offers.show(
                offers.completions(self.mirror, line) if line and not is_search else []
            )

    def _change_pace(self, faster: bool) -> None:
        standing = self.mirror.standing
        pace = max((p for p in _PACES if p < standing.pace), default=_PACES[0])
        if faster:
            pace = min((p for p in _PACES if p > standing.pace), default=math.inf)
        self.obey(f"pace {pace}")

    def _turn(self, by: int) -> None:
        self.offers.show([])
        self.body.turn(by)
        self.reply = None

    def _moved(self) -> Pane:
        return next(
            (pane for pane in (self.offers, self.body.sheet) if pane.display), self.body.active
        )

    def _move(self, rows: int) -> None:
        self._moved().move(rows)
        self.reply = None

    def _tell(self, reply: Reply) -> None:
        self.reply = reply if reply.text else None
        if len(cells.wrapped(reply.text, self.size.width - 2)) > _FOOT_ROWS:
            self.body.show_sheet("Error" if reply.kind == "error" else "Reply", reply.text)

    def _foot_lines(self, width: int, _: int) -> list[Line]:
        text, style = self.body.active.subject().about, cells.PLAIN
        if self.reply:
            text, style = self.reply.text, _REPLY_STYLES[self.reply.kind]
        return [[(f" {line}", style)] for line in cells.wrapped(text[: 4 * width], width - 2)]

    def _redraw(self) -> None:
        """Once for all the keys and updates that came together."""
        if not self._is_stale:
            self._is_stale = self.call_later(self._draw)

    def _draw(self) -> None:
        self._is_stale = False
        self.body.share_rows()
        for canvas in (
            self._top,
            *self.body.panes,
            self.body.sheet,
            self.offers,
            self._foot,
            self._keys,
        ):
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

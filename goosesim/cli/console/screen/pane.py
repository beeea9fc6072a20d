"""Widgets that draw only the lines in view, and send the terminal only those that changed."""

from collections.abc import Callable
from typing import NamedTuple

from rich.segment import Segment
from textual import events
from textual.geometry import Region
from textual.message import Message
from textual.strip import Strip
from textual.widget import Widget

from goosesim.cli.console.screen import cells
from goosesim.cli.console.screen.cells import Line

_WHEEL_ROWS = 3


class Subject(NamedTuple):
    """What the cursor is on."""

    kind: str  # ied, stream, signal or expectation. Empty for anything else
    name: str = ""
    about: str = ""


class Canvas(Widget):
    def __init__(self, *, id: str, draw: Callable[[int, int], list[Line]] | None = None) -> None:
        super().__init__(id=id)
        self.lines: list[Line] = []
        self._draw = draw

    def draw(self, width: int, height: int) -> list[Line]:
        return self._draw(width, height) if self._draw else []

    def redraw(self) -> None:
        width, height = self.size
        if not (width and height and self.display):
            return
        drawn = self.draw(width, height)[:height]
        drawn += [[]] * (height - len(drawn))
        before, self.lines = self.lines, [cells.cropped(line, width) for line in drawn]
        for y, line in enumerate(self.lines):
            if y >= len(before) or line != before[y]:
                self.refresh(Region(0, y, width, 1))

    def render_line(self, y: int) -> Strip:
        base, line = self.rich_style, self.lines[y] if y < len(self.lines) else []
        strip = Strip([Segment(text, base + style) for text, style in line if text])
        return strip.adjust_cell_length(self.size.width, base)

    def on_resize(self) -> None:
        self.redraw()


class Pane(Canvas):
    """A list with a heading and a cursor."""

    heading = ""
    when_empty = ""
    has_heading = True

    class Clicked(Message):
        def __init__(self, pane: "Pane", wants_menu: bool) -> None:
            super().__init__()
            self.pane, self.wants_menu = pane, wants_menu

    def __init__(self, *, id: str) -> None:
        super().__init__(id=id)
        self.cursor = self.top = 0
        self.is_active = False

    def count(self) -> int:
        raise NotImplementedError

    def row(self, index: int, width: int) -> Line:
        raise NotImplementedError

    def subject(self) -> Subject:
        return Subject("")

    def remark(self) -> Line:
        """What follows the heading."""
        return []

    def sideways(self, right: bool) -> None:
        """The left or the right arrow was pressed."""

    def pressed_at(self, x: int) -> bool:
        """The cursor's row was clicked. True if that has been dealt with."""
        return False

    @property
    def room(self) -> int:
        return max(self.size.height - self.has_heading, 1)

    def move(self, rows: int) -> None:
        self.go_to(self.cursor + rows)

    def go_to(self, index: int) -> None:
        self.cursor = max(min(index, self.count() - 1), 0)

    def draw(self, width: int, height: int) -> list[Line]:
        count, room = self.count(), self.room
        self.cursor = max(min(self.cursor, count - 1), 0)
        self.top = max(min(self.top, self.cursor, count - room), self.cursor + 1 - room, 0)
        lines = [self._heading_line(width)] if self.has_heading else []
        for index in range(self.top, min(self.top + room, count)):
            under = cells.CURSOR if index == self.cursor and self.shows_cursor() else None
            lines.append(cells.cropped(self.row(index, width), width, under))
        if not count:
            lines += [[(f" {t}", cells.DIM)] for t in cells.wrapped(self.when_empty, width - 2)]
        return lines

    def shows_cursor(self) -> bool:
        return self.is_active

    def position(self) -> str:
        count, last = self.count(), self.top + self.room
        return f" {self.top + 1}–{min(last, count)} of {count:,} " if count > self.room else ""

    def on_click(self, event: events.Click) -> None:
        index = self.top + event.y - self.has_heading
        is_row = event.y >= self.has_heading and index < self.count()
        again = is_row and self.is_active and index == self.cursor
        if is_row:
            self.go_to(index)
        is_done = is_row and event.button == 1 and self.pressed_at(event.x)
        wants_menu = is_row and not is_done and (again or event.button == 3)
        self.post_message(self.Clicked(self, wants_menu))

    def on_mouse_scroll_down(self) -> None:
        self._wheel(_WHEEL_ROWS)

    def on_mouse_scroll_up(self) -> None:
        self._wheel(-_WHEEL_ROWS)

    def _wheel(self, rows: int) -> None:
        self.top += rows
        self.move(rows)
        self.redraw()

    def _heading_line(self, width: int) -> Line:
        style = cells.BLUE + cells.BOLD if self.is_active else cells.BOLD
        left = [("─ ", cells.RULE), (f"{self.heading} ", style), *self.remark()]
        right = [(self.position(), cells.DIM), ("─", cells.RULE)]
        if (gap := width - cells.width_of([*left, *right])) < 0:
            return [*left, ("─" * max(width - cells.width_of(left), 0), cells.RULE)]
        return [*left, ("─" * gap, cells.RULE), *right]

"""A stream's values with their names, in the room that a screen has."""

from collections.abc import Sequence

from rich.cells import cell_len

from goosesim.results import StreamStatus, Value
from goosesim.wording import printable, show_value

_GAP = "  "
_LEAST_NAME = 8


def one_line(text: object) -> str:
    """Text from a file or from the wire may not begin a line of its own."""
    return printable(text).replace("\n", "\\n")


def name_value(stream: str, ref: str, value: Value, width: int | None = None) -> str:
    """Without the logical device, if that is the stream's. A name is cut before a value is."""
    name = one_line(ref.removeprefix(stream.partition("/")[0] + "/"))
    shown = one_line(show_value(value))
    if width is None or cell_len(name) + 1 + cell_len(shown) <= width:
        return f"{name}={shown}"
    name = shorten(name, max(width - 1 - cell_len(shown), min(_LEAST_NAME, width // 2)))
    text = f"{name}={shown}"
    if cell_len(text) <= width:
        return text
    text = text[:width]
    while text and cell_len(text) > width - 2:
        text = text[:-1]
    return text + ".."


def shorten(name: str, width: int) -> str:
    """The middle goes, since names differ at their ends."""
    if len(name) <= width:
        return name
    head = max(width - 1, 0) // 2
    return f"{name[:head]}..{name[len(name) - max(width - 2 - head, 0) :]}"


def fit_values(status: StreamStatus, order: Sequence[int], width: int, height: int) -> list[str]:
    """The members at the positions in `order`, while there is room. `+3` counts the rest."""
    lines: list[str] = []
    for done, position in enumerate(order):
        left = len(order) - done - 1
        for is_new_line in (False, True) if lines else (True,):
            is_last = len(lines) + is_new_line == height
            room = width - (len(f"{_GAP}+{left}") if left and is_last else 0)
            member = status.gocb_ref, status.refs[position], status.values[position]
            if is_new_line and len(lines) < height:
                lines.append(name_value(*member, room))
                break
            if not is_new_line and cell_len(line := lines[-1] + _GAP + name_value(*member)) <= room:
                lines[-1] = line
                break
        else:
            lines[-1] += f"{_GAP}+{left + 1}"
            break
    return lines


class RecentFirst:
    """Lays out one stream's values. If they do not all fit, those that changed last are shown."""

    def __init__(self) -> None:
        self._values: tuple[Value, ...] = ()
        self._order: list[int] = []
        self._laid_out: dict[tuple[int, int], tuple[list[str], bool]] = {}

    def lines(self, status: StreamStatus, width: int, height: int) -> tuple[list[str], bool]:
        """And whether they have every member."""
        if status.values != self._values:
            self._follow(status)
        if (width, height) not in self._laid_out:
            count = len(self._order)
            lines = fit_values(status, range(count), width, height)
            is_whole = not lines or not lines[-1].rpartition(f"{_GAP}+")[2].isdigit()
            if not is_whole:
                lines = fit_values(status, self._order, width, height)
            self._laid_out[width, height] = lines, is_whole
        return self._laid_out[width, height]

    def _follow(self, status: StreamStatus) -> None:
        old, self._values = self._values, status.values
        count = min(len(status.refs), len(status.values))
        if len(old) == len(status.values):
            changed = [n for n in range(count) if old[n] != status.values[n]]
            self._order = list(dict.fromkeys((*changed, *self._order)))
        else:
            self._order = list(range(count))
        self._laid_out.clear()

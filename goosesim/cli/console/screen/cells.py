"""Lines of styled text. Names from files and from the wire reach the terminal only through here."""

from collections.abc import Iterable

from rich.cells import cell_len, chop_cells, set_cell_size
from rich.style import Style

from goosesim.wording import printable

Piece = tuple[str, Style]
Line = list[Piece]

BACKGROUND, INK, PANEL = "#12161c", "#d7dde5", "#232b36"
PLAIN = Style()
BOLD = Style(bold=True)
DIM = Style(color="#8893a2")
RULE = Style(color="#3d4857")
GREEN = Style(color="#5fd787")
RED = Style(color="#ff6b6b", bold=True)
YELLOW = Style(color="#ffd75f")
BLUE = Style(color="#5fc3ff")
CHANGED = Style(color="#12161c", bgcolor="#ffd75f", bold=True)
CURSOR = Style(bgcolor="#25476e", bold=True)
IDLE_CURSOR = Style(bgcolor=PANEL)
HEALTHS = {"ok": GREEN, "lost": RED, "refused": RED, "unheard": YELLOW, "disabled": YELLOW}


def clean(text: str) -> str:
    """One line, in which whatever does not print is spelt out."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in printable(text))


def fit(text: str, width: int) -> str:
    """Exactly that wide."""
    text = clean(text[: 4 * width + 4])
    if width <= 0 or cell_len(text) <= width:
        return set_cell_size(text, max(width, 0))
    return set_cell_size(text, width - 1) + "…"


def fit_name(name: str, width: int) -> str:
    """As `fit`, but it loses its middle, since names differ at their ends."""
    name = clean(name)
    if len(name) > width > 4:
        head = (width - 1) // 2
        name = f"{name[:head]}…{name[head + 1 - width :]}"
    return fit(name, width)


def width_of(line: Iterable[Piece]) -> int:
    return sum(cell_len(clean(text)) for text, _ in line)


def cropped(line: Line, width: int, under: Style | None = None) -> Line:
    """Exactly that wide, and safe to show. Pieces with no background of their own take `under`."""
    made, room = [], width
    for text, style in line:
        text = clean(text[: 4 * width + 4])
        if (size := cell_len(text)) > room:
            text, size = fit(text, room) if text[room:].strip() else set_cell_size(text, room), room
        made.append((text, under + style if under else style))
        if not (room := room - size):
            break
    return [*made, (" " * room, under or PLAIN)]


def spread(left: Line, right: Line, width: int) -> Line:
    """`right` is whole, at the edge, and `left` has the rest."""
    return [*cropped(left, max(width - width_of(right), 0)), *right]


def wrapped(text: str, width: int) -> list[str]:
    """What is folded keeps its indent."""
    lines = []
    for paragraph in map(clean, text.split("\n")):
        indent = " " * min(len(paragraph) - len(paragraph.lstrip(" ")), width // 2)
        while cell_len(paragraph) > width > 3:
            most = len(chop_cells(paragraph[: 4 * width], width)[0])
            cut = paragraph.rfind(" ", len(indent) + most // 3, most + 1)
            cut = cut if cut > len(indent) else most
            lines.append(paragraph[:cut])
            paragraph = indent + paragraph[cut:].lstrip(" ")
        lines.append(paragraph)
    return lines

"""The terminal. Users' text reaches it as text: never as markup or as control characters."""

import re
import sys
from collections.abc import Iterable
from typing import Literal

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from goose.values import Value, plain
from goosesim.outputs import STANDARD_OUTPUT

_CONTROLS = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")
_PIPE_WIDTH = 1000  # so that no reference is folded where grep would look for it


class _Console(Console):
    def on_broken_pipe(self) -> None:
        raise BrokenPipeError  # rich would exit with 1, which here means a failed expectation


def make_console(*outputs: object, quiet: bool = False, stderr: bool = False) -> Console:
    """It moves to standard error if one of the command's `outputs` takes standard output."""
    stderr = stderr or STANDARD_OUTPUT in outputs
    stream = sys.stderr if stderr else sys.stdout
    return _Console(
        stderr=stderr,
        quiet=quiet,
        markup=False,
        emoji=False,
        highlight=False,
        width=None if stream.isatty() else _PIPE_WIDTH,
    )


def printable(text: object) -> str:
    return _CONTROLS.sub(lambda found: found[0].encode("unicode_escape").decode(), str(text))


def safe(text: object, style: str = "") -> Text:
    return Text(printable(text), style=style)


def show_value(value: Value) -> str:
    shown = plain(value)
    return str(shown).lower() if isinstance(shown, bool) else str(shown)


def show_time(ns: float) -> str:
    """Rounded for the eye, in a unit that suits it."""
    for unit, size in (("s", 1e9), ("ms", 1e6), ("us", 1e3)):
        if abs(ns) >= size:
            return f"{ns / size:,.3f}".rstrip("0").rstrip(".") + f" {unit}"
    return f"{ns:.0f} ns" if ns else "0 s"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def table(headers: Iterable[str], rows: Iterable[Iterable[object]]) -> Table:
    """A header that starts with `>` is for a column of numbers."""
    made = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False, collapse_padding=True)
    for header in headers:
        justify: Literal["left", "right"] = "right" if header.startswith(">") else "left"
        made.add_column(
            header.lstrip(">"), justify=justify, overflow="fold", no_wrap=justify == "right"
        )
    for row in rows:
        made.add_row(*(cell if isinstance(cell, Text) else safe(cell) for cell in row))
    return made

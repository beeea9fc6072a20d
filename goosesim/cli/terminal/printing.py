"""The terminal. Users' text reaches it as text: never as markup or as control characters."""

import sys
from collections.abc import Iterable
from typing import Any, Literal

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from goosesim.wording import printable

STANDARD_OUTPUT = "-"
_PIPE_WIDTH = 1000  # so that no reference is folded where grep would look for it


class _Console(Console):
    def print(self, *objects: Any, **options: Any) -> None:
        if self.is_terminal or self.quiet:
            super().print(*objects, **options)
            return
        # Tables are padded with spaces, which nobody wants in a file.
        with self.capture() as captured:
            super().print(*objects, **options)
        self.file.write("\n".join(line.rstrip(" ") for line in captured.get().split("\n")))
        self.file.flush()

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


def safe(text: object, style: str = "") -> Text:
    return Text(printable(text), style=style)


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


def show_remainder(console: Console, total: int, shown: int) -> None:
    if total > shown:
        console.print(safe(f"and {total - shown:,} more; --json lists all", "dim"))

"""CSV that a spreadsheet and a program both read as it was meant."""

import codecs
import csv
import re
import shutil
import tempfile
from collections.abc import Iterable
from contextlib import ExitStack
from typing import BinaryIO, Self

from goosesim.wording import printable

_IN_MEMORY = 1 << 20
_FORMULA = re.compile(r"\s*[=+@-]|[\t\r]")
_PLAIN_NUMBER = re.compile(r"-?(0|[1-9][0-9]{0,10})(\.[0-9]{0,3}[1-9])?")  # shown as it is written
_NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?")
_MONTH = "(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)"
_DATE_OR_AMOUNT = re.compile(
    rf"[0-9]{{1,4}}([-/:.,][0-9]{{1,4}}){{1,2}}|[0-9.]+%|\([0-9.]+\)"
    rf"|[0-9]{{1,2}}[- ]{_MONTH}|{_MONTH}[- ]?[0-9]{{1,4}}",
    re.IGNORECASE,
)


class Typed(str):
    """What a user typed as a value. If it spells a number, it is one."""

    __slots__ = ()


def spreadsheet_cell(cell: object) -> object:
    """Text that a spreadsheet would run, or turn into a number or a date, gets an apostrophe."""
    if not isinstance(cell, str):
        return cell
    if _PLAIN_NUMBER.fullmatch(cell) or (isinstance(cell, Typed) and _NUMBER.fullmatch(cell)):
        return cell
    bare = cell.strip()
    is_changed = _FORMULA.match(cell) or _NUMBER.fullmatch(bare) or _DATE_OR_AMOUNT.fullmatch(bare)
    if not cell.isprintable():
        cell = re.sub(r"[^\t\r]+", lambda run: printable(run[0]), cell)
    return f"'{cell}" if is_changed else cell


class CsvWriter:
    """A context in which to `add` rows. A `str` is text, and None an empty cell.

    Excel reads UTF-8 only after a byte-order mark, which many programs take for a part of the first
    heading. So a file has one only if it is not ASCII, and its rows wait on disk until that is
    known. A pipe gets its rows at once, and no mark.
    """

    def __init__(self, file: BinaryIO, columns: Iterable[str], newline: str = "\r\n") -> None:
        self._file, self._is_ascii = file, True
        self._closing = ExitStack()
        self._waiting = None
        if file.seekable():
            spool = tempfile.SpooledTemporaryFile(_IN_MEMORY)  # noqa: SIM115
            self._waiting = self._closing.enter_context(spool)
        self._write_row = csv.writer(self, lineterminator=newline).writerow
        self.add(columns)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        with self._closing:
            if self._waiting:
                self._file.write(b"" if self._is_ascii else codecs.BOM_UTF8)
                self._waiting.seek(0)
                shutil.copyfileobj(self._waiting, self._file)

    def add(self, row: Iterable[object]) -> None:
        self._write_row(map(spreadsheet_cell, row))

    def write(self, line: str) -> None:
        """For the `csv` module."""
        self._is_ascii &= line.isascii()
        (self._waiting or self._file).write(line.encode())


def write_csv(
    file: BinaryIO, columns: Iterable[str], rows: Iterable[Iterable[object]], newline: str = "\r\n"
) -> None:
    with CsvWriter(file, columns, newline) as writer:
        for row in rows:
            writer.add(row)

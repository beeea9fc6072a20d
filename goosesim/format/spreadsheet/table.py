"""Finds a timeline's table in CSV text: its delimiter, its header, and its rows."""

import csv
import io
import itertools
import re
from collections.abc import Iterator
from dataclasses import dataclass

from goosesim.errors import InputError, Place

_DELIMITERS = ";\t,|"
_MOST_ROWS_ABOVE = 200
_REFERENCE = re.compile(r"[\w-]{1,200}/[\w-]{1,200}\.[\w.()-]+")
_BEGINS_A_TIME = re.compile(r"[-+]?[.,]?[0-9]")
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\x1a"))  # marks of joined files, and DOS's end

Row = tuple[int, list[str]]  # its line, and its trimmed cells


@dataclass(frozen=True)
class Table:
    """Its columns begin with the times. Each row has a cell for every heading."""

    origin: Place  # the line before the text's first
    delimiter: str
    header_line: int
    headings: list[str]
    rows: list[Row]

    def place(self, line: int) -> Place:
        return _place(self.origin, line)


def read_table(text: str, origin: Place) -> Table:
    """Raises InputError."""
    text = text.translate(_INVISIBLE) if re.search("[\ufeff\u200b\x1a]", text) else text
    delimiter, header_line, headings = _find_header(text, origin)
    first_ref = next(i for i, heading in enumerate(headings) if _REFERENCE.fullmatch(heading))
    first = min(next(i for i, heading in enumerate(headings) if heading), first_ref - 1)
    columns = [i for i, heading in enumerate(headings) if heading or i == first]
    is_whole, rows = len(columns) == len(headings), []
    for line, cells in _rows(text, delimiter, origin):
        if line <= header_line:
            continue
        if not is_whole or len(cells) != len(headings):
            _refuse_strays(cells, columns, delimiter, _place(origin, line))
            cells = [cells[i] if i < len(cells) else "" for i in columns]
        rows.append((line, cells))
    table = Table(origin, delimiter, header_line, [headings[i] for i in columns], rows)
    if not rows:
        raise InputError("there are no rows under the header", table.place(header_line))
    return table


def _find_header(text: str, origin: Place) -> tuple[str, int, list[str]]:
    """The first row with a reference after its first cell, unless a title looks like that too."""
    found = []
    for delimiter in filter(text.__contains__, _DELIMITERS):
        try:
            rows = list(itertools.islice(_rows(text, delimiter, origin), _MOST_ROWS_ABOVE))
        except InputError:  # as a quote can cause, under the wrong delimiter
            continue
        for (line, cells), below in itertools.zip_longest(rows, rows[1:], fillvalue=(0, ["0"])):
            if count := sum(bool(_REFERENCE.fullmatch(cell)) for cell in cells[1:]):
                has_times = bool(_BEGINS_A_TIME.match(next(filter(None, below[1]))))
                found.append(((not has_times, line, -count), delimiter, line, cells))
    if not found:
        list(itertools.islice(_rows(text, ",", origin), _MOST_ROWS_ABOVE))
        example = "time (s),PROTLD0/PTRC1.Tr.general"
        cause = f"no row is a header, which has a time and then references, as in {example}"
        raise InputError(cause, _place(origin, 1))
    _, delimiter, line, cells = min(found)
    if _REFERENCE.fullmatch(cells[0]):
        cause = f"the first column is for the times, but is headed {cells[0]}"
        raise InputError(cause, _place(origin, line))
    return delimiter, line, cells


def _rows(text: str, delimiter: str, origin: Place) -> Iterator[Row]:
    """Less those that are empty or are comments."""
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for row in reader:
            cells = [cell.strip() for cell in row]
            # Not `#N/A` or `####`, which stand where a time should.
            if any(cells) and not (cells[0].startswith("# ") and not _is_header(cells)):
                yield line, cells
            line = reader.line_num + 1
    except csv.Error as error:
        cause = f"the row cannot be read: {error}. Is a quotation mark left open?"
        raise InputError(cause, _place(origin, line)) from None


def _is_header(cells: list[str]) -> bool:
    """numpy's `savetxt` writes its header as a comment."""
    return len(cells) > 1 and all(map(_REFERENCE.fullmatch, cells[1:]))


def _refuse_strays(cells: list[str], columns: list[int], delimiter: str, place: Place) -> None:
    known = set(columns)
    for index, cell in enumerate(cells):
        if cell and index not in known:
            cause = f"{cell[:40]!r} is in column {index + 1}, which has no heading"
            if index < columns[0]:
                cause += ". If these are row numbers, save the file without them"
            elif delimiter == ",":
                cause += ". A number with a decimal comma needs quotes, or ; between the cells"
            raise InputError(cause, place)


def _place(origin: Place, line: int) -> Place:
    return Place(origin.file, (origin.line or 0) + line)

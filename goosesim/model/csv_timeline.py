"""A timeline entry whose steps are the rows of a table."""

import re
from collections.abc import Callable
from functools import lru_cache, partial

from goose.basic_types import BasicType, BooleanType, EnumType, FloatType, IntegerType
from goose.values import Value
from goosesim.errors import InputError, Place
from goosesim.format.keys.timeline import ActionSpec
from goosesim.format.spreadsheet.numbers import MARKS, Numbers
from goosesim.format.spreadsheet.table import Table, read_table
from goosesim.format.yaml_tree.tree import Path, value_at
from goosesim.model.model import Action
from goosesim.model.timeline_and_expect import settable
from goosesim.model.wiring_state import Draft
from plant.units import parse_duration

_UNITS = {
    "ns": "ns|nanoseconds?",
    "us": "us|\N{MICRO SIGN}s|\N{GREEK SMALL LETTER MU}s|microseconds?",
    "ms": "ms|msec|millis|milliseconds?",
    "s": "s|secs?|seconds?",
    "min": "mins?|minutes?",
    "h": "h|hours?",
}
# Spreadsheets translate these two words as they save them.
_TRUTHS = {
    **dict.fromkeys(("wahr", "vrai", "verdadero", "verdadeiro", "vero", "waar", "prawda"), "true"),
    **dict.fromkeys(("falsch", "faux", "falso", "onwaar", "fałsz"), "false"),
}


def build_rows(draft: Draft, spec: ActionSpec, path: Path) -> list[Action]:
    """One `set` for each row that has a value. Raises InputError, which names the row."""
    if spec.rows is None:
        raise draft.error(path, "csv takes the name of one file")
    table = read_table(spec.rows, value_at(draft.document, (*path, "rows")).place)
    draft.count("rows of CSV timelines", len(table.rows))
    draft.count("cells of CSV timelines", len(table.rows) * len(table.headings))
    refs, types = table.headings[1:], _types(draft, table, path)
    numeric = [0, *(column for column, basic in enumerate(types, 1) if _is_numeric(basic))]
    cells = (row[column] for _, row in table.rows for column in numeric)
    numbers = Numbers(cells, table.delimiter, MARKS.get(spec.decimal or ""))
    unit = _unit(table.headings[0])
    readers = [lru_cache(1024)(partial(_value, numbers, basic)) for basic in types]
    columns: list[tuple[str, Callable[[str], Value]]] = list(zip(refs, readers, strict=True))
    actions = []
    for line, (time, *row) in table.rows:
        place, heading, values = table.place(line), table.headings[0] or "time", {}
        try:
            at = (spec.at or 0) + _time(numbers, time, unit)
            for (heading, read), cell in zip(columns, row, strict=True):
                if cell:
                    values[heading] = read(cell)
        except ValueError as error:
            raise InputError(f"{heading}: {error}", place) from None
        if values:
            actions.append(Action(at, None, None, "set", "", values, place, spec.last))
    return actions


def _types(draft: Draft, table: Table, path: Path) -> list[BasicType]:
    place: Place = table.place(table.header_line)
    types: dict[str, BasicType] = {}
    for ref in table.headings[1:]:
        if ref in types:
            raise InputError(f"two columns are headed {ref}", place)
        try:
            types[ref] = settable(draft, path, ref).type
        except InputError as error:
            raise InputError(error.cause, place) from None
    return list(types.values())


def _is_numeric(basic: BasicType) -> bool:
    return isinstance(basic, IntegerType | FloatType | BooleanType)


def _unit(heading: str) -> str:
    """As in `time (s)`, `t [ms]`, `time_us` or `t/s`. Empty if the heading has none."""
    # Not from the likes of `h:mm:ss` or `1/100 s`, which only end in a unit.
    found = re.fullmatch(r"[^0-9:]*?(?:^|[\s_/(\[,-])([^\W\d_]+)\.?\s*[)\]]?", heading)
    word = found[1].lower() if found else ""
    return next((unit for unit, words in _UNITS.items() if re.fullmatch(words, word)), "")


def _time(numbers: Numbers, cell: str, unit: str) -> int:
    if not cell:
        raise ValueError("the row has values, but no time")
    if ":" in cell:
        raise ValueError(
            f"{cell[:40]!r} is a time of day. Give the time since the start, as in 1.5 s"
        )
    plain = numbers.plain(cell)
    if not unit and re.fullmatch(r"[0-9.]*[1-9][0-9.]*", plain):
        raise ValueError(
            f"{cell[:40]!r} needs a unit: in the heading, as in `time (s)`, or in the cell"
        )
    return parse_duration(plain[:80], bare_unit=unit)


def _value(numbers: Numbers, basic: BasicType, cell: str) -> Value:
    if not _is_numeric(basic):
        return basic.coerce(cell)
    if isinstance(basic, EnumType) and any(cell == name for _, name in basic.literals):
        return cell
    plain = numbers.plain(cell)
    if isinstance(basic, BooleanType):  # a column with gaps comes out of pandas as 1.0 and 0.0
        plain = _TRUTHS.get(plain.lower()) or re.sub(r"^([01])\.0*$", r"\1", plain)
    return basic.coerce(plain)

"""A timeline entry whose steps are the rows of a table."""

import re
from collections.abc import Callable
from functools import lru_cache

from goose.basic_types import BasicType, BooleanType, EnumType, FloatType, IntegerType
from goose.values import Value
from goosesim.errors import InputError, Place
from goosesim.format.keys.timeline import ActionSpec
from goosesim.format.spreadsheet.numbers import MARKS, number_reader
from goosesim.format.spreadsheet.table import Table, read_table
from goosesim.format.yaml_tree.tree import Path, value_at
from goosesim.model.model import Action
from goosesim.model.timeline_and_expect import settable
from goosesim.model.wiring_state import Draft
from plant.units import LONGEST, parse_duration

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
    cells = [row[column] for _, row in table.rows for column in numeric]
    plain = number_reader(cells, table.delimiter, MARKS.get(spec.decimal or ""))
    read_time, delay = _time_reader(plain, _unit(table.headings[0])), spec.at or 0
    columns = [(ref, _value_reader(plain, basic)) for ref, basic in zip(refs, types, strict=True)]
    actions = []
    for line, (time, *row) in table.rows:
        place, heading, values = table.place(line), table.headings[0] or "time", {}
        try:
            at = delay + read_time(time)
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
    return isinstance(basic, IntegerType | FloatType)


def _unit(heading: str) -> str:
    """As in `time (s)`, `t [ms]`, `time_us` or `t/s`. Empty if the heading has none."""
    # Not from the likes of `h:mm:ss` or `1/100 s`, which only end in a unit.
    found = re.fullmatch(r"[^0-9:]*?(?:^|[\s_/(\[,-])([^\W\d_]+)\.?\s*[)\]]?", heading)
    word = found[1].lower() if found else ""
    return next((unit for unit, words in _UNITS.items() if re.fullmatch(words, word)), "")


def _time_reader(plain: Callable[[str], str], unit: str) -> Callable[[str], int]:
    size = parse_duration(f"1 {unit}") if unit else 0

    def read(cell: str) -> int:
        number = plain(cell)[:80]
        whole, _, fraction = number.partition(".")
        if not (number.isascii() and (whole + fraction).isdecimal()):
            return _spelt_time(number, unit)
        if not unit and int(whole + fraction):
            advice = "in the heading, as in `time (s)`, or in the cell"
            raise ValueError(f"{cell[:40]!r} needs a unit: {advice}")
        ns, rest = divmod(int(whole + fraction) * size, 10 ** len(fraction))
        return parse_duration(number, bare_unit=unit) if rest or ns > LONGEST else ns

    return read


def _spelt_time(cell: str, unit: str) -> int:
    if not cell:
        raise ValueError("the row has values, but no time")
    if ":" in cell:
        raise ValueError(f"{cell!r} is a time of day. Give the time since the start, as in 1.5 s")
    return parse_duration(cell, bare_unit=unit)


def _value_reader(plain: Callable[[str], str], basic: BasicType) -> Callable[[str], Value]:
    names = {name for _, name in basic.literals} if isinstance(basic, EnumType) else set()

    def read_number(cell: str) -> Value:
        return cell if cell in names else basic.coerce(plain(cell))

    def read_truth(cell: str) -> Value:
        # A column with gaps comes out of pandas as 1.0 and 0.0.
        return basic.coerce(_TRUTHS.get(cell.lower()) or re.sub(r"^([01])[.,]0*$", r"\1", cell))

    read = read_number if _is_numeric(basic) else basic.coerce
    return lru_cache(1024)(read_truth if isinstance(basic, BooleanType) else read)

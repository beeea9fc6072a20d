"""A result's tables, for pandas and notebooks. They are made from its JSON, so the two agree."""

from collections.abc import Iterator, Mapping
from typing import Any

from goosesim.errors import InputError, suggest
from goosesim.wording import counted, printable, show_time

Row = dict[str, Any]

_FIGURES = ("min", "median", "p99", "max")
_DISTRIBUTIONS = {"transfer_ns": _FIGURES, "response_ns": ("count", *_FIGURES)}
_MOST_ROWS = 12
_LONGEST_CELL = 120
_PROSE, _WIDE = ("name", "detail", "message"), ' style="min-width:14em"'


class Tabular:
    """What every result can do."""

    @property
    def passed(self) -> bool:
        raise NotImplementedError

    def to_json(self) -> dict[str, Any]:
        """What the command's `--json` writes."""
        raise NotImplementedError

    def tables(self) -> dict[str, list[Row]]:
        """Each list of records in the JSON. One inside another names its parent in each row."""
        tables: dict[str, list[Row]] = {}
        for name, records in self.to_json().items():
            if _are_records(records):
                tables[name] = [_flat(record) for record in records]
        for parent, rows in list(tables.items()):
            inner = dict.fromkeys(
                k for row in rows for k, v in row.items() if v and _are_records(v)
            )
            for name in inner:
                children = [
                    self._labels(row) | _flat(child) for row in rows for child in row.pop(name, ())
                ]
                tables[f"{parent}.{name}" if name in tables else name] = children
        return tables

    def table(self, name: str) -> list[Row]:
        """Rows as `pandas.DataFrame` takes them. Raises InputError if there is no such table."""
        tables = self.tables()
        if name not in tables:
            raise InputError(f"there is no table {name!r}{suggest(name, tables)}")
        return tables[name]

    def _labels(self, row: Row) -> Row:
        """What tells a row from the others, for the tables inside it."""
        return dict([next(iter(row.items()))])

    def _repr_html_(self) -> str:
        document, tables = self.to_json(), self.tables()
        outcome = "Passed" if self.passed else "Not passed"
        outcome += ", but interrupted" if document.get("interrupted") else ""
        colour = "#1a7f37" if self.passed else "#cf222e"
        title = _text(document.get("name", type(self).__name__))
        parts = [f'<p><b>{title}</b>: <b style="color:{colour}">{outcome}</b></p>']
        facts = {k: v for k, v in document.items() if type(v) is int}
        parts.append(
            f"<p>{', '.join(f'{_heading(k)} {_cell(k, v)}' for k, v in facts.items())}</p>"
        )
        for name in ("assumptions", "notes"):
            parts += (f"<p><small>{_text(line)}</small></p>" for line in document.get(name, ()))
        for name in sorted(tables, key=lambda name: name not in ("expectations", "findings")):
            parts += _html_table(name, tables[name])
        # Jupyter would set what lies between two dollar signs of a gocbRef as mathematics.
        return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'


def _are_records(value: object) -> bool:
    return isinstance(value, list | tuple) and all(isinstance(item, dict) for item in value)


def _flat(record: Mapping[str, Any]) -> Row:
    """A distribution becomes columns, such as `response_max_ns`."""
    row: Row = {}
    for key, value in record.items():
        if key in _DISTRIBUTIONS and not isinstance(value, int):
            for figure in _DISTRIBUTIONS[key]:
                column = f"{key.removesuffix('_ns')}_{figure}{'' if figure == 'count' else '_ns'}"
                row[column] = value and value[figure]
        else:
            row[key] = str(value) if isinstance(value, str) else value
    return row


def _html_table(name: str, rows: list[Row]) -> Iterator[str]:
    if not rows:
        return
    failed_first = sorted(rows, key=lambda row: not _has_failed(row))[:_MOST_ROWS]
    blank: tuple[object, ...] = (None, "", [], {}, ())
    keys = dict.fromkeys(k for row in failed_first for k, v in row.items() if v not in blank)
    is_open = name in ("expectations", "findings", "checks", "changes")
    summary = f"<code>{_text(name)}</code>: {counted(len(rows), 'row')}"
    summary += f", of which {_MOST_ROWS} are shown" * (len(rows) > _MOST_ROWS)
    yield f"<details{' open' * is_open}><summary>{summary}</summary><table><thead><tr>"
    yield from (f"<th{_WIDE * (key in _PROSE)}>{_heading(key)}</th>" for key in keys)
    yield "</tr></thead><tbody>"
    for row in failed_first:
        style = ' style="color:#cf222e"' * _has_failed(row)
        yield f"<tr{style}>{''.join(f'<td>{_cell(key, row.get(key))}</td>' for key in keys)}</tr>"
    yield "</tbody></table></details>"


def _has_failed(row: Row) -> bool:
    is_unproved = row.get("verdict", "holds") != "holds"
    is_error = row.get("severity") == "error"
    return is_unproved or is_error or row.get("passed") is False or bool(row.get("failed"))


def _heading(key: str) -> str:
    return _text("time" if key == "t_ns" else key.removesuffix("_ns").replace("_", " "))


def _cell(key: str, value: object) -> str:
    if key.endswith("_ns") and isinstance(value, int | float):
        return show_time(value).replace(" ", "&nbsp;")
    shown = _in_words(value)
    return _text(shown if len(shown) <= _LONGEST_CELL else f"{shown[:_LONGEST_CELL]}...")


def _in_words(value: object) -> str:
    match value:
        case dict():
            return ", ".join(f"{key} = {_in_words(item)}" for key, item in value.items())
        case list() | tuple():
            return ", ".join(map(_in_words, value[:_LONGEST_CELL]))
        case bool():
            return str(value).lower()
        case float():
            return f"{value:.6g}"
    return "" if value is None else str(value)


def _text(text: object) -> str:
    from html import escape

    return escape(printable(text))

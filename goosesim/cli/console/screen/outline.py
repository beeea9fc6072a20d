"""The station as a tree of rows, and which of them are in view."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Literal

from goosesim.cli.console.directory import Directory, quality_of

Kind = Literal["ied", "stream", "group", "signal"]
_OPEN_FROM_THE_START = 24  # rows, at most


@dataclass(slots=True, eq=False)
class Row:
    kind: Kind
    name: str  # as commands take it. A group has none
    label: str
    parent: "Row | None" = None
    children: Sequence["Row"] = field(default=())
    is_open: bool = False
    is_column: bool = False  # a `q`, which is shown beside the value that it judges

    @property
    def depth(self) -> int:
        return 1 + self.parent.depth if self.parent else 0


class Outline:
    def __init__(self, directory: Directory) -> None:
        self._directory, self._station = directory, directory.station
        self.pattern = ""
        self._found: set[str] | None = None
        self._folded: set[Row] = set()  # a search opens all but these
        uncarried: dict[str | None, list[str]] = defaultdict(list)
        for ref, signal in self._station.signals.items():
            if not signal.streams:
                uncarried[signal.ied].append(ref)
        self.roots = [self._ied(ied, uncarried[ied]) for ied in self._station.ieds]
        if plant := uncarried[None]:
            self.roots.append(self._filled(Row("group", "", "plant"), plant, "plant/"))
        self._open_if_small()
        self.rows = self._in_view()

    def search(self, pattern: str) -> None:
        self.pattern, self._folded = pattern, set()
        self._found = set(self._directory.matching(pattern)) if pattern else None
        self.rows = self._in_view()

    def is_open(self, row: Row) -> bool:
        return row.is_open if self._found is None else row not in self._folded

    def fold(self, row: Row, is_open: bool) -> None:
        if self._found is None:
            row.is_open = is_open
        elif is_open:
            self._folded.discard(row)
        else:
            self._folded.add(row)
        self.rows = self._in_view()

    def reveal(self, row: Row) -> int:
        """Ends any search, and opens the way to it. Returns its place."""
        row.is_column, above = False, row.parent
        while above:
            above.is_open, above = True, above.parent
        self.search("")
        return self.rows.index(row)

    def named(self, name: str) -> Row | None:
        return next((row for row in _walk(self.roots) if name and row.name == name), None)

    def longest_label(self) -> int:
        return max((len(row.label) for row in _walk(self.roots)), default=0)

    def _ied(self, ied: str, uncarried: list[str]) -> Row:
        devices = [mod.partition("/")[0] for mod in self._directory.mods_of[ied]]
        prefix = f"{devices[0]}/" if len(devices) == 1 else ied
        row, children = Row("ied", ied, ied), []
        for name in self._directory.streams_of[ied]:
            stream = Row("stream", name, name.removeprefix(prefix).replace("LLN0$GO$", ""), row)
            children.append(self._filled(stream, self._station.streams[name].signals, prefix))
        supervision = [ref for ref in uncarried if "/LGOS" in ref]
        others = [ref for ref in uncarried if "/LGOS" not in ref]
        for label, refs in (("not published", others), ("subscriptions", supervision)):
            if refs:
                children.append(self._filled(Row("group", "", label, row), refs, prefix))
        row.children = children
        return row

    def _filled(self, row: Row, refs: Sequence[str], prefix: str) -> Row:
        present = set(refs)
        columns = {quality_of(ref, present) for ref in refs}
        row.children = [
            Row("signal", ref, ref.removeprefix(prefix), row, is_column=ref in columns)
            for ref in refs
        ]
        return row

    def _open_if_small(self) -> None:
        streams = [row for root in self.roots for row in root.children if row.kind == "stream"]
        size = sum(1 + len(row.children) for row in (*self.roots, *streams))
        for row in (*self.roots, *streams):
            row.is_open = size <= _OPEN_FROM_THE_START

    def _in_view(self) -> list[Row]:
        return self._unfolded(self.roots) if self._found is None else self._hits(self.roots)

    def _unfolded(self, rows: Iterable[Row]) -> list[Row]:
        shown = []
        for row in rows:
            if not row.is_column:
                shown += [row, *self._unfolded(row.children)] if row.is_open else [row]
        return shown

    def _hits(self, rows: Sequence[Row]) -> list[Row]:
        found = self._found or ()
        if rows and rows[0].kind == "signal":
            hits = [row for row in rows if row.name in found]
            return [row for row in hits if not row.is_column] or hits
        shown = []
        for row in rows:
            below = self._hits(row.children)
            if row.name in found and not below:
                below = self._unfolded(row.children)
            if below or row.name in found:
                shown += [row] if row in self._folded else [row, *below]
        return shown


def _walk(rows: Iterable[Row]) -> Iterator[Row]:
    for row in rows:
        yield row
        if row.children:
            yield from _walk(row.children)

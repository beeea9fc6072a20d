"""A capture's changes as CSV: a row for each signal that changes, in the order of the frames."""

from collections.abc import Mapping

from goose.data import read_timestamp
from goose.values import Value, format_instant, plain
from goosesim.engines.inspection.counters import Change
from goosesim.engines.inspection.result import Sighting
from goosesim.outputs.spreadsheet import CsvWriter
from goosesim.wording import show_value

COLUMNS = (
    *("time", "seconds", "frame", "signal", "value", "previous", "description"),
    *("kind", "stream", "st_num", "sq_num", "t", "source", "simulated"),
)
_YEAR_10000 = 253_402_300_800 * 10**9


class SequenceOfEvents:
    def __init__(self, writer: CsvWriter, descriptions: Mapping[str, str]) -> None:
        self._add, self._descriptions = writer.add, descriptions
        self._before: dict[tuple[str, str, bool], Mapping[str, Value]] = {}

    def __call__(self, seen: Sighting) -> None:
        if seen.changed is None or seen.values is None:
            return
        key = seen.gocb_ref, seen.source, seen.simulation
        before, self._before[key] = self._before.get(key, {}), seen.values
        kind = seen.change if before else Change.FIRST
        when = _instant(seen.start_ns + seen.t_ns), seen.t_ns / 1e9, seen.frame
        t = _instant(read_timestamp(seen.t, 0, 8).ns)
        frame = seen.gocb_ref, seen.st_num, seen.sq_num, t, seen.source, _cell(seen.simulation)
        for name, value in seen.changed.items():
            signal = f"{seen.gocb_ref} {name}" if name.startswith("#") else name
            values = _cell(value), _cell(before[name]) if name in before else None
            self._add((*when, signal, *values, self._descriptions.get(name), kind, *frame))


def _instant(ns: int) -> str | None:
    """With all nine digits, so that the column sorts as text."""
    if not 0 <= ns < _YEAR_10000:
        return None
    return f"{format_instant(ns)[:19]}.{ns % 10**9:09d}Z"


def _cell(value: Value) -> object:
    if isinstance(value, bool):
        return show_value(value)
    if isinstance(value, int) and abs(value) >= 10**15:
        return str(value)  # a spreadsheet would round it
    return value if isinstance(value, float) else plain(value)

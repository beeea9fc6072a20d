"""`Scenario.check`."""

from typing import TYPE_CHECKING

from goosesim import collector
from goosesim.api.source import Source
from goosesim.findings import Finding
from goosesim.outputs import Format, Outputs, Target, write_json

if TYPE_CHECKING:
    from goosesim.engines.checking.result import Survey


def check(self: Source, *, json: Target | None = None, csv: Target | None = None) -> "Survey":
    """Lists the streams and the subscriptions, and what is wrong or odd in their engineering.

    `csv` takes the signal list: a row for each signal of a stream, and each input that takes it.
    It has `passed` if no finding is an error. Raises InputError if there is nothing to list.
    """
    with collector.paused(lasting=True):
        from goosesim.engines.checking.result import load_faulty, survey

        errors: list[Finding] = []
        if self._loaded:
            system, files = self._loaded
        else:
            system, files, errors = load_faulty(self._origin, self._nodes, self._settings)
    result = survey(system, errors)
    with Outputs(files) as outputs:
        if json:
            write_json(outputs.open(json, Format.JSON), result.to_json())
        if csv:
            from goosesim.engines.checking.signal_list import SignalRow, signal_rows
            from goosesim.outputs.spreadsheet import write_csv

            write_csv(outputs.open(csv, Format.CSV), SignalRow._fields, signal_rows(system))
    return result

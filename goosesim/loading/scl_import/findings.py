"""The findings about one SCL file."""

from collections.abc import Iterable
from itertools import islice

from goosesim.errors import Place, suggest
from goosesim.findings import Finding, Severity

_MOST_HINTS = 200  # the search for a near name is slow, and a broken file needs thousands


class Notes:
    def __init__(self, file: str, findings: list[Finding]) -> None:
        self.file = file
        self._findings = findings
        self._said: set[str] = set()
        self._hints = 0

    def place(self, line: int) -> Place:
        return Place(self.file, line or None)

    def error(self, kind: str, message: str, line: int) -> None:
        """The station as described cannot work."""
        self._add(Severity.ERROR, kind, message, line)

    def warn(self, kind: str, message: str, line: int) -> None:
        self._add(Severity.WARNING, kind, message, line)

    def inform(self, kind: str, message: str, line: int) -> None:
        self._add(Severity.INFO, kind, message, line)

    def hint(self, name: str, known: Iterable[str]) -> str:
        """Words to end a message with, if a known name is near."""
        self._hints += 1
        hint = suggest(name, islice(known, 2000)) if name and self._hints <= _MOST_HINTS else ""
        return hint if hint.endswith("?") else ""

    def _add(self, severity: Severity, kind: str, message: str, line: int) -> None:
        if message not in self._said:
            self._said.add(message)
            self._findings.append(Finding(severity, kind, message, self.place(line)))

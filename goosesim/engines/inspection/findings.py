"""A capture's findings. All are counted, but only so many are kept, so memory stays flat."""

from collections import Counter
from dataclasses import dataclass
from typing import Any

from goosesim.findings import Finding, Severity

MOST_OF_A_KIND = 1000  # and beyond them, each stream's first


@dataclass(frozen=True, kw_only=True)
class CaptureFinding(Finding):
    frame: int | None  # Wireshark's number, or None if it is about no one frame
    gocb_ref: str | None

    def to_json(self) -> dict[str, Any]:
        return {**super().to_json(), "frame": self.frame, "gocb_ref": self.gocb_ref}


class Notes:
    def __init__(self) -> None:
        self.counts: Counter[tuple[Severity, str]] = Counter()
        self._kept: dict[int, CaptureFinding] = {}
        self._streams: set[tuple[Severity, str, str | None]] = set()

    def add(
        self, severity: Severity, kind: str, frame: int | None, stream: str | None, text: str
    ) -> CaptureFinding:
        message = text if stream is None else f"{stream}: {text}"
        finding = CaptureFinding(severity, kind, message, frame=frame, gocb_ref=stream)
        self.counts[severity, kind] += 1
        is_first = (severity, kind, stream) not in self._streams
        if is_first or self.counts[severity, kind] <= MOST_OF_A_KIND:
            self._streams.add((severity, kind, stream))
            self._kept[id(finding)] = finding
        return finding

    def withdraw(self, finding: CaptureFinding) -> None:
        """For one that a later frame explains."""
        self._kept.pop(id(finding), None)
        self.counts[finding.severity, finding.kind] -= 1

    def findings(self) -> tuple[CaptureFinding, ...]:
        """In the order of their frames."""
        return tuple(sorted(self._kept.values(), key=lambda f: (f.frame is None, f.frame)))


def show_span(ns: int) -> str:
    """With enough digits to show that a frame was late by a microsecond."""
    number, unit = (f"{ns / 1e9:,.3f}", "s") if ns >= 10**10 else (f"{ns / 1e6:,.3f}", "ms")
    return f"{number.rstrip('0').rstrip('.')} {unit}"

"""A capture's findings. All are counted, but only so many are kept, so memory stays flat."""

from collections import Counter
from dataclasses import dataclass
from typing import Any

from goosesim.engines.inspection.blind_spots import BlindSpots
from goosesim.findings import Finding, Severity

MOST_OF_A_KIND = 1000  # and beyond them, each stream's first


class RoutedName(str):
    """The gocbRef of a routed stream. A device may send the same block at layer 2 too."""

    __slots__ = ()


def stream_label(gocb_ref: str, is_routed: bool) -> str:
    return f"{gocb_ref} (routed)" if is_routed else gocb_ref


@dataclass(frozen=True, kw_only=True)
class CaptureFinding(Finding):
    frame: int | None  # Wireshark's number, or None if it is about no one frame
    gocb_ref: str | None
    routed: bool = False

    def to_json(self) -> dict[str, Any]:
        where = {"frame": self.frame, "gocb_ref": self.gocb_ref, "routed": self.routed}
        return super().to_json() | where


class Notes:
    def __init__(self) -> None:
        self.counts: Counter[tuple[Severity, str]] = Counter()
        self.blind = BlindSpots()
        self._kept: dict[int, CaptureFinding] = {}
        self._streams: set[tuple[Severity, str, str | None]] = set()

    def add(
        self,
        severity: Severity,
        kind: str,
        frame: int | None,
        stream: str | None,
        text: str,
        is_goose: bool = True,
    ) -> CaptureFinding:
        """`stream` is a gocbRef, or else an svID."""
        routed = isinstance(stream, RoutedName)
        label = None if stream is None else stream_label(stream, routed)
        message = text if label is None else f"{label}: {text}"
        gocb_ref = str(stream) if is_goose and stream is not None else None
        finding = CaptureFinding(
            severity, kind, message, frame=frame, gocb_ref=gocb_ref, routed=routed
        )
        self.counts[severity, kind] += 1
        is_first = (severity, kind, label) not in self._streams
        if is_first or self.counts[severity, kind] <= MOST_OF_A_KIND:
            self._streams.add((severity, kind, label))
            self._kept[id(finding)] = finding
        return finding

    def copy(self) -> "Notes":
        """For what is true only if the capture ends here."""
        other = Notes()
        other.counts, other._kept = self.counts.copy(), self._kept.copy()
        other._streams, other.blind = self._streams.copy(), self.blind
        return other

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

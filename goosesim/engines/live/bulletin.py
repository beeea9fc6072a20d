"""Telling each finding and verdict of an analysis once, soon after it has arisen."""

import time
from collections import Counter
from typing import TYPE_CHECKING

from goose.clock import MILLISECOND, SECOND
from goosesim.engines.inspection.analyser import Analyser
from goosesim.engines.inspection.events import OnEvent
from goosesim.engines.inspection.findings import CaptureFinding, Notes
from goosesim.findings import Severity

if TYPE_CHECKING:
    from goosesim.model.model import System

_LEAST_PAUSE = 200 * MILLISECOND
_LEISURE = 10  # a pause is so many times as long as the last look took


class Bulletin:
    def __init__(self, analyser: Analyser, system: "System | None", tell: OnEvent) -> None:
        self._analyser, self._streams, self._tell = analyser, system.streams if system else {}, tell
        # Not by its text, whose counts and times grow.
        self._findings: Counter[tuple[object, ...]] = Counter()
        self._verdicts: set[tuple[str, bool, bool]] = set()
        self._crowded: set[tuple[Severity, str]] = set()
        self._due = 0

    def look(self, now: int) -> None:
        """Unless it is too soon after the last time."""
        if now >= self._due:
            began = time.thread_time_ns()
            self._tell_findings(self._analyser.notes_so_far(), now)
            self._tell_verdicts(now)
            self._due = now + max(_LEAST_PAUSE, _LEISURE * (time.thread_time_ns() - began))

    def _tell_findings(self, notes: Notes, now: int) -> None:
        told, self._findings = self._findings, Counter()
        listed: Counter[tuple[Severity, str]] = Counter()
        for finding in notes.findings():
            listed[finding.severity, finding.kind] += 1
            if not self._is_early(finding, now):
                key = finding.severity, finding.kind, finding.frame, finding.gocb_ref
                self._findings[key] += 1
                if self._findings[key] > told[key]:
                    self._tell({"t_ns": now, "kind": "finding", "finding": finding.to_json()})
        for severity, kind in (notes.counts - listed).keys() - self._crowded:
            self._crowded.add((severity, kind))
            text = "there are so many that the rest are only counted"
            last = CaptureFinding(severity, kind, text, frame=None, gocb_ref=None)
            self._tell({"t_ns": now, "kind": "finding", "finding": last.to_json()})

    def _is_early(self, finding: CaptureFinding, now: int) -> bool:
        """A stream is not called missing before a subscriber would have given it up."""
        if finding.kind != "missing_stream":
            return False
        curve = self._streams[finding.gocb_ref or ""].block.curve
        return now < max(curve.time_allowed_to_live(len(curve.gaps)) * MILLISECOND, SECOND)

    def _tell_verdicts(self, now: int) -> None:
        for verdict in self._analyser.verdicts_so_far():
            is_final = verdict.t_ns is not None
            key = verdict.name, verdict.passed, is_final
            if (is_final or (verdict.passed and verdict.exercised)) and key not in self._verdicts:
                self._verdicts.add(key)
                said = {
                    "final": is_final,
                    "text": verdict.rounded_detail,
                    "verdict": verdict.to_json(),
                }
                self._tell({"t_ns": now, "kind": "verdict", **said})

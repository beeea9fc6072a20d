"""What is said once of a capture, however many frames it is true of."""

from collections import Counter

from goose.capture.links import Other
from goosesim.engines.inspection.findings import Notes
from goosesim.findings import Severity

MAX_PUBLISHERS = 10_000
MAX_SAMPLED_STREAMS = 1000

_REMARKS: dict[Other | str, tuple[Severity, str, str]] = {
    Other.UNKNOWN_LINK: (
        Severity.WARNING,
        "unknown_link",
        "a link type that is neither Ethernet nor Linux cooked is not analysed",
    ),
    "snapped": (
        Severity.WARNING,
        "snap_length",
        "the capture's snap length cut frames short, so only what is left is analysed",
    ),
    "crowded": (
        Severity.WARNING,
        "too_many_streams",
        f"publishers past the limit of {MAX_PUBLISHERS:,} are not analysed",
    ),
    "crowded_samples": (
        Severity.WARNING,
        "too_many_streams",
        f"Sampled Values streams past the limit of {MAX_SAMPLED_STREAMS:,} are not analysed",
    ),
    "backwards": (Severity.INFO, "time_backwards", "the capture's clock steps back"),
    "untimed": (Severity.WARNING, "no_times", "the capture gives no time, so timing is not known"),
}


class Tallies:
    def __init__(self) -> None:
        self.counts: Counter[Other | str] = Counter()
        self._first_frames: dict[Other | str, int] = {}

    def add(self, what: Other | str, frame: int) -> None:
        self.counts[what] += 1
        self._first_frames.setdefault(what, frame)

    def note(self, notes: Notes) -> None:
        for what, (severity, kind, text) in _REMARKS.items():
            if count := self.counts[what]:
                amount = "this frame" if count == 1 else f"{count:,} frames, from this one"
                notes.add(severity, kind, self._first_frames[what], None, f"{text}: {amount}")

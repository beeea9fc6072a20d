"""Frames and states that a publisher's counters skipped. They may yet come, late."""

from collections import deque
from dataclasses import dataclass, field

from goose.sequence import distance
from goosesim.engines.inspection.findings import CaptureFinding, Notes
from goosesim.findings import Severity

_MOST_OPEN = 32
_MOST_LATE = 1024  # in one gap


@dataclass(slots=True)
class Gap:
    """`count` counters from `first`: sqNums of the state `st_num`, or stNums if that is None."""

    st_num: int | None
    first: int
    count: int
    frame: int  # the one after it
    time: int
    text: str
    is_ours: bool = False  # the listener was missing frames then
    late: set[int] = field(default_factory=set)

    def lacks(self, counter: int) -> bool:
        return 0 <= distance(self.first, counter) < self.count and counter not in self.late


class Gaps:
    def __init__(self, notes: Notes, stream: str) -> None:
        self.counts_from_zero = False  # some devices give a state's first frame sqNum 1
        self._notes, self._stream = notes, stream
        self._open: deque[Gap] = deque()
        self._overruns: dict[int, tuple[CaptureFinding, int]] = {}

    def open(self, gap: Gap) -> None:
        self._open.append(gap)
        if len(self._open) > _MOST_OPEN:
            self._close(self._open.popleft())

    def blame(self, overrun: CaptureFinding, deadline: int) -> None:
        """An overrun at a gap's frame is withdrawn if a frame of the gap proves to be in time."""
        if self._open and self._open[-1].frame == overrun.frame:
            self._overruns[self._open[-1].frame] = overrun, deadline

    def awaits(self, st_num: int, sq_num: int) -> bool:
        return any(gap.st_num == st_num and gap.lacks(sq_num) for gap in self._open)

    def fill(self, st_num: int | None, counter: int, time: int) -> Gap | None:
        """The gap that a late frame or state belongs in, if there is one."""
        for gap in reversed(self._open):
            if gap.st_num == st_num and gap.lacks(counter):
                if len(gap.late) < _MOST_LATE:
                    gap.late.add(counter)
                if gap.frame in self._overruns and time <= self._overruns[gap.frame][1]:
                    self._notes.withdraw(self._overruns.pop(gap.frame)[0])
                return gap
        return None

    def close_all(self) -> None:
        while self._open:
            self._close(self._open.popleft())

    def note_open(self, notes: Notes) -> None:
        for gap in self._open:
            self._note(gap, notes)

    def _close(self, gap: Gap) -> None:
        self._overruns.pop(gap.frame, None)
        self._note(gap, self._notes)

    def _note(self, gap: Gap, notes: Notes) -> None:
        missing = gap.count - len(gap.late)
        if gap.st_num is not None and gap.first == 0 and not self.counts_from_zero:
            missing -= 1
        if missing > 0 and not gap.is_ours:
            kind, noun = ("st_num_gap", "state") if gap.st_num is None else ("sq_num_gap", "frame")
            amount = f"1 {noun} is" if missing == 1 else f"{missing:,} {noun}s are"
            text = f"{gap.text}, so {amount} missing"
            notes.add(Severity.WARNING, kind, gap.frame, self._stream, text)

"""Sending frames when they are due, and keeping count."""

import time
from collections import Counter, deque
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from bus.interface import Interface, InterfaceError
from goose.capture.reader import CaptureError
from goose.clock import MILLISECOND, SECOND
from goosesim.engines.live.pacing import TICK, TOO_LATE, RealTime, add_lateness
from goosesim.engines.live.replay.plan import ReplayPlan
from goosesim.engines.live.replay.selection import Chosen
from goosesim.engines.simulation.transfer_times import TransferTimes
from goosesim.findings import Finding, Severity
from goosesim.tables import Tabular
from goosesim.wording import counted, show_time

_READ_AHEAD = 2048  # frames, so that a burst need not wait for the disk
_NO_TIME_TO_READ = MILLISECOND // 2


@dataclass(frozen=True, kw_only=True)
class Replay(ReplayPlan, Tabular):
    """Of its `frames`, how many left and how late."""

    start_ns: int | None  # when the first was due, since 1970
    sent: int
    unsent: int  # the interface refused them
    lateness: TransferTimes
    interrupted: bool
    failure: str | None  # what cut it short

    @property
    def passed(self) -> bool:
        """Whether every frame that was to be sent has left."""
        has_errors = any(finding.severity is Severity.ERROR for finding in self.findings)
        return self.sent == self.frames and not (has_errors or self.interrupted)

    def to_json(self) -> dict[str, Any]:
        fields = {key: value for key, value in super().to_json().items() if key != "lateness"}
        return {"passed": self.passed, **fields, "lateness_ns": self.lateness.to_json()}


class Sender:
    def __init__(self, interface: Interface, plan: ReplayPlan) -> None:
        self.sent = 0
        self._interface, self._plan = interface, plan
        self._lateness, self._too_late = TransferTimes(), 0
        self._unsent: Counter[str] = Counter()  # by cause
        self._first_unsent: dict[str, int] = {}
        self._start_ns: int | None = None
        self._had_no_link = False
        self._failure: str | None = None

    def send(self, timetable: Iterator[tuple[int, Chosen] | None]) -> Iterator[int]:
        """Yields the time about ten times a second, and first before it sends. It may be left."""
        try:
            yield from self._keep_time(timetable)
        except (InterfaceError, CaptureError) as error:
            self._failure = str(error)
        except OSError as error:
            self._failure = f"{self._plan.capture} cannot be read: {error.strerror}"

    def result(self, is_stopped: bool) -> Replay:
        plan, unsent = self._plan, self._unsent.total()
        failure, is_whole = self._failure, self.sent + unsent == plan.frames
        if not (is_whole or is_stopped or failure):
            failure = f"{plan.capture} changed while it was being sent"
        return Replay(
            **vars(replace(plan, findings=(*plan.findings, *self._troubles()))),
            start_ns=self._start_ns,
            sent=self.sent,
            unsent=unsent,
            lateness=self._lateness,
            interrupted=failure is not None or (is_stopped and not (is_whole and self.sent)),
            failure=failure,
        )

    def _keep_time(self, timetable: Iterator[tuple[int, Chosen] | None]) -> Iterator[int]:
        ready: deque[tuple[int, Chosen]] = deque()

        def read_on() -> bool:
            """False at the end."""
            for entry in timetable:
                ready.extend([entry] if entry else ())
                return True
            return False

        has_more, steps = True, 0
        while has_more and len(ready) < _READ_AHEAD:
            has_more, steps = read_on(), steps + 1
            if not steps % _READ_AHEAD:
                yield 0
        yield 0
        self._look_at_link()
        real, tick = RealTime(lead=MILLISECOND), TICK
        self._start_ns = real.start_ns
        while ready or has_more:
            now = real.now()
            spare = ready[0][0] - now if ready else TICK
            if now >= tick and (spare > _NO_TIME_TO_READ or now >= tick + TICK):
                self._look_at_link()
                yield now
                tick = now + TICK
            elif spare <= 0:
                self._transmit(ready.popleft()[1], -spare)
            elif has_more and len(ready) < _READ_AHEAD and spare > _NO_TIME_TO_READ:
                has_more = read_on()
            else:
                time.sleep(min(spare, TICK) / SECOND)
        self._look_at_link()

    def _transmit(self, chosen: Chosen, late: int) -> None:
        if cause := self._interface.send(chosen.frame):
            self._unsent[cause] += 1
            self._first_unsent.setdefault(cause, chosen.number)
        else:
            self.sent += 1
            self._too_late += late > TOO_LATE
            add_lateness(self._lateness, late)

    def _look_at_link(self) -> None:
        self._had_no_link |= not self._interface.has_link()

    def _troubles(self) -> Iterator[Finding]:
        for cause, count in self._unsent.items():
            which = f"{counted(count, 'frame')}, from frame {self._first_unsent[cause]},"
            yield Finding(Severity.ERROR, "unsent", f"{which} could not be sent: {cause}")
        if self._had_no_link:
            text = f"{self._interface.name} had no link for a time, so frames may have gone nowhere"
            yield Finding(Severity.ERROR, "no_link", text)
        if self._too_late:
            late = f"{counted(self._too_late, 'frame')} left more than {show_time(TOO_LATE)} late"
            yield Finding(Severity.WARNING, "overload", f"{late}, so not all gaps were as recorded")

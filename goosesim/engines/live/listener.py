"""Giving the analyser what an interface hears, and telling it when frames may have been missed."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from bus.interface import Interface, InterfaceError
from goose.capture import reader
from goose.capture.links import ETHERNET
from goose.clock import MILLISECOND, SECOND
from goosesim.engines.inspection.analyser import Analyser
from goosesim.engines.inspection.findings import Notes
from goosesim.engines.inspection.result import Inspection
from goosesim.engines.live.pacing import TICK, RealTime
from goosesim.findings import Finding, Severity
from goosesim.wording import counted, show_time

_BATCH = 256  # frames, between two looks at the count of those dropped
_ON_ITS_WAY = 20 * MILLISECOND  # a frame has its time a little before it can be read
_NOTICEABLE_STEP = 20 * MILLISECOND
_LINK_DELAY = SECOND  # by which the system may tell late that a link has gone
_LAST_CHANCE = 5 * SECOND  # after the end, to read what is waiting


@dataclass(frozen=True, kw_only=True)
class LiveInspection(Inspection):
    """Its times count from when the listening began."""

    interface: str
    hears_sampled_values: bool
    overflows: int  # frames that came faster than they were read, and were lost
    failure: str | None  # what cut it short
    save_findings: tuple[Finding, ...] = ()  # what the saved scenario does not carry

    def to_json(self) -> dict[str, Any]:
        return super().to_json() | {"save_findings": [f.to_json() for f in self.save_findings]}


class Listener:
    """`writers` get each frame, with its time since 1970."""

    def __init__(
        self,
        interface: Interface,
        real: RealTime,
        analyser: Analyser,
        writers: Sequence[Callable[[int, bytes], None]],
    ) -> None:
        """`real` must have begun when the interface was opened."""
        self.frames = self.overflows = 0
        self.failure: str | None = None
        self._interface, self._real, self._analyser = interface, real, analyser
        self._writers, self._source = writers, reader.Interface(ETHERNET)
        self._heard = 0  # the time up to which all has been taken
        self._counted = self._linked = 0  # when drops and link were last looked at
        self._step = 0  # by which the wall clock has been set
        self._had_link = True
        self._first_drop: int | None = None
        self._first_unlinked: int | None = None
        analyser.wait_until(real.start_ns)
        analyser.remarks.append(self._note)

    def listen(self, until: int | None) -> Iterator[int]:
        """Yields the time about ten times a second; the caller may stop. Then `finish`."""
        now, tick = self._real.now, 0
        try:
            while until is None or now() < until:
                if now() >= tick:
                    tick = now() + TICK
                    self._look_at_link()
                    yield self._heard
                if self._take_batch(until):
                    self._interface.wait(max(min(tick, until or tick) - now(), 0) / SECOND)
        except InterfaceError as error:
            self.failure = str(error)

    def finish(self, until: int | None) -> None:
        """Takes the frames that are still waiting."""
        now = self._real.now
        end, give_up = min(now(), until or now()), now() + _LAST_CHANCE
        try:
            while not self.failure and self._heard < end and now() < give_up:
                if self._take_batch(end):
                    self._interface.wait(_ON_ITS_WAY / SECOND)
            self._look_at_link()
        except InterfaceError as error:
            self.failure = str(error)
        if self._heard < end and not self.failure:
            self.failure = f"this machine fell behind, and got only to {show_time(self._heard)}"

    def _take_batch(self, until: int | None) -> bool:
        """True if no more is waiting."""
        began, batch = self._real.now(), list[tuple[bytes, int | None]]()
        try:
            while len(batch) < _BATCH and (received := self._interface.receive()):
                batch.append(received)
        finally:
            # A drop is to be known before the frames that came after it are judged.
            self._count_drops(until)
            self._take(batch, until)
        if len(batch) < _BATCH:
            self._pass_time(began - _ON_ITS_WAY, until)
        return len(batch) < _BATCH

    def _take(self, batch: list[tuple[bytes, int | None]], until: int | None) -> None:
        real, take = self._real, self._analyser.take
        if abs((step := real.wall_clock_step()) - self._step) > _NOTICEABLE_STEP:
            self._step = step
        now, origin = real.now(), real.start_ns + self._step
        for frame, stamp in batch:
            time = now if stamp is None else min(max(stamp - origin, 0), now)
            if until is not None and time >= until:
                self._pass_time(until, until)
                continue
            self.frames += 1
            self._heard = max(self._heard, time)
            for write in self._writers:
                write(real.start_ns + time, frame)
            take((self.frames, real.start_ns + time, self._source, frame, 0))

    def _pass_time(self, time: int, until: int | None) -> None:
        self._heard = max(self._heard, min(time, until or time))
        self._analyser.wait_until(self._real.start_ns + self._heard)

    def _count_drops(self, until: int | None) -> None:
        since, self._counted = self._counted, self._real.now()
        is_over = until is not None and since - _ON_ITS_WAY >= until
        if not is_over and (total := self._interface.overflows()) > self.overflows:
            self.overflows = total
            self._first_drop = since if self._first_drop is None else self._first_drop
            self._analyser.blind.add(since - _ON_ITS_WAY, self._real.now())

    def _look_at_link(self) -> None:
        since, self._linked = self._linked, self._real.now()
        had_link, self._had_link = self._had_link, self._interface.has_link()
        if not (had_link and self._had_link):
            self._first_unlinked = since if self._first_unlinked is None else self._first_unlinked
            self._analyser.blind.add(since - _LINK_DELAY, self._real.now())

    def _note(self, notes: Notes) -> None:
        """They are errors, since nothing can vouch for a time that was not heard."""

        def add(severity: Severity, kind: str, text: str) -> None:
            notes.add(severity, kind, None, None, text)

        unknown = "What was sent meanwhile is not known, and no publisher is blamed for it"
        if self._first_drop is not None:
            lost = f"this machine dropped {counted(self.overflows, 'frame')} that it could not read"
            when = f"in time, the first after {self._first_drop / SECOND:.1f} s"
            add(Severity.ERROR, "overload", f"{lost} {when}. {unknown}")
        if self._first_unlinked is not None:
            name, when = self._interface.name, f"after {self._first_unlinked / SECOND:.1f} s"
            add(Severity.ERROR, "no_link", f"{name} had no link for a time, {when}. {unknown}")
        if self._step:
            text = f"the wall clock was set by {self._step / SECOND:+.3f} s"
            add(Severity.WARNING, "clock_step", f"{text}: times go on from the time before")
        if self.failure:
            add(Severity.ERROR, "cut_short", f"the listening ended early: {self.failure}")

"""A run in virtual time, in which the IEDs that are not simulated speak from a capture."""

from collections.abc import Callable, Generator, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from bus.vlan import VlanNetwork
from goose.clock import SECOND, Rank, Timer
from goosesim.engines.live.capture import Capture
from goosesim.engines.live.inbound import Inbound
from goosesim.engines.live.outbound import bus_delays
from goosesim.engines.live.partial_run import PartialRun
from goosesim.engines.live.recording import Recording
from goosesim.engines.live.scope import Scope
from goosesim.engines.simulation.observers import Observers
from goosesim.engines.simulation.result import Result
from goosesim.engines.simulation.status import StreamStatus
from goosesim.findings import Finding, Severity
from goosesim.wording import counted, show_time

_PASSED_ON = ("cut_off", "snap_length", "unknown_link", "time_backwards")
# Of a stream that is fed: the IEDs may have got something else on the day.
_DOUBTS = ("st_num_gap", "second_publisher")


@dataclass(frozen=True, kw_only=True)
class PlaybackResult(Result):
    """Its `expectations` are those that were judged."""

    capture: str
    ieds: tuple[str, ...]  # simulated
    start_ns: int  # instant 0 in UTC: the capture's first frame
    counts: Mapping[str, int]  # of frames
    statuses: tuple[StreamStatus, ...]

    @property
    def title(self) -> str:
        return f"{self.name}, on {self.capture}"

    def to_json(self) -> dict[str, Any]:
        said = {"name": self.capture, "ieds": list(self.ieds), "start_ns": self.start_ns}
        streams = [stream.to_json() for stream in self.statuses]
        return super().to_json() | {"capture": said | {**self.counts, "streams": streams}}


class Playback(PartialRun):
    """Instant 0 is the capture's first frame, and each frame arrives when it was captured."""

    def __init__(
        self,
        scope: Scope,
        recording: Recording,
        observe: Callable[[int], Observers],
        *,
        seed: int,
        changeable: bool,
    ) -> None:
        self._recording, start = recording, recording.inspection.start_ns
        self._start_ns = start if 0 <= start < 2**32 * SECOND else scope.system.spec.start
        observers = observe(self._start_ns)
        delays = bus_delays(scope.system)
        super().__init__(
            scope,
            observers,
            Observers(taps=observers.taps, sent=observers.sent, wire=observers.wire),
            network=lambda clock: VlanNetwork(clock, delays),
            seed=seed,
            start_ns=self._start_ns,
            flagged=False,
            changeable=changeable,
        )
        self._release_first_events()
        # What a simulated IED sent on the day is left out, as an echo is on a wire.
        capture = Capture(observers.wire)
        self._inbound = Inbound(self.simulation, self._watchers, capture, lambda *_: True)
        self._frames = recording.frames(scope.system.streams)
        self._timer = Timer(self.simulation.clock, Rank.DELIVERY, self._deliver)
        self._take_next()

    def advance(self, until: int) -> Generator[int, None, None]:
        return self.simulation.advance(until)

    def counts(self) -> dict[str, int]:
        inbound = self._inbound
        return {
            "sent": self.simulation.frames(),
            "received": inbound.received,
            "malformed": inbound.malformed,
            "foreign": inbound.foreign,
            "left_out": inbound.echoes,
        }

    def result(self, interrupted: bool = False) -> PlaybackResult:
        return PlaybackResult(
            **vars(self._judged(interrupted, self._findings())),
            capture=self._recording.inspection.name,
            ieds=self.scope.local,
            start_ns=self._start_ns,
            counts=self.counts(),
            statuses=tuple(map(self.status, self.scope.system.streams)),
        )

    def _deliver(self) -> None:
        self._inbound.take(self._frame, self.simulation.clock.now)
        self._take_next()

    def _take_next(self) -> None:
        time, self._frame = next(self._frames, (0, b""))
        if self._frame:
            self._timer.set(max(time, self.simulation.clock.now))

    def _findings(self) -> Iterator[Finding]:
        inspection, inbound = self._recording.inspection, self._inbound
        for found in inspection.findings:
            if found.kind in _PASSED_ON:
                yield Finding(found.severity, found.kind, f"frame {found.frame}: {found.message}")
            elif found.kind in _DOUBTS and found.gocb_ref in self._watchers and not found.routed:
                text = f"frame {found.frame}: {found.message}"
                yield Finding(Severity.WARNING, found.kind, text)
        for kind, text in self._troubles():
            yield Finding(Severity.WARNING, kind, text)
        if inbound.echoes:
            text = f"the simulated IEDs' own {counted(inbound.echoes, 'recorded frame')}"
            yield Finding(Severity.INFO, "frames_left_out", f"{text} gave way to the simulation's")

    def _troubles(self) -> Iterator[tuple[str, str]]:
        recording, inbound = self._recording, self._inbound
        routed = {s.gocb_ref.replace("$RG$", "$GO$") for s in recording.inspection.routed_streams}
        if inbound.malformed:
            frames = counted(inbound.malformed, "frame")
            yield "malformed", f"{frames} could not be read; first: {inbound.first_malformed}"
        for name, watcher in self._watchers.items():
            if watcher.refusal and (not watcher.client.heard or watcher.client.is_lost):
                yield "refused", f"{name} was refused: {watcher.refusal}"
            elif not watcher.frames:
                cause = "only routed, which is not fed" if name in routed else "not"
                yield "unheard", f"{name} is {cause} in the part of the capture that was run"
            elif watcher.unread:
                frames = counted(watcher.unread, "frame")
                yield "refused", f"{name} had {frames} refused; first: {watcher.first_unread}"
            if watcher.losses:
                times = counted(watcher.losses, "time")
                text = f"{name} was lost {times} in the capture itself, before any of `faults`"
                yield "lost", f"{text}. Expectations then read its last values"
        if self.simulation.clock.now > recording.vouches_until(self.scope):
            text = "the recorded IEDs fall silent, which they did not do"
            yield "capture_ended", f"the capture ends at {show_time(recording.length)}, so {text}"

"""One live run: the simulator's engine, with a real clock and a real wire."""

import math
import time
from collections.abc import Callable, Generator
from contextlib import suppress

from bus.interface import Interface, InterfaceError, Traffic
from goose.clock import MILLISECOND, SECOND, Paused, Rank
from goosesim.engines.live.capture import Capture
from goosesim.engines.live.connection import open_wire
from goosesim.engines.live.inbound import Inbound
from goosesim.engines.live.outbound import Outbound
from goosesim.engines.live.pacing import RealTime, pace
from goosesim.engines.live.partial_run import PartialRun
from goosesim.engines.live.result import LiveResult, Wire
from goosesim.engines.live.scope import Scope
from goosesim.engines.live.wire_warnings import Troubles
from goosesim.engines.simulation.observers import Observers
from goosesim.engines.simulation.result import Result
from goosesim.errors import InputError
from goosesim.findings import Finding, Severity
from goosesim.format.keys.faults import FaultSpec

_SPARE_ALARMS = 2000


def connect(scope: Scope, name: str) -> Interface:
    """Raises InputError."""
    groups = (stream.block.destination for stream in scope.system.streams.values())
    return open_wire(name, Traffic.GOOSE, groups)


class Emulator(PartialRun):
    """Making it sends nothing. `advance` it as far as you like, take the `result`, and `finish`.

    `observe` makes the observers, given the UTC time of instant 0. `until` is its set end, if any.
    """

    def __init__(
        self,
        scope: Scope,
        interface: Interface,
        observe: Callable[[int], Observers],
        *,
        seed: int,
        until: int | None,
        flagged: bool,
        changeable: bool = False,
    ) -> None:
        self.interface, self.until, self.flagged = interface, until, flagged
        self._is_open = False
        self._fell_behind_at: int | None = None
        self._waiting: list[tuple[bytes, int]] = []
        self._most_alarms = _SPARE_ALARMS
        system = scope.system
        # Instant 0 lies ahead by the time that setting up should take.
        size = len(system.attributes) + 10 * (len(system.streams) + len(system.subscriptions))
        self._real = real = RealTime(lead=50 * MILLISECOND + 15_000 * size)
        observers = observe(real.start_ns)
        self._capture = Capture(observers.wire)
        self._outbound = Outbound(
            scope, interface, real, self._capture, observers.sent, seed, flagged, changeable
        )
        super().__init__(
            scope,
            observers,
            Observers(taps=observers.taps),
            network=self._outbound.on,
            seed=seed,
            start_ns=real.start_ns,
            flagged=flagged,
            changeable=changeable,
        )
        self._inbound = Inbound(
            self.simulation, self._watchers, self._capture, self._outbound.is_echo
        )
        self.troubles = Troubles(interface, real, self._outbound, self._inbound, self._watchers)

    def open(self) -> None:
        """Waits for instant 0, and sends its frames, unless that has been done."""
        if not self._is_open:
            self._is_open = True
            self._release_first_events()
            time.sleep(max(-self._real.now(), 0) / SECOND)
            self._outbound.open(self.simulation.journal)

    def real_time(self) -> int:
        """Since instant 0. Between two advances, the run's own time falls behind it."""
        return self._real.now()

    def advance(self, until: int) -> Generator[int, None, None]:
        """Yields the real time about ten times a second. Raises InputError if the wire fails."""
        clock, take, rest = self.simulation.clock, self._inbound.take, self._capture.settle
        try:
            self.open()
            with suppress(Paused):
                for now in pace(
                    clock, self._real, self.interface, take, rest, until, self._waiting
                ):
                    if clock.alarms > self._most_alarms:
                        clock.forget_stale_alarms()
                        self._most_alarms = 2 * clock.alarms + _SPARE_ALARMS
                    yield now
                if clock.now + 1 < until:
                    self._fell_behind_at = clock.now
                elif clock.now < until:
                    with clock.pause(until, Rank.STOP):
                        while True:
                            clock.step()
        except InterfaceError as error:
            raise InputError(str(error)) from None

    def put_fault(self, number: int, fault: FaultSpec) -> None:
        """Gives the real receivers a fault that the simulated ones have been given."""
        self._outbound.gates.put(number, fault)

    def wire(self) -> Wire:
        scope, system = self.scope, self.scope.system
        sent = tuple(name for name in system.streams if name not in scope.remote)
        return Wire(
            interface=self.interface.name,
            simulation_flag=self.flagged,
            duration_ns=self.until,
            ieds=scope.local,
            sent=sent,
            always_flagged=tuple(name for name in sent if system.streams[name].block.simulation),
            expected={name: stream.ied for name, stream in scope.remote.items()},
            unjudged=tuple(system.expectations[index].name for index in scope.unjudged),
            findings=scope.notes,
        )

    def warnings(self) -> list[Finding]:
        return self.troubles.news()

    def counts(self) -> dict[str, int]:
        outbound, inbound = self._outbound, self._inbound
        return {
            "sent": outbound.sent,
            "unsent": outbound.unsent.total(),
            "received": inbound.received,
            "malformed": inbound.malformed,
            "foreign": inbound.foreign,
            "echoes": inbound.echoes,
            "overflows": self.interface.overflows(),
        }

    def result(self, interrupted: bool = False) -> LiveResult:
        findings = self.troubles.all()
        if (reached := self._fell_behind_at) is not None:
            message = f"the run fell behind real time, and got only to {reached / 1e9:.3f} s"
            findings.append(Finding(Severity.WARNING, "overload", message))
        return LiveResult(
            **vars(self._judged(interrupted, findings)),
            interface=self.interface.name,
            simulation_flag=self.flagged,
            ieds=self.scope.local,
            start_ns=self._real.start_ns,
            counts=self.counts(),
            lateness=self._outbound.lateness,
            statuses=tuple(map(self.status, self.scope.system.streams)),
        )

    def finish(self, result: Result) -> None:
        """Completes the capture and the report."""
        self._capture.settle(math.inf)
        super().finish(result)

"""One live run: the simulator's engine, with a real clock and a real wire."""

import math
import time
from collections import defaultdict
from collections.abc import Callable, Generator
from contextlib import suppress
from dataclasses import replace

from bus.interface import Interface, InterfaceError, NoSuchInterfaceError
from bus.sockets import open_interface
from goose.client import Client
from goose.clock import MILLISECOND, SECOND, Paused, Rank
from goosesim.engines.live.capture import Capture
from goosesim.engines.live.inbound import Inbound
from goosesim.engines.live.outbound import Outbound
from goosesim.engines.live.pacing import RealTime, pace
from goosesim.engines.live.real_ieds import Awaited, Watcher
from goosesim.engines.live.result import LiveResult, Wire
from goosesim.engines.live.scope import Scope, local_part, why_idle
from goosesim.engines.live.wire_warnings import Troubles
from goosesim.engines.simulation.engine import Simulation
from goosesim.engines.simulation.event_log import Record
from goosesim.engines.simulation.observers import Observers
from goosesim.engines.simulation.result import Result, Unjudged
from goosesim.engines.simulation.status import Statuses, StreamStatus
from goosesim.errors import InputError, suggest
from goosesim.findings import Finding, Severity
from goosesim.format.keys.faults import FaultSpec
from goosesim.model.model import Action
from goosesim.wording import some
from plant.units import format_duration

_SPARE_ALARMS = 2000


def connect(scope: Scope, name: str) -> Interface:
    """Raises InputError."""
    try:
        return open_interface(name, (s.block.destination for s in scope.system.streams.values()))
    except NoSuchInterfaceError as error:
        raise InputError(f"{error}{suggest(name, error.known)}") from None
    except InterfaceError as error:
        raise InputError(str(error)) from None


class Emulator:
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
        self.scope, self.interface, self.until, self.flagged = scope, interface, until, flagged
        self._is_open = False
        self._fell_behind_at: int | None = None
        self._waiting: list[tuple[bytes, int]] = []
        self._most_alarms = _SPARE_ALARMS
        system = scope.system
        # Instant 0 lies ahead by the time that setting up should take.
        size = len(system.attributes) + 10 * (len(system.streams) + len(system.subscriptions))
        self._real = real = RealTime(lead=50 * MILLISECOND + 15_000 * size)
        self._observers = observers = observe(real.start_ns)
        self._capture = Capture(observers.wire)
        self._outbound = Outbound(
            scope, interface, real, self._capture, observers.sent, seed, flagged, changeable
        )
        self._first_events: list[Record] = []
        self._sinks = [self._first_events.append] if observers.sinks else []
        self.simulation = simulation = Simulation(
            system,
            seed,
            Observers(self._sinks, taps=observers.taps),
            network=self._outbound.on,
            start_ns=real.start_ns,
            local=scope.local,
            suspended=(*scope.unjudged, *scope.awaited),
            changeable=changeable,
        )
        self._clients: dict[str, list[Client]] = defaultdict(list)
        for subscriber in simulation.subscribers:
            self._clients[subscriber.subscription.stream].append(subscriber.client)
            if subscriber.subscription.stream in scope.remote:
                subscriber.result().transfer.start_rounding()
                if flagged:
                    subscriber.client.set_simulation_mode(True)
        self._awaited = awaited = Awaited(simulation, scope)
        self._watchers = {
            name: Watcher(simulation, stream, self._clients[name], flagged, awaited.hear)
            for name, stream in scope.remote.items()
        }
        self._inbound = Inbound(simulation, self._watchers, self._capture, self._outbound.is_echo)
        ours = (ied for ied in system.spec.ieds if ied.name in scope.local)
        self._devices = {d.ld_name or ied.name + d.inst for ied in ours for d in ied.ldevices}
        self._statuses = Statuses(simulation)
        self._carried = {ref for stream in scope.remote.values() for ref in stream.refs}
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

    def why_idle(self, fault: FaultSpec) -> str | None:
        return why_idle(self.scope.system, self.scope.local, fault)

    def why_not_ours(self, action: Action) -> str | None:
        """Why it cannot be done here, if it cannot."""
        named = [*action.values] or [action.target]
        ours = [ref for ref in named if self._is_simulated(ref)]
        part = local_part(self.scope.system, action, self.scope.local, ours)
        left = [name for name in named if not part or name not in part.values]
        return None if part == action else f"{some(left)} is not simulated"

    def knows(self, ref: str) -> bool:
        return ref in self._awaited.known or self._is_simulated(ref)

    def can_know(self, ref: str) -> bool:
        return ref in self._carried or self._is_simulated(ref)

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

    def status(self, name: str) -> StreamStatus:
        if name not in self._watchers:
            return self._statuses.of(name)
        status, cut_off = self._watchers[name].status(), any(c.is_lost for c in self._clients[name])
        return status._replace(health="lost") if cut_off and status.health == "ok" else status

    def result(self, interrupted: bool = False) -> LiveResult:
        scope, awaited, run = self.scope, self._awaited, self.simulation.result(interrupted)
        findings = [*run.findings, *scope.notes, *self.troubles.all()]
        if (reached := self._fell_behind_at) is not None:
            message = f"the run fell behind real time, and got only to {reached / 1e9:.3f} s"
            findings.append(Finding(Severity.WARNING, "overload", message))
        reasons = {**scope.unjudged, **awaited.never_began()}
        verdicts, unjudged = [], []
        for index, verdict in enumerate(run.expectations):
            if index in reasons:
                unjudged.append(
                    Unjudged(index, verdict.name, reasons[index], index in scope.awaited)
                )
            elif began := awaited.began.get(index, 0) // MILLISECOND * MILLISECOND:
                detail = f"{verdict.detail} (judged from {format_duration(began)})"
                verdicts.append(replace(verdict, detail=detail))
            else:
                verdicts.append(verdict)
        run = replace(
            run,
            unjudged=tuple(unjudged),
            expectations=tuple(verdicts),
            findings=tuple(findings),
            values={ref: value for ref, value in run.values.items() if self.knows(ref)},
        )
        return LiveResult(
            **vars(run),
            interface=self.interface.name,
            simulation_flag=self.flagged,
            ieds=scope.local,
            start_ns=self._real.start_ns,
            counts=self.counts(),
            lateness=self._outbound.lateness,
            statuses=tuple(map(self.status, scope.system.streams)),
        )

    def finish(self, result: Result) -> None:
        """Completes the capture and the report."""
        self._capture.settle(math.inf)
        self._observers.finish(result)

    def _is_simulated(self, ref: str) -> bool:
        """Those that exist without being declared go with their logical device."""
        if ref in self.scope.system.attributes:
            return ref in self.scope.simulated
        return ref.partition("/")[0] in self._devices

    def _release_first_events(self) -> None:
        """The first values of what is not simulated are mere defaults, and are left out."""
        self._sinks[:] = self._observers.sinks
        for event in self._first_events:
            if event["kind"] != "value" or event["ref"] in self.scope.simulated:
                for sink in self._sinks:
                    sink(event)
        self._first_events.clear()

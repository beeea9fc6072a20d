"""One live run: the simulator's engine, with a real clock and a real wire."""

import math
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace

from bus.interface import Interface, InterfaceError, NoSuchInterfaceError
from bus.sockets import open_interface
from goose.client import Client
from goose.clock import MILLISECOND, SECOND
from goose.server import Server, ServerState
from goosesim.engines.live.capture import Capture
from goosesim.engines.live.inbound import Inbound
from goosesim.engines.live.outbound import Outbound
from goosesim.engines.live.pacing import RealTime, pace
from goosesim.engines.live.real_ieds import Awaited, Watcher
from goosesim.engines.live.result import LiveResult, StreamStatus, Unjudged, Wire
from goosesim.engines.live.scope import Scope
from goosesim.engines.live.wire_warnings import Troubles
from goosesim.engines.simulation.engine import Simulation
from goosesim.engines.simulation.event_log import Record
from goosesim.engines.simulation.observers import Observers
from goosesim.errors import InputError, suggest
from goosesim.findings import Finding, Severity
from goosesim.model.model import Stream
from plant.units import format_duration

_FOR_EVER = 2**62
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
    """Making it sends nothing. Go through `run`, as far as you like, and take the `result`.

    `observe` makes the observers, given the UTC time of instant 0. With no `until` it never ends.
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
    ) -> None:
        self.scope, self.interface, self.until, self.flagged = scope, interface, until, flagged
        self._failure: str | None = None
        self._ran_out = False
        system = scope.system
        # Instant 0 lies ahead by the time that setting up should take.
        size = len(system.attributes) + 10 * (len(system.streams) + len(system.subscriptions))
        self._real = real = RealTime(lead=50 * MILLISECOND + 15_000 * size)
        self._observers = observers = observe(real.start_ns)
        self._capture = Capture(observers.wire)
        self._outbound = Outbound(
            scope, interface, real, self._capture, observers.sent, seed, flagged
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
        self.troubles = Troubles(interface, real, self._outbound, self._inbound, self._watchers)

    def run(self) -> Iterator[int]:
        """Yields the time since instant 0, about ten times a second."""
        clock, real = self.simulation.clock, self._real
        self._release_first_events()
        time.sleep(max(-real.now(), 0) / SECOND)
        take, rest, until = self._inbound.take, self._capture.settle, self.until or _FOR_EVER
        most_alarms = _SPARE_ALARMS
        try:
            self._outbound.open(self.simulation.journal)
            for now in pace(clock, real, self.interface, take, rest, until):
                if clock.alarms > most_alarms:
                    clock.forget_stale_alarms()
                    most_alarms = 2 * clock.alarms + _SPARE_ALARMS
                yield now
            self._ran_out = True
        except (InterfaceError, InputError) as error:
            # What happened on a real wire cannot be run again, so its records are kept.
            self._failure = str(error)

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
        cut_off = any(client.is_lost for client in self._clients[name])
        if watcher := self._watchers.get(name):
            status = watcher.status()
        else:
            status = _status_of(self.simulation.servers[name], self.scope.system.streams[name])
        return status._replace(health="lost") if cut_off and status.health == "ok" else status

    def result(self) -> LiveResult:
        """Also finishes the capture and the report."""
        self._capture.settle(math.inf)
        scope, awaited = self.scope, self._awaited
        # With no set end, being stopped is the way to end.
        run = self.simulation.result(bool(self._failure or (self.until and not self._ran_out)))
        findings = [*run.findings, *scope.notes, *self.troubles.all()]
        duration = run.duration_ns
        if self._ran_out and duration + 1 == self.until:
            duration = self.until
        elif self._ran_out:
            message = f"the run fell behind real time, and got only to {duration / 1e9:.3f} s"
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
        known = scope.simulated | awaited.known
        run = replace(
            run,
            duration_ns=duration,
            expectations=tuple(verdicts),
            findings=tuple(findings),
            values={ref: value for ref, value in run.values.items() if ref in known},
        )
        result = LiveResult(
            **vars(run),
            interface=self.interface.name,
            simulation_flag=self.flagged,
            ieds=scope.local,
            start_ns=self._real.start_ns,
            counts=self.counts(),
            lateness=self._outbound.lateness,
            statuses=tuple(map(self.status, scope.system.streams)),
            unjudged=tuple(unjudged),
            failure=self._failure,
        )
        self._observers.finish(result)
        return result

    def _release_first_events(self) -> None:
        """The first values of what is not simulated are mere defaults, and are left out."""
        self._sinks[:] = self._observers.sinks
        for event in self._first_events:
            if event["kind"] != "value" or event["ref"] in self.scope.simulated:
                for sink in self._sinks:
                    sink(event)
        self._first_events.clear()


def _status_of(server: Server, stream: Stream) -> StreamStatus:
    return StreamStatus(
        gocb_ref=stream.block.gocb_ref,
        simulated=True,
        frames=server.frames,
        st_num=server.state.st_num if server.frames else None,
        sq_num=server.next_sq_num - 1 if server.frames else None,
        health="disabled" if server.phase is ServerState.NON_EXISTENT else "ok",
        losses=0,
        refs=stream.refs,
        values=server.values,
    )

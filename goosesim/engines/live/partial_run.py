"""A run that simulates some IEDs, and gets the others' frames from a wire or a capture."""

from collections import defaultdict
from collections.abc import Callable, Generator, Iterable
from dataclasses import replace

from bus.network import Network
from goose.client import Client
from goose.clock import MILLISECOND, Clock
from goosesim.engines.live.real_ieds import Awaited, Watcher
from goosesim.engines.live.result import Wire
from goosesim.engines.live.scope import Scope, local_part, why_idle
from goosesim.engines.simulation.engine import Simulation
from goosesim.engines.simulation.event_log import Record
from goosesim.engines.simulation.observers import Observers
from goosesim.engines.simulation.result import Result, Unjudged
from goosesim.engines.simulation.status import Statuses, StreamStatus
from goosesim.findings import Finding
from goosesim.format.keys.faults import FaultSpec
from goosesim.model.model import Action
from goosesim.wording import some
from plant.units import format_duration


class PartialRun:
    """Of the `observers`, the simulation itself serves only the `direct` ones, and the sinks."""

    def __init__(
        self,
        scope: Scope,
        observers: Observers,
        direct: Observers,
        *,
        network: Callable[[Clock], Network],
        seed: int,
        start_ns: int,
        flagged: bool,
        changeable: bool,
    ) -> None:
        self.scope, self._observers, system = scope, observers, scope.system
        self._first_events: list[Record] = []
        self._sinks = direct.sinks
        self._sinks += [self._first_events.append] if observers.sinks else []
        self.simulation = simulation = Simulation(
            system,
            seed,
            direct,
            network=network,
            start_ns=start_ns,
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
        ours = (ied for ied in system.spec.ieds if ied.name in scope.local)
        self._devices = {d.ld_name or ied.name + d.inst for ied in ours for d in ied.ldevices}
        self._statuses = Statuses(simulation)
        self._carried = {ref for stream in scope.remote.values() for ref in stream.refs}

    def advance(self, until: int) -> Generator[int, None, None]:
        raise NotImplementedError

    def counts(self) -> dict[str, int]:
        raise NotImplementedError

    def result(self, interrupted: bool = False) -> Result:
        raise NotImplementedError

    # These five have something to do only on a wire.

    def open(self) -> None:
        pass

    def put_fault(self, number: int, fault: FaultSpec) -> None:
        pass

    def real_time(self) -> int:
        return self.simulation.clock.now

    def wire(self) -> Wire | None:
        return None

    def warnings(self) -> list[Finding]:
        return []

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

    def status(self, name: str) -> StreamStatus:
        if name not in self._watchers:
            return self._statuses.of(name)
        status, cut_off = self._watchers[name].status(), any(c.is_lost for c in self._clients[name])
        return status._replace(health="lost") if cut_off and status.health == "ok" else status

    def finish(self, result: Result) -> None:
        self._observers.finish(result)

    def _judged(self, interrupted: bool, findings: Iterable[Finding]) -> Result:
        """The simulation's result, less what was never known."""
        scope, awaited, run = self.scope, self._awaited, self.simulation.result(interrupted)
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
        return replace(
            run,
            unjudged=tuple(unjudged),
            expectations=tuple(verdicts),
            findings=(*run.findings, *scope.notes, *findings),
            values={ref: value for ref, value in run.values.items() if self.knows(ref)},
        )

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

"""Changes to a run under way. Each acts just as the entry or fault that it is recorded as."""

from collections.abc import Callable, Generator, Mapping
from typing import Any

from goose.clock import Rank
from goosesim.engines.simulation.engine import Simulation
from goosesim.engines.simulation.event_log import Record, Sink
from goosesim.errors import InputError
from goosesim.format.keys.faults import FaultSpec
from goosesim.format.yaml_tree.tree import Map, entries
from goosesim.model.additions import Additions, entry
from goosesim.model.model import Action
from plant.units import LONGEST, format_duration


class Listener:
    """A user's `on_event`. It is called in the middle of a step, which no change may split."""

    def __init__(self, sink: Sink | None) -> None:
        self.is_busy = False
        self.called_at = -1
        self._sink = sink

    def __call__(self, event: Record) -> None:
        assert self._sink
        was_busy, self.is_busy, self.called_at = self.is_busy, True, event["t_ns"]
        try:
            self._sink(event)
        finally:
            self.is_busy = was_busy


class Operator:
    """An instant is fresh, then begun once it is acted on, and late once frames may have come.

    In a late instant an action goes `last`, and a fault begins with the next nanosecond.
    """

    def __init__(self, simulation: Simulation, listener: Listener) -> None:
        self.on_fault: list[Callable[[int, FaultSpec], None]] = []
        self._simulation, self._clock, self._listener = simulation, simulation.clock, listener
        document = simulation.system.document
        self.fault_entries: list[Map] = entries(document, "faults")
        self.faults: list[FaultSpec] = list(simulation.system.spec.faults)
        self._actions: list[Map] = []
        self._begun_at = self._late_at = listener.called_at = -1
        self._deferred: list[tuple[Map, Action]] = []

    def mark_late(self) -> None:
        """The clock has stopped, or a user has looked in, partway through this instant."""
        self._begun_at = self._late_at = self._clock.now

    def act(self, keys: Map, action: Action) -> None:
        self._deferred.append((keys, action))
        if self._listener.is_busy:
            self.mark_late()
            self._clock.process(self._after_the_step())
        else:
            self._perform_deferred()

    def timed_fault(
        self, keys: Map, lasting: int | None, additions: Additions
    ) -> tuple[Map, FaultSpec]:
        """The fault with its times filled in, to be given to `put_fault`."""
        now, untimed = self._clock.now, {k: v for k, v in keys.items() if k != "until"}
        fault = additions.fault(entry(untimed, keys.place.file))
        if "at" in keys and fault.at < now:
            times = f"{format_duration(fault.at)} has passed: it is {format_duration(now)}"
            raise InputError(f"at: {times}. Leave it out to begin now", keys.place)
        at = max(fault.at, self._earliest(fault))
        window = {"at": format_duration(at)}
        if lasting is not None:
            window["until"] = format_duration(max(fault.at, now) + lasting)
        timed = entry({**keys, **window}, keys.place.file)
        return timed, additions.fault(timed)

    def put_fault(self, number: int, keys: Map, fault: FaultSpec) -> None:
        self.faults[number : number + 1] = [fault]
        self.fault_entries[number : number + 1] = [keys]
        self._simulation.put_fault(number, fault)
        for put in self.on_fault:
            put(number, fault)

    def end_fault(self, number: int) -> None:
        fault, keys = self.faults[number], dict(self.fault_entries[number])
        if self.is_over(fault):
            return
        until = self._earliest(fault)
        if fault.at < until:
            window: dict[str, Any] = {"until": until}
            self._simulation.journal.emit(
                "fault_end", fault=fault.kind, stream=fault.stream, ied=fault.ied
            )
        else:
            # It stays in the list, beyond any run's end: each fault's draws go by its number.
            window = {"at": LONGEST, "until": None}
            keys.pop("until", None)
        written = {key: format_duration(ns) for key, ns in window.items() if ns is not None}
        self.put_fault(number, entry(keys | written, "end_fault"), fault.model_copy(update=window))

    def is_over(self, fault: FaultSpec) -> bool:
        if fault.until is not None:
            return fault.until <= self._earliest(fault)
        return fault.at == LONGEST or (fault.kind == "restart" and fault.at < self._earliest(fault))

    def finish_instant(self) -> None:
        """A scenario cannot stop partway through an instant, so neither does a run."""
        if self._is_begun() or not self._clock.now:
            self._perform_deferred()
            self._clock.catch_up(Rank.EXPECTATION)

    def document(self) -> dict[str, Any]:
        """The scenario that gives what has happened so far."""
        simulation, now = self._simulation, self._clock.now
        system, listed = simulation.system, simulation.system.document.get("timeline")
        timeline = [*(listed if isinstance(listed, list) else ()), *self._actions]
        lists = {"timeline": timeline, "faults": self.fault_entries}
        return {
            "version": 1,
            "name": system.name,
            **system.document,
            "seed": simulation.seed,
            "duration": format_duration(now + (self._is_begun() or not now)),
            **{key: items for key, items in lists.items() if items},
        }

    def _is_late(self) -> bool:
        return self._clock.now in (self._late_at, self._listener.called_at)

    def _is_begun(self) -> bool:
        return self._begun_at == self._clock.now or self._is_late()

    def _earliest(self, fault: FaultSpec) -> int:
        """The first instant of which no frame has yet passed the place where the fault acts."""
        medium = self._simulation.medium
        has_passed = self._is_late() or (medium.acts_as_sent(fault) and self._is_begun())
        return max(self._clock.now + has_passed, medium.free_at(fault))

    def _after_the_step(self) -> Generator[Any, None, None]:
        self._perform_deferred()
        yield from ()

    def _perform_deferred(self) -> None:
        while self._deferred:
            self._perform(*self._deferred.pop(0))

    def _perform(self, keys: Map, action: Action) -> None:
        simulation, now, is_late = self._simulation, self._clock.now, self._is_late()
        self._begun_at = now
        self._clock.catch_up(Rank.LAST if is_late else Rank.TIMELINE)
        timing = {"at": format_duration(now), **({"last": True} if is_late else {})}
        self._actions.append(entry({**timing, **_untimed(keys)}, keys.place.file))
        if action.kind == "set":
            simulation.admit(settable=action.values)
        simulation.perform(action)
        if not is_late:
            self._listener.called_at = -1  # it heard only of the timeline's turn


def _untimed(keys: Map) -> Mapping[str, object]:
    return {key: value for key, value in keys.items() if key != "at"}

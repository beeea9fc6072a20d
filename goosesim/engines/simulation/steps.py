"""Hosts the machines in SimPy, and passes on what each step changes."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from operator import itemgetter
from typing import TYPE_CHECKING, Any

from goose.clock import Clock, Rank, Timer
from goose.server import Server
from goose.values import Value, plain
from goosesim.engines.simulation.event_log import Journal
from goosesim.engines.simulation.monitors import Monitors
from goosesim.engines.simulation.random_draws import Chance
from goosesim.engines.simulation.stamping import Stamper
from goosesim.errors import InputError, Place
from goosesim.model.circuit import Circuit
from goosesim.model.model import Ignored, Node, Stream, System
from plant import Choice, Span
from plant.units import format_duration

if TYPE_CHECKING:
    from goosesim.engines.simulation.relay_times import DelayedServer

MAX_STEPS_PER_INSTANT = 20_000  # beside an allowance for the size of the system


class Steps:
    """Whoever gives `circuit` a stimulus calls `commit` next."""

    timer_rank = Rank.NODE_TIMER

    def __init__(
        self, system: System, nodes: Sequence[Node], clock: Clock, chance: Chance, journal: Journal
    ) -> None:
        self.circuit = Circuit(system, nodes, system.attributes.values(), self)
        self.circuit.use_clock()
        self.monitors = Monitors(system.expectations, clock, self.circuit.values, journal)
        self.journal = journal
        self.stamper: Stamper | None = None
        self._attributes = system.attributes
        self._has_expectations = bool(system.expectations)
        self._nodes = nodes
        self._clock = clock
        self._chance = chance
        self._timers: dict[Node, dict[str, Timer]] = {node: {} for node in nodes}
        self._reacted_at = dict.fromkeys(nodes, 0)
        self._publishers: dict[str, list[Callable[[], None]]] = {}
        self._instant = self._steps_in_instant = 0
        size = len(nodes) + len(system.subscriptions) + len(system.timeline)
        self._step_limit = MAX_STEPS_PER_INSTANT + 20 * size

    def begin(self) -> None:
        """The first step. It comes before any server exists, so stNum 1 has its results."""
        self.circuit.start(self._nodes)
        self.circuit.settle()
        if self.journal:
            self._tell(self.circuit.values)
        self.monitors.observe(None)

    def leaves(self, stream: Stream) -> Callable[[], tuple[Value, ...]]:
        """A function that reads the stream's data set."""
        values, refs = self.circuit.values, stream.refs
        if len(refs) < 2:  # itemgetter gives a tuple only for two or more
            return lambda: tuple(values[ref] for ref in refs)
        return partial(itemgetter(*refs), values)

    def publish_through(self, server: "Server | DelayedServer", stream: Stream) -> None:
        read = self.leaves(stream)

        def publish() -> None:
            server.publish(read())

        for ref in stream.refs:
            self._publishers.setdefault(ref, []).append(publish)

    def restart(self, ied: str) -> None:
        nodes = [node for node in self._nodes if node.ied == ied]
        for node in nodes:
            self._reacted_at[node] = self._clock.now
            for timer in self._timers[node].values():
                timer.cancel()
        self.circuit.start(nodes)

    def set(self, values: Mapping[str, Value]) -> None:
        """Sets data as the timeline does, in a step that the caller commits."""
        for ref, value in values.items():
            self.circuit.write(self._attributes[ref].set_as or ref, value)
        if self.stamper:
            self.stamper.given.update(values)

    def rewire(self, system: System, nodes: Sequence[Node]) -> None:
        """Goes on with the same system under more guards, in a step that the caller commits."""
        from goosesim.model.guarded import Guarded, Marker

        circuit = self.circuit
        before = {node.ref: node for node in self._nodes}
        for ref, attribute in system.attributes.items():
            if attribute.set_as:
                circuit.values.setdefault(
                    attribute.set_as, circuit.values.get(ref, attribute.initial)
                )
        circuit.rewire(system, nodes)
        self._attributes, self._nodes = system.attributes, nodes
        for node in nodes:
            old, cell = before.get(node.ref, node), circuit.cells[node.ref]
            timers = self._timers[node] = self._timers.pop(old, {})
            self._reacted_at[node] = self._reacted_at.pop(old, 0)
            if isinstance(node.machine, Marker):
                circuit.start([node])
            elif isinstance(node.machine, Guarded) and not isinstance(old.machine, Guarded):
                running = [name for name, timer in timers.items() if timer.due is not None]
                cell.state = node.machine.taking_over(cell.state, cell.inputs, cell.lost, running)

    def perform(self, stimulus: tuple[str, ...], step: Callable[[], None]) -> None:
        """Takes a step that comes from outside the machines. A replay may reorder these."""
        step()

    def commit(self, cause: Place) -> None:
        self._count_step(cause)
        changed = self.circuit.settle()
        if self.stamper:
            changed = self.stamper.finish(self.circuit, changed)
        if not changed:
            return
        if self.journal.sinks:
            self._tell(changed)
        if self._has_expectations:
            self.monitors.observe(changed)
        for ref in changed:
            for publish in self._publishers.get(ref, ()):
                publish()  # all at the first call: a server ignores the same values again

    def start_timer(self, node: Node, name: str, span: Span) -> None:
        timers = self._timers[node]
        if name not in timers:
            timers[name] = Timer(self._clock, self.timer_rank, partial(self._expire, node, name))
        timers[name].set(self._clock.now + self._duration(node, name, span))

    def cancel_timer(self, node: Node, name: str) -> None:
        if timer := self._timers[node].get(name):
            timer.cancel()

    def choose(self, node: Node, choice: Choice[Any]) -> int:
        return self._chance.choose(node, choice)

    def elapsed(self, node: Node) -> int:
        before, self._reacted_at[node] = self._reacted_at[node], self._clock.now
        return self._clock.now - before

    def _tell(self, refs: Iterable[str]) -> None:
        for ref in refs:
            value: object = self.circuit.values[ref]
            if isinstance(value, Ignored):
                self.journal.emit("ignored", **value._asdict() | {"value": plain(value.value)})
            elif not self._attributes[ref].hidden:
                self.journal.emit("value", ref=ref, value=plain(self.circuit.values[ref]))

    def _duration(self, node: Node, name: str, span: Span) -> int:
        return self._chance.duration(node, name, span)

    def _expire(self, node: Node, name: str) -> None:
        self.circuit.expire(node, name)
        self.commit(node.place)

    def _count_step(self, cause: Place) -> None:
        now = self._clock.now
        if now != self._instant:
            self._instant, self._steps_in_instant = now, 0
        self._steps_in_instant += 1
        if self._steps_in_instant > self._step_limit:
            raise InputError(
                f"a loop that takes no time: the run is stuck at {format_duration(now)}. "
                "Give a timer or a VLAN in the loop a delay",
                cause,
            )

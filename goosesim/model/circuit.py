"""Machines joined by wires. The simulator and the verifier both step a system through this.

A step is one stimulus and all that follows from it along wires, in no time. What needs a clock or
a die is asked of the host.
"""

import traceback
from collections import deque
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from types import MappingProxyType
from typing import Any, Protocol

from goose.basic_types import BasicType
from goose.values import Value
from goosesim.errors import InputError, suggest
from goosesim.model.model import Attribute, Connection, Node, System
from plant import Choice, Event, Input, Lost, Restored, Span, Start, Step, Timeout

MAX_REACTIONS = 10_000  # in one step, beside an allowance for the size of the system


class Host(Protocol):
    def start_timer(self, node: Node, name: str, span: Span) -> None: ...

    def cancel_timer(self, node: Node, name: str) -> None: ...

    def choose(self, node: Node, choice: Choice[Any]) -> int:
        """The index of the step to take."""

    def elapsed(self, node: Node) -> int:
        """Nanoseconds since this was last asked for `node`."""


class Settled(Event):
    """Ends a step that gave a new state to a machine with `watches_steps`. It sets off no other."""


class Cell:
    """A node at work."""

    __slots__ = ("inputs", "lost", "node", "state", "timed", "view")

    def __init__(self, node: Node) -> None:
        self.node = node
        self.timed = node.machine.continuous
        self.state: Any = None
        self.inputs: dict[str, Value] = {}
        self.view: Mapping[str, Value] = MappingProxyType(self.inputs)
        self.lost: frozenset[str] = frozenset()


# An input, and the type to convert to if the source's differs.
_Sink = tuple[Cell, Connection, BasicType | None]


class Circuit:
    """Give it stimuli, then call `settle`."""

    def __init__(
        self, system: System, nodes: Sequence[Node], attributes: Iterable[Attribute], host: Host
    ) -> None:
        self.values: dict[str, Value] = {
            attribute.ref: attribute.initial for attribute in attributes
        }
        self.cells = {node.ref: Cell(node) for node in nodes}
        self._host = host
        watchers = (c for c in self.cells.values() if hasattr(c.node.machine, "watches_steps"))
        self._watchers: dict[Cell, Any] = dict.fromkeys(watchers)  # each, and its settled state
        self._queue: deque[tuple[Cell, Event]] = deque()
        self._before: dict[str, Value] = {}
        self._connect(system)

    def _connect(self, system: System) -> None:
        self._wires: dict[str, list[_Sink]] = {}
        self._subscribed: dict[tuple[str | None, str], list[tuple[int, _Sink]]] = {}
        for cell in self.cells.values():
            for connection in cell.node.inputs:
                if (source := connection.source) is None:
                    continue
                same_type = system.attributes[source].type == connection.type
                sink = cell, connection, None if same_type else connection.type
                if connection.stream is None:
                    self._wires.setdefault(source, []).append(sink)
                else:
                    leaf = system.streams[connection.stream].refs.index(source)
                    key = cell.node.ied, connection.stream
                    self._subscribed.setdefault(key, []).append((leaf, sink))

    def rewire(self, system: System, nodes: Iterable[Node]) -> None:
        """Takes on the attributes and nodes that `system` has gained. The caller gives them states.

        A node takes the place of its namesake, and has all of that one's inputs and perhaps more.
        """
        for ref, attribute in system.attributes.items():
            self.values.setdefault(ref, attribute.initial)
        for node in nodes:
            cell = self.cells.setdefault(node.ref, Cell(node))
            cell.node = node
            for connection in node.inputs:
                cell.inputs.setdefault(connection.name, self._first_value(connection))
        self._connect(system)

    def use_clock(self) -> None:
        """For a host that knows the time: machines that integrate are then told it too."""
        for cell in self.cells.values():
            cell.timed = cell.timed or cell.node.machine.integrates()

    def reads(self, ied: str, stream: str) -> list[Connection]:
        """The inputs that a subscription feeds."""
        return [sink[1] for _, sink in self._subscribed.get((ied, stream), ())]

    def start(self, nodes: Iterable[Node]) -> None:
        for node in nodes:
            cell = self.cells[node.ref]
            cell.lost = frozenset()
            try:
                cell.state = node.machine.initial()
                for connection in node.inputs:
                    cell.inputs[connection.name] = self._first_value(connection)
            except (Exception, SystemExit) as error:
                raise _failure(cell, Start(), error) from error
            self._queue.append((cell, Start()))

    def write(self, ref: str, value: Value) -> None:
        old = self.values[ref]
        if value is not old and value != old:
            self._before.setdefault(ref, old)
            self.values[ref] = value
            for sink in self._wires.get(ref, ()):
                self._feed(sink, value)

    def expire(self, node: Node, timer: str) -> None:
        self._queue.append((self.cells[node.ref], Timeout(timer)))

    def deliver(self, ied: str, stream: str, leaves: Sequence[Value] | None, lost: bool) -> None:
        """Brings the inputs that a subscription feeds up to date with its client."""
        for leaf, sink in self._subscribed.get((ied, stream), ()):
            cell, connection, _ = sink
            if connection.supervised and lost != (connection.name in cell.lost):
                cell.lost ^= {connection.name}
                self._queue.append((cell, (Lost if lost else Restored)(connection.name)))
            if leaves:
                self._feed(sink, leaves[leaf])

    def settle(self) -> list[str]:
        """Finishes the step, and returns the attributes that it changed."""
        queue = self._queue
        budget = MAX_REACTIONS + 50 * len(self.cells)
        while queue:
            cell, event = queue.popleft()
            if (budget := budget - 1) < 0:
                cause = f"a loop that takes no time: {cell.node.ref} never settles. Add a delay"
                raise InputError(cause, cell.node.place)
            try:
                self._react(cell, event)
            except InputError:
                raise
            except (Exception, SystemExit) as error:
                raise _failure(cell, event, error) from error
        if self._watchers:
            for cell, settled in self._watchers.items():
                if cell.state is not settled:
                    self._react(cell, Settled())
                    self._watchers[cell] = cell.state
        before, values = self._before, self.values
        changed = [ref for ref, old in before.items() if values[ref] != old]
        before.clear()
        return changed

    def _first_value(self, connection: Connection) -> Value:
        wire = connection.source if connection.stream is None else None
        return connection.type.coerce(self.values[wire] if wire else connection.default)

    def _feed(self, sink: _Sink, value: Value) -> None:
        cell, connection, convert = sink
        name = connection.name
        try:
            value = convert.coerce(value) if convert else value
            if connection.names is not None and value not in connection.names:
                raise ValueError(f"{value!r} is none of {', '.join(sorted(connection.names))}")
        except ValueError as error:
            if connection.stream:  # anything can come off a network, and must not break a node
                return
            raise _failure(cell, Input(name, value), error) from error
        old = cell.inputs[name]
        if value is not old and value != old:
            cell.inputs[name] = value
            self._queue.append((cell, Input(name, value)))

    def _describe(self, cell: Cell, event: Event) -> None:
        event.inputs, event.lost = cell.view, cell.lost

    def _react(self, cell: Cell, event: Event) -> None:
        node, host = cell.node, self._host
        self._describe(cell, event)
        if cell.timed:
            event.elapsed, event.timed = host.elapsed(node), True
        step = node.machine.react(cell.state, event)
        if isinstance(step, Choice):
            if not step.steps:
                raise ValueError("a Choice needs at least one step")
            step = step.steps[host.choose(node, step)]
        if step is not None and not isinstance(step, Step):
            raise TypeError(f"react must return a Step, a Choice or None, not {step!r}")
        outputs = step.outputs if step else {}
        if type(event) is Start:
            outputs = {name: out.initial for name, out in node.outputs.items()} | dict(outputs)
        for name, value in outputs.items():
            attribute = node.outputs.get(name)
            if attribute is None:
                raise ValueError(f"it has no output {name!r}{suggest(name, node.outputs)}")
            if value is not self.values[attribute.ref]:
                self.write(attribute.ref, attribute.type.coerce(value))
        if step:
            cell.state = step.state
            for name in step.cancel:
                if isinstance(step.cancel, str):  # its letters would cancel nothing, silently
                    raise TypeError(f"cancel takes a list of names, as in [{step.cancel!r}]")
                host.cancel_timer(node, name)
            for name, span in step.start.items():
                host.start_timer(node, name, span if type(span) is Span else Span.of(span))


def _failure(cell: Cell, event: Event, error: BaseException) -> InputError:
    cause = f"{cell.node.ref} failed on {event}: {type(error).__name__}: {error}"
    frames = traceback.extract_tb(error.__traceback__)
    if any(frame.name in ("react", "initial") for frame in frames):
        cause += f" ({Path(frames[-1].filename).name}:{frames[-1].lineno})"
    return InputError(cause, cell.node.place)

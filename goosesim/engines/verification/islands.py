"""Islands: the parts of a system that wires hold together. Only frames pass between them.

An island's steps are taken by the simulator's own circuit, and remembered.
"""

from collections.abc import Callable, Collection, Hashable, Mapping, Sequence
from typing import Any, NamedTuple

from goose.values import Quality, Value
from goosesim.engines.verification.branching import Branches
from goosesim.engines.verification.unconstrained import OpenCircuit
from goosesim.errors import InputError
from goosesim.model.model import Connection, Node, Subscription, System
from plant import Choice, Span

TimerName = tuple[str, str]  # node and timer


class Outcome(NamedTuple):
    local: int  # the island's state afterwards
    timers: tuple[tuple[TimerName, Span | None], ...]  # None cancels
    choices: tuple[tuple[str, int], ...]


def owner(system: System, ref: str) -> str:
    """The IED, or the piece of plant, that an attribute belongs to."""
    return system.attributes[ref].ied or ref.partition(".")[0]


def partition(system: System) -> list[list[str]]:
    """The owners on each island."""
    names = [*system.ieds, *(owner(system, ref) for ref in system.attributes)]
    groups = {name: [name] for name in [*names, *(n.ied or n.ref for n in system.nodes)]}
    for node in system.nodes:
        for connection in node.inputs:
            if connection.source and connection.stream is None:
                mine, other = groups[node.ied or node.ref], groups[owner(system, connection.source)]
                if mine is not other:
                    mine += other
                    groups.update(dict.fromkeys(other, mine))
    return list({id(group): group for group in groups.values()}.values())


class Island:
    """Its states are numbered as they are found. Of its attributes, they hold those in `read`."""

    def __init__(
        self,
        system: System,
        owners: Collection[str],
        read: Collection[str],
        free: Callable[[Connection], bool],
    ) -> None:
        self.nodes = [node for node in system.nodes if (node.ied or node.ref) in owners]
        attributes = [a for a in system.attributes.values() if owner(system, a.ref) in owners]
        self.refs = [attribute.ref for attribute in attributes if attribute.ref in read]
        self.values: list[dict[str, Value]] = []  # by state
        self.waiting: list[bool] = []
        self._system = system
        self._branches = Branches()
        self._circuit = OpenCircuit(system, self.nodes, attributes, self)
        for subscription in system.subscriptions:
            if subscription.ied in owners:
                conf_rev = system.streams[subscription.stream].block.conf_rev
                self._circuit.values[f"{subscription.lgos}.ConfRevNum.stVal"] = conf_rev
        inputs = {node.ref: [c for c in node.inputs if free(c)] for node in self.nodes}
        inputs = {ref: connections for ref, connections in inputs.items() if connections}
        self.is_open = bool(inputs)
        self._circuit.free(inputs, self._branches)
        self._cells = list(self._circuit.cells.values())
        self._numbers: dict[Hashable, int] = {}
        self._snapshots: list[Any] = []
        self._timers: dict[TimerName, Span | None] = {}
        self._choices: list[tuple[str, int]] = []
        self._disturbed: dict[int, list[Outcome]] = {}

    def start(self) -> list[Outcome]:
        initial = dict(self._circuit.values)

        def stimulate() -> None:
            self._circuit.values.update(initial)
            self._circuit.start(self.nodes)

        return self._outcomes(None, stimulate)

    def expire(self, local: int, timer: TimerName) -> list[Outcome]:
        node = self._circuit.cells[timer[0]].node
        return self._outcomes(local, lambda: self._circuit.expire(node, timer[1]))

    def write(self, local: int, values: Sequence[tuple[str, Value]]) -> list[Outcome]:
        def stimulate() -> None:
            for ref, value in values:
                self._circuit.write(ref, value)

        return self._outcomes(local, stimulate)

    def hear(
        self, local: int, subscription: Subscription, view: Mapping[str, Value] | None, lost: bool
    ) -> list[Outcome]:
        """`view` is None if no frame has come yet."""
        leaves: list[Any] = []
        if view is not None:
            leaves = [view.get(ref) for ref in self._system.streams[subscription.stream].refs]
            leaves = [v.stale() if lost and isinstance(v, Quality) else v for v in leaves]

        def stimulate() -> None:
            self._circuit.deliver(subscription.ied, subscription.stream, leaves, lost)
            self._circuit.write(f"{subscription.lgos}.St.stVal", view is not None and not lost)

        return self._outcomes(local, stimulate)

    def disturb(self, local: int) -> list[Outcome]:
        """All that one frame from an unconstrained IED can do: any number of events in one step."""
        found = [Outcome(local, (), ())]
        for before in found:
            if before.local not in self._disturbed:
                self._disturbed[before.local] = self._outcomes(before.local, self._circuit.disturb)
            for step in self._disturbed[before.local]:
                timers = tuple(sorted((dict(before.timers) | dict(step.timers)).items()))
                if (outcome := Outcome(step.local, timers, ())) not in found:
                    found.append(outcome)
        return found[1:]

    def start_timer(self, node: Node, name: str, span: Span) -> None:
        self._timers[node.ref, name] = span

    def cancel_timer(self, node: Node, name: str) -> None:
        self._timers[node.ref, name] = None

    def choose(self, node: Node, choice: Choice[Any]) -> int:
        index = self._branches.pick(range(len(choice.steps)))
        self._choices.append((node.ref, index))
        return index

    def elapsed(self, node: Node) -> int:
        raise AssertionError("continuous machines are refused before exploring starts")

    def _outcomes(self, local: int | None, stimulate: Callable[[], None]) -> list[Outcome]:
        def step() -> Outcome:
            self._timers, self._choices = {}, []
            if local is not None:
                self._restore(local)
            stimulate()
            self._circuit.settle()
            return Outcome(self._number(), tuple(self._timers.items()), tuple(self._choices))

        return list({outcome[:2]: outcome for outcome in self._branches.each(step)}.values())

    def _restore(self, local: int) -> None:
        self._circuit.values.update(self.values[local])
        for cell, (state, inputs, lost) in zip(self._cells, self._snapshots[local], strict=True):
            cell.state, cell.lost = state, lost
            cell.inputs.update(zip(list(cell.inputs), inputs, strict=True))

    def _number(self) -> int:
        cells = tuple([(c.state, tuple(c.inputs.values()), c.lost) for c in self._cells])
        values = tuple([self._circuit.values[ref] for ref in self.refs])
        try:
            number = self._numbers.setdefault((cells, values), len(self._snapshots))
        except TypeError:
            raise _unhashable(self._cells) from None
        if number == len(self._snapshots):
            self._snapshots.append(cells)
            self.values.append(dict(zip(self.refs, values, strict=True)))
            self.waiting.append(any(c.node.machine.waits(c.state) for c in self._cells))
        return number


def _unhashable(cells: Sequence[Any]) -> InputError:
    for cell in cells:
        try:
            hash(cell.state)
        except TypeError as error:
            cause = f"the state of {cell.node.ref} must be immutable and hashable: {error}"
            return InputError(cause, cell.node.place)
    raise AssertionError("inputs and attributes are always hashable")

"""Islands: the parts of a system that wires hold together. Only frames pass between them.

An island's steps are taken by the simulator's own circuit, and remembered.
"""

from collections.abc import Callable, Collection, Hashable, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

from goose.values import Quality, Value
from goosesim.engines.verification.any_values import Domains
from goosesim.engines.verification.branching import Branches
from goosesim.engines.verification.events import LimitReached
from goosesim.engines.verification.open_circuit import OpenCircuit
from goosesim.engines.verification.purity import Impure, Purity
from goosesim.engines.verification.state_identity import values_identity
from goosesim.errors import InputError
from goosesim.model.circuit import Cell
from goosesim.model.model import Connection, Node, Subscription, System
from plant import Choice, Input, Span

TimerName = tuple[str, str]  # node and timer
InputName = tuple[str, str]  # node and input

_MOST_BRANCHES = 256  # of one question about inputs that are in doubt
_MOST_WAYS = 30_000  # in which one step of an island with unconstrained inputs may go
_ALWAYS_WATCHED = 300  # of the ways of one step
_WATCHED_EVERY = 31
_MOST_OUTCOMES = 2_000  # of one frame from an unconstrained IED


class _Swayed(Exception):
    pass


class TooOpen(LimitReached):
    """Unconstrained IEDs can do more to an island than is worth trying."""


class Outcome(NamedTuple):
    local: int  # the island's state afterwards
    timers: tuple[tuple[TimerName, Span | None], ...]  # None cancels
    choices: tuple[tuple[str, int], ...]
    consulted: tuple[str, ...] = ()  # the unconstrained streams whose values brought it about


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
    """Its states are numbered as they are found. Of its attributes, they hold those in `read`.

    A step in which a machine fails leads to a state in `failures`, which has no steps.
    """

    def __init__(
        self,
        system: System,
        owners: Collection[str],
        read: Collection[str],
        open_values: Callable[[Node, Connection], Sequence[Value] | None],
        purity: Purity,
    ) -> None:
        self.owners = owners
        self.nodes = [node for node in system.nodes if (node.ied or node.ref) in owners]
        attributes = [a for a in system.attributes.values() if owner(system, a.ref) in owners]
        self.refs = [attribute.ref for attribute in attributes if attribute.ref in read]
        self.values: list[dict[str, Value]] = []  # by state
        self.waiting: list[tuple[Node, ...]] = []  # the machines that wait for an answer
        self.failures: dict[int, InputError] = {}
        self._system, self._purity = system, purity
        self._branches = Branches()
        self._circuit = OpenCircuit(system, self.nodes, attributes, self)
        for subscription in system.subscriptions:
            if subscription.ied in owners:
                conf_rev = system.streams[subscription.stream].block.conf_rev
                self._circuit.values[f"{subscription.lgos}.ConfRevNum.stVal"] = conf_rev
        inputs = {
            node.ref: {c: some for c in node.inputs if (some := open_values(node, c)) is not None}
            for node in self.nodes
        }
        inputs = {ref: connections for ref, connections in inputs.items() if connections}
        self.is_open = bool(inputs)
        self._open = {(n.ied, c.stream) for n in self.nodes for c in inputs.get(n.ref, ())}
        self._initial = dict(self._circuit.values)
        self._circuit.prepare(inputs, self._branches, purity)
        self._cells = list(self._circuit.cells.values())
        self._numbers: dict[Hashable, int] = {}
        self._snapshots: list[Any] = []
        self._identities: dict[Cell, tuple[Any, Hashable]] = {}  # of the state that it last had
        self._timers: dict[TimerName, Span | None] = {}
        self._choices: list[tuple[str, int]] = []
        self._disturbed: dict[int, list[Outcome]] = {}
        self._doubt: tuple[Mapping[str, Domains], Collection[Hashable]] | None = None

    def start(self) -> list[Outcome]:
        def stimulate() -> None:
            self._circuit.values.update(self._initial)
            self._circuit.start(self.nodes)

        return self._outcomes(None, stimulate)

    def expire(self, local: int, timer: TimerName) -> list[Outcome]:
        node = self._circuit.cells[timer[0]].node
        return self._outcomes(local, lambda: self._circuit.expire(node, timer[1]))

    def restart(self, local: int, ied: str) -> list[Outcome]:
        """The caller stops the IED's timers."""

        def stimulate() -> None:
            self._circuit.start(node for node in self.nodes if node.ied == ied)
            for subscription in self._system.subscriptions:
                if subscription.ied == ied:
                    self._circuit.write(f"{subscription.lgos}.St.stVal", False)

        return self._outcomes(local, stimulate)

    def inputs(self, node: Node, local: int) -> Mapping[str, Value]:
        inputs: Mapping[str, Value] = self._snapshots[local][self.nodes.index(node)][1]
        return inputs

    def write(self, local: int, refs: Sequence[str], values: Sequence[Value]) -> list[Outcome]:
        def stimulate() -> None:
            for ref, value in zip(refs, values, strict=True):
                self._circuit.write(ref, value)

        return self._outcomes(local, stimulate)

    def hear(
        self, local: int, subscription: Subscription, view: Mapping[str, Value] | None, lost: bool
    ) -> list[Outcome]:
        """`view` is None if no frame has come yet."""
        if (subscription.ied, subscription.stream) not in self._open:
            return self._outcomes(local, lambda: self._deliver(subscription, view, lost))

        def untold() -> None:
            self._deliver(subscription, view, lost)
            self._circuit.begin()

        (noted,) = self._outcomes(local, untold)
        return [noted] if noted.local == local else self._any_events(noted.local)

    def changes(
        self, local: int, subscription: Subscription, view: Mapping[str, Value]
    ) -> dict[InputName, tuple[Value, Value]] | None:
        """The inputs that a frame changes, from what to what. None if it does more than that."""
        if self.is_open:
            return None
        self._begin(local)
        self._deliver(subscription, view, lost=False)
        queued = self._circuit.queued_inputs()
        if queued is None or self._circuit.has_changed(self.values[local]):
            return None
        before = {
            c: inputs for c, (_, inputs, _) in zip(self._cells, self._snapshots[local], strict=True)
        }
        return {(c.node.ref, name): (before[c][name], c.inputs[name]) for c, name in queued}

    def stirred(
        self, local: int, doubts: Mapping[str, Domains]
    ) -> tuple[InputName | None, set[TimerName]]:
        """An input in doubt that can make a machine do something, or else the timers cancelled."""
        cancelled: set[TimerName] = set()

        def is_still(node: str) -> bool:
            self._begin(local, doubts)
            cell, identity = self._circuit.cells[node], self._purity.identity
            before = cell.state
            self._circuit.tell(node, Input, list(doubts[node]))
            if not self._circuit.reacts_once() or any(self._timers.values()):
                return False
            if self._circuit.has_changed(self.values[local]):  # if only for a moment
                return False
            cancelled.update(self._timers)
            after = cell.state
            return after is before or identity(cell.node, after) == identity(cell.node, before)

        for node, domains in doubts.items():
            for count, still in enumerate(self._branches.each(partial(is_still, node))):
                if not still or count > _MOST_BRANCHES:
                    return self._circuit.first_doubted() or (node, next(iter(domains))), cancelled
        return None, cancelled

    def swayed(
        self, step: Callable[[], object], doubts: Mapping[str, Domains], usual: Collection[Outcome]
    ) -> InputName | None:
        """An input in doubt that can give a step another outcome than the `usual` ones."""
        self._doubt = doubts, {outcome[:2] for outcome in usual}
        try:
            step()
        except _Swayed:
            node = next(iter(doubts))
            return self._circuit.first_doubted() or (node, next(iter(doubts[node])))
        finally:
            self._doubt = None
        return None

    def disturb(self, local: int) -> list[Outcome]:
        """All that one frame from an unconstrained IED can do."""
        if not stands_alone(self._system, self.nodes):
            return self._outcomes(local, self._circuit.disturb_by_frame)
        return [o for o in self._any_events(local) if o.local != local or o.timers]

    def _any_events(self, local: int) -> list[Outcome]:
        """One or more, for a lone machine. Nothing comes between them, so they go one by one."""
        found: dict[Hashable, Outcome] = {}
        pending = [Outcome(local, (), ())]
        for before in pending:
            if before.local in self.failures:
                continue
            if len(pending) > _MOST_OUTCOMES:
                raise self._too_open()
            if before.local not in self._disturbed:
                self._disturbed[before.local] = self._outcomes(before.local, self._circuit.disturb)
            for step in self._disturbed[before.local]:
                timers: Any = tuple(sorted((dict(before.timers) | dict(step.timers)).items()))
                if (step.local, timers) not in found:
                    consulted = before.consulted + step.consulted
                    found[step.local, timers] = Outcome(step.local, timers, (), consulted)
                    pending.append(found[step.local, timers])
        return pending[1:]

    def machine_states(self) -> int:
        """In how many ways its machines have stood, whatever their inputs were."""
        keys = [key for key in self._numbers if isinstance(key, tuple)]
        return len({tuple(state for state, _ in key[0]) for key in keys})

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
            self._begin(local, self._doubt[0] if self._doubt else None)
            try:
                stimulate()
                self._circuit.settle()
            except Impure:
                raise
            except InputError as failure:
                return Outcome(self._fail(failure), (), tuple(self._choices))
            timers, choices = tuple(self._timers.items()), tuple(self._choices)
            consulted = self._circuit.consulted() if self.is_open else ()
            return Outcome(self._number(), timers, choices, consulted)

        outcomes: dict[Hashable, Outcome] = {}
        circuit, states = self._circuit, []
        try:
            for count, outcome in enumerate(self._branches.each(step), 1):
                if self._doubt and (outcome[:2] not in self._doubt[1] or count > _MOST_BRANCHES):
                    raise _Swayed
                if count > _MOST_WAYS and self.is_open:
                    raise self._too_open()
                if outcome[:2] not in outcomes:
                    outcomes[outcome[:2]] = outcome
                    if not circuit.is_watching:
                        circuit.is_watching = True
                        self._branches.again(step)
                # Of many ways, those are watched that lead somewhere new, and a sample of the rest.
                if count == _ALWAYS_WATCHED and local is not None:
                    self._begin(local)
                    states = circuit.watched_states()
                circuit.is_watching = not states or count % _WATCHED_EVERY == 0
        finally:
            circuit.is_watching = True
        for watch, state, identity in states:
            watch.require_same(state, identity)
        return list(outcomes.values())

    def _too_open(self) -> TooOpen:
        return TooOpen(f"unconstrained IEDs can do too much to {self.nodes[0].ref}")

    def _deliver(
        self, subscription: Subscription, view: Mapping[str, Value] | None, lost: bool
    ) -> None:
        leaves: list[Any] = []
        if view is not None:
            leaves = [view.get(ref) for ref in self._system.streams[subscription.stream].refs]
            leaves = [v.stale() if lost and isinstance(v, Quality) else v for v in leaves]
        self._circuit.deliver(subscription.ied, subscription.stream, leaves, lost)
        self._circuit.write(f"{subscription.lgos}.St.stVal", view is not None and not lost)

    def _begin(self, local: int | None, doubts: Mapping[str, Domains] | None = None) -> None:
        self._timers, self._choices = {}, []
        if local is not None:
            self._circuit.values.update(self.values[local])
            snapshots = self._snapshots[local]
            for cell, (state, inputs, lost) in zip(self._cells, snapshots, strict=True):
                cell.state, cell.lost = state, lost
                cell.inputs.update(inputs)
        self._circuit.begin(doubts)

    def _number(self) -> int:
        cells, identity = self._cells, self._identity
        values = [self._circuit.values[ref] for ref in self.refs]
        for cell in cells:
            values += cell.inputs.values()
        key = tuple([(identity(c), c.lost) for c in cells]), values_identity(values)
        number = self._numbers.setdefault(key, len(self._snapshots))
        if number == len(self._snapshots):
            self._remember(tuple(c.node for c in cells if c.node.machine.waits(c.state)))
        return number

    def _identity(self, cell: Cell) -> Hashable:
        """Most steps leave most machines as they were."""
        known = self._identities.get(cell)
        if known is None or known[0] is not cell.state:
            known = self._identities[cell] = (
                cell.state,
                self._purity.identity(cell.node, cell.state),
            )
        return known[1]

    def _fail(self, failure: InputError) -> int:
        number = self._numbers.setdefault(str(failure), len(self._snapshots))
        if number == len(self._snapshots):
            self._remember(waiting=())
            self.failures[number] = failure
        return number

    def _remember(self, waiting: tuple[Node, ...]) -> None:
        self._snapshots.append([(c.state, c.inputs.copy(), c.lost) for c in self._cells])
        self.values.append({ref: self._circuit.values[ref] for ref in self.refs})
        self.waiting.append(waiting)


def stands_alone(system: System, nodes: Sequence[Node]) -> bool:
    """Whether an island's machines are a single one, which does not read its own outputs."""
    wires = [c.source for node in nodes for c in node.inputs if c.source and not c.stream]
    if any(hasattr(node.machine, "watches_steps") for node in nodes):
        return False
    return len(nodes) == 1 and all(system.attributes[ref].driver != nodes[0].ref for ref in wires)

"""The simulator's circuit, with inputs whose values are open, and an eye on users' machines."""

from collections.abc import Collection, Hashable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from types import MappingProxyType
from typing import Any

from goose.values import Value
from goosesim.engines.verification.any_values import AnyLost, AnyValues, Domains
from goosesim.engines.verification.branching import Branches
from goosesim.engines.verification.purity import Impure, Purity, Watch
from goosesim.engines.verification.surroundings import is_built_in
from goosesim.model.circuit import Cell, Circuit
from goosesim.model.model import Connection
from plant import Event, Input, Lost, Restored

FreeInputs = Mapping[str, Mapping[Connection, Sequence[Value]]]
"""By node, each with its values. One that has none holds a real value, and has any events."""


def _any_event(kind: type[Event]) -> type[Any]:
    class AnyEvent(kind):  # type: ignore[valid-type, misc]
        def __new__(cls, *_: Any, **fields: Any) -> Any:
            # `dataclasses.replace` gives the fields, and gets a plain event.
            return kind(**fields) if fields else super().__new__(cls)

        def __copy__(self) -> Any:
            return replace(self)

        def __init__(self, names: Sequence[str], branches: Branches) -> None:
            Event.__init__(self)
            self._names, self._branches = names, branches

        @cached_property
        def name(self) -> str:
            return self._branches.pick(self._names)

        @property
        def value(self) -> Any:
            return self.inputs[self.name]

        def __repr__(self) -> str:
            return f"any {kind.__name__}"

    return AnyEvent


_ANY_EVENT = {kind: _any_event(kind) for kind in (Input, Lost, Restored)}
# With these names, a user's method that a built-in machine calls could tell one from a real event.
_TELLING = frozenset({"type", "__class__", "vars", "repr", "Input", "Lost", "Restored"})


class OpenCircuit(Circuit):
    """Call `prepare` once, before anything else, and `begin` before each step."""

    def prepare(self, free: FreeInputs, branches: Branches, purity: Purity) -> None:
        self._branches, self._free = branches, free
        self._free_domains = {n: {c.name: d for c, d in cs.items() if d} for n, cs in free.items()}
        self._supervised = {n: [c.name for c in cs if c.supervised] for n, cs in free.items()}
        self._watches = {c: w for c in self.cells.values() if (w := purity.watch(c.node))}
        self.is_watching = True
        self._frames = self._kinds_of_frame()
        self.begin()

    def begin(self, unsure: Mapping[str, Domains] | None = None) -> None:
        """`unsure` gives, by node, more inputs that may have any of several values in this step."""
        self._queue.clear()
        self._before.clear()
        for cell in self._watchers:
            self._watchers[cell] = cell.state
        self._unsure = unsure or {}
        self._domains: Mapping[str, Domains] = self._free_domains
        if unsure:
            both = {n: {**self._free_domains.get(n, {}), **more} for n, more in unsure.items()}
            self._domains = self._free_domains | both
        self.opened: dict[str, AnyValues] = {}

    def disturb(self) -> None:
        """Tells the only machine of some change in its free inputs."""
        ((node, free),) = self._free.items()
        kinds: list[tuple[type[Event], list[str]]] = [(Input, [c.name for c in free])]
        if supervised := self._supervised[node]:
            kinds += [(Lost, supervised), (Restored, supervised)]
        self.tell(node, *self._branches.pick(kinds))

    def disturb_by_frame(self) -> None:
        """Queues what one frame of a free stream, or its loss, may tell the machines."""
        pick = self._branches.pick
        for node, is_supervised, names in pick(self._frames):
            if is_supervised and (kind := pick((None, Lost, Restored))):
                self.tell(node, kind, names)
            if pick((False, True)):
                self.tell(node, Input, names)

    def _kinds_of_frame(self) -> list[list[tuple[str, bool, Sequence[str]]]]:
        """For each, the inputs that it feeds. Streams that feed built-in machines alike are one."""
        fed: dict[Hashable, list[tuple[str, Connection]]] = {}
        for node, free in self._free.items():
            for c in free:
                fed.setdefault((self.cells[node].node.ied, c.stream), []).append((node, c))
        alike: dict[tuple[Any, Hashable], list[list[str]]] = {}
        for stream, inputs in fed.items():
            is_apart = not all(self._takes_any_event(node) for node, _ in inputs)
            shape = tuple((node, c.supervised) for node, c in inputs)
            alike.setdefault((shape, is_apart and stream), []).append([c.name for _, c in inputs])
        return [
            [
                (node, supervised, names)
                for (node, supervised), names in zip(shape, zip(*streams, strict=True), strict=True)
            ]
            for (shape, _), streams in alike.items()
        ]

    def _takes_any_event(self, node: str) -> bool:
        """Built-in machines take a subclass for its class, and they seldom ask which input."""
        cell = self.cells[node]
        names = self._watches[cell].surroundings.names if cell in self._watches else ()
        return is_built_in(type(cell.node.machine).react) and _TELLING.isdisjoint(names)

    def tell(self, node: str, kind: type[Any], names: Sequence[str]) -> None:
        """Queues an event of any of the open inputs `names`."""
        cell = self.cells[node]
        event: Event
        if self._takes_any_event(node):
            event = _ANY_EVENT[kind](names, self._branches)
        else:
            name = self._branches.pick(names)
            event = Input(name, self._inputs(cell)[name]) if kind is Input else kind(name)
        self._queue.append((cell, event))

    def watched_states(self) -> list[tuple[Watch, Any, Hashable]]:
        """The states of users' machines, each with its identity."""
        return [(w, cell.state, w.identity(cell.state)) for cell, w in self._watches.items()]

    def queued_inputs(self) -> list[tuple[Cell, str]] | None:
        """None if there are other events too."""
        inputs = [(cell, event.name) for cell, event in self._queue if type(event) is Input]
        return inputs if len(inputs) == len(self._queue) else None

    def has_changed(self, refs: Collection[str]) -> bool:
        return any(ref in refs for ref in self._before)

    def reacts_once(self) -> bool:
        """Takes the one queued event. False if the machine fails."""
        try:
            self._react(*self._queue.popleft())
        except Impure:
            raise
        except (Exception, SystemExit):
            return False
        return True

    def first_doubted(self) -> tuple[str, str] | None:
        """The node and the input, of those that are `unsure`, that this step read first."""
        read = ((node, name) for node, inputs in self.opened.items() for name in inputs.picked)
        return next((pair for pair in read if pair[1] in self._unsure.get(pair[0], ())), None)

    def consulted(self) -> tuple[str, ...]:
        """The free streams whose values, other than the defaults, this step has read."""
        return tuple(
            str(connection.stream)
            for node, inputs in self.opened.items()
            for connection in self._free.get(node, ())
            if inputs.picked.get(connection.name, connection.default) != connection.default
        )

    def _inputs(self, cell: Cell) -> AnyValues:
        ref = cell.node.ref
        if ref not in self.opened:
            self.opened[ref] = AnyValues(cell.view, self._domains[ref], self._branches)
        return self.opened[ref]

    def _describe(self, cell: Cell, event: Event) -> None:
        super()._describe(cell, event)
        watch = self._watches.get(cell)
        if cell.node.ref in self._domains:
            event.inputs = MappingProxyType(self._inputs(cell))
            if supervised := self._supervised.get(cell.node.ref):
                event.lost = AnyLost(cell.lost, supervised, self._branches)
                if watch and "lost" in watch.surroundings.names:
                    event.lost = frozenset(event.lost)
        if watch and self.is_watching:
            watch.try_reaction(cell.state, event)

"""Inputs from IEDs that may do anything.

Such an input is no part of the state. Whenever a machine looks at it, every value is tried.
"""

from collections.abc import Iterator, Mapping, Sequence, Set
from functools import cached_property
from typing import Any

from goose.basic_types import BasicType, BooleanType, CodedType, EnumType
from goose.values import Value
from goosesim.engines.verification.branching import Branches
from goosesim.model.circuit import Cell, Circuit
from goosesim.model.model import Connection
from plant import Event, Input, Lost, Restored


def domain(basic: BasicType) -> Sequence[Value]:
    """Every value of a type that has few. Empty for any other."""
    if isinstance(basic, BooleanType):
        return (False, True)
    if isinstance(basic, EnumType):
        return [name for _, name in basic.literals]
    return [basic.coerce(name) for name in basic.names] if isinstance(basic, CodedType) else ()


class AnyValues(Mapping[str, Value]):
    """`known`, but for the keys of `domains`, each of which is picked when it is first read."""

    def __init__(
        self, known: Mapping[str, Value], domains: Mapping[str, Sequence[Value]], branches: Branches
    ) -> None:
        self._known, self._domains, self._branches = known, domains, branches
        self._picked: dict[str, Value] = {}

    def __getitem__(self, name: str) -> Value:
        if name not in self._domains:
            return self._known[name]
        if name not in self._picked:
            self._picked[name] = self._branches.pick(self._domains[name])
        return self._picked[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._known)

    def __len__(self) -> int:
        return len(self._known)


class _AnyLost(Set[str]):
    def __init__(self, known: Set[str], free: Sequence[str], branches: Branches) -> None:
        self._known, self._free, self._branches = known, free, branches
        self._picked = AnyValues({}, dict.fromkeys(free, (False, True)), branches)

    @classmethod
    def _from_iterable(cls, names: Any) -> frozenset[Any]:
        return frozenset(names)

    def __contains__(self, name: Any) -> bool:
        return name in self._known or (name in self._free and bool(self._picked[name]))

    def __iter__(self) -> Iterator[str]:
        return (name for name in (*sorted(self._known), *self._free) if name in self)

    def __len__(self) -> int:
        return sum(1 for _ in self)

    def __bool__(self) -> bool:
        # Not which: asking for that would multiply the branches, and most machines never do.
        return bool(self._known) or (bool(self._free) and self._branches.pick((False, True)))


def _any_event(kind: type[Event]) -> type[Any]:
    class AnyEvent(kind):  # type: ignore[valid-type, misc]
        def __init__(self, names: Sequence[str], branches: Branches) -> None:
            self._names, self._branches, self.elapsed = names, branches, 0

        @cached_property
        def name(self) -> str:
            return self._branches.pick(self._names)

        @property
        def value(self) -> Any:
            return self.inputs[self.name]

        def __repr__(self) -> str:
            return f"any {kind.__name__}"

    return AnyEvent


_ANY_INPUT, _ANY_LOST, _ANY_RESTORED = map(_any_event, (Input, Lost, Restored))


class OpenCircuit(Circuit):
    """A circuit, some of whose inputs are free. Call `free` once, before anything else."""

    def free(self, inputs: Mapping[str, Sequence[Connection]], branches: Branches) -> None:
        """`inputs` are by node."""
        self._branches = branches
        self._domains = {n: {c.name: domain(c.type) for c in cs} for n, cs in inputs.items()}
        self._supervised = {n: [c.name for c in cs if c.supervised] for n, cs in inputs.items()}

    def disturb(self) -> None:
        """Tells a node of some change in its free inputs."""
        pick = self._branches.pick
        node = pick(list(self._domains))
        kinds = [(_ANY_INPUT, list(self._domains[node]))]
        if supervised := self._supervised[node]:
            kinds += [(_ANY_LOST, supervised), (_ANY_RESTORED, supervised)]
        kind, names = pick(kinds)
        self._queue.append((self.cells[node], kind(names, self._branches)))

    def _describe(self, cell: Cell, event: Event) -> None:
        super()._describe(cell, event)
        if domains := self._domains.get(cell.node.ref):
            event.inputs = AnyValues(cell.view, domains, self._branches)
            event.lost = _AnyLost(cell.lost, self._supervised[cell.node.ref], self._branches)

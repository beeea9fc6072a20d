"""Values that are not known. Whenever one is looked at, each that it may have is tried."""

from collections.abc import Iterator, Mapping, Sequence, Set
from typing import Any

from goose.values import Value
from goosesim.engines.verification.branching import Branches

Domains = Mapping[str, Sequence[Value]]


class AnyValues(Mapping[str, Value]):
    """`known`, but for the keys of `domains`, each of which is picked when it is first read."""

    def __init__(self, known: Mapping[str, Value], domains: Domains, branches: Branches) -> None:
        self._known, self._domains, self._branches = known, domains, branches
        self.picked: dict[str, Value] = {}

    def __getitem__(self, name: str) -> Value:
        picked = self.picked
        if name in picked:
            return picked[name]
        if name not in self._domains:
            return self._known[name]
        value = picked[name] = self._branches.pick(self._domains[name])
        return value

    def __iter__(self) -> Iterator[str]:
        return iter(self._known)

    def __len__(self) -> int:
        return len(self._known)

    def __contains__(self, name: object) -> bool:
        return name in self._known

    # The rest is what the view of a real dictionary has.

    def __reversed__(self) -> Iterator[str]:
        return reversed(list(self._known))

    def __or__(self, other: dict[str, Value]) -> dict[str, Value]:
        return self.copy() | other

    def __ror__(self, other: dict[str, Value]) -> dict[str, Value]:
        return other | self.copy()

    def __repr__(self) -> str:
        return repr(self.copy())

    def copy(self) -> dict[str, Value]:
        return dict(self)


class AnyLost(Set[str]):
    """`known`, and any of `free`."""

    def __init__(self, known: Set[str], free: Sequence[str], branches: Branches) -> None:
        self._known, self._free, self._branches = known, free, branches
        self._picked = AnyValues({}, dict.fromkeys(free, (False, True)), branches)
        self._has_any: bool | None = None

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
        if self._has_any is None:
            self._has_any = bool(self._known) or self._branches.pick((False, True))
        return self._has_any

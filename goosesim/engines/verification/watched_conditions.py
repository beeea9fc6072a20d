"""The conditions that the explorer watches, each as one bit of a state's `truths`."""

from collections.abc import Iterator, Mapping, Sequence
from operator import itemgetter
from typing import Any

from goose.basic_types import EnumType
from goose.values import Value
from goosesim.engines.verification.any_values import AnyValues
from goosesim.engines.verification.branching import Branches
from goosesim.engines.verification.islands import Island
from goosesim.engines.verification.unconstrained import domain
from goosesim.format.conditions.terms import Apply, Condition, Constant, Term
from goosesim.model.model import System


class Probe:
    """An attribute on no island is unconstrained: the probe is true if any value makes it so."""

    def __init__(self, condition: Condition, system: System, islands: Sequence[Island]) -> None:
        self._holds = condition.compile()
        refs = set(condition.refs)
        self._islands = {i: island for i, island in enumerate(islands) if refs & set(island.refs)}
        refs.difference_update(*(island.refs for island in islands))
        self._free = {ref: domain(system.attributes[ref].type) for ref in refs}
        self._enums = [ref for ref in refs if isinstance(system.attributes[ref].type, EnumType)]
        self._constants = list(_constants(condition.term))
        self._key = itemgetter(*self._islands) if self._islands else lambda _: None
        self._known: dict[Any, bool] = {}

    def __call__(self, locals_: tuple[int, ...]) -> bool:
        key = self._key(locals_)
        if key not in self._known:
            values: dict[str, Value] = {}
            for index, island in self._islands.items():
                values |= island.values[locals_[index]]
            self._known[key] = self._can_hold(values)
        return self._known[key]

    def _can_hold(self, values: Mapping[str, Value]) -> bool:
        branches, free = Branches(), dict(self._free)
        if self._enums:
            # An Enum may be any number too. It is only ever compared, so a few stand for all.
            numbers = {v for v in (*self._constants, *values.values()) if type(v) is int}
            beyond = max(numbers, default=0) + 1
            numbers.update(range(beyond, beyond + len(self._enums)))
            free |= {ref: [*free[ref], *numbers] for ref in self._enums}
        return any(branches.each(lambda: self._holds(AnyValues(values, free, branches))))


def _constants(term: Term) -> Iterator[Value]:
    if isinstance(term, Constant):
        yield term.value
    elif isinstance(term, Apply):
        for operand in term.operands:
            yield from _constants(operand)

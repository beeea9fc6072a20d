"""The conditions that the explorer watches, each as one bit of a state's `truths`."""

from collections.abc import Mapping, Sequence
from operator import itemgetter
from typing import Any

from goose.values import Value
from goosesim.engines.verification.branching import Branches
from goosesim.engines.verification.islands import Island
from goosesim.engines.verification.unconstrained import AnyValues, domain
from goosesim.format.conditions.terms import Condition
from goosesim.model.model import System


class Probe:
    """An attribute on no island is unconstrained: the probe is true if any value makes it so."""

    def __init__(self, condition: Condition, system: System, islands: Sequence[Island]) -> None:
        self._holds = condition.compile()
        refs = set(condition.refs)
        self._islands = {i: island for i, island in enumerate(islands) if refs & set(island.refs)}
        refs.difference_update(*(island.refs for island in islands))
        self._free = {ref: domain(system.attributes[ref].type) for ref in refs}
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
        branches = Branches()
        return any(branches.each(lambda: self._holds(AnyValues(values, self._free, branches))))

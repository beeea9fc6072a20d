"""The conditions that the explorer watches, each as one bit of a state's `truths`."""

from collections.abc import Callable, Iterator, Mapping, Sequence, Set
from itertools import product
from operator import itemgetter
from typing import Any

from goose.basic_types import EnumType
from goose.values import Value
from goosesim.engines.verification.any_values import AnyValues, Domains
from goosesim.engines.verification.branching import Branches
from goosesim.engines.verification.islands import Island
from goosesim.engines.verification.unconstrained import domain
from goosesim.format.conditions.terms import Apply, Condition, Constant, Term
from goosesim.model.model import System

_MOST_TRIES = 256
_Judge = Callable[[Mapping[str, Value], Domains], bool | str]


class Probe:
    """It is true if any values of the attributes that are `swayed`, or on no island, make it so."""

    def __init__(
        self, condition: Condition, system: System, islands: Sequence[Island], swayed: Set[str]
    ) -> None:
        self._holds = condition.compile()
        self._judge = _judge_of(condition.term)
        self.refs = frozenset(condition.refs)
        refs = set(self.refs)
        self._islands = {i: island for i, island in enumerate(islands) if refs & set(island.refs)}
        refs = refs.difference(*(island.refs for island in islands)) | refs & swayed
        self._free = {ref: domain(system.attributes[ref].type) for ref in refs}
        self._enums = [ref for ref in refs if isinstance(system.attributes[ref].type, EnumType)]
        self._constants = list(_constants(condition.term))
        self._key = itemgetter(*self._islands) if self._islands else lambda _: None
        self._known: dict[Any, bool] = {}

    def __call__(self, locals_: tuple[int, ...]) -> bool:
        key = self._key(locals_)
        if key not in self._known:
            self._known[key] = self._can_hold(self._values(locals_))
        return self._known[key]

    def swayed_by(self, locals_: tuple[int, ...], unsure: Domains) -> str | None:
        """One of the attributes that are `unsure`, unless none of their values can matter."""
        if self.refs.isdisjoint(unsure):
            return None
        if self._free:
            return min(self.refs.intersection(unsure))
        truth = self._judge(self._values(locals_), unsure)
        return truth if isinstance(truth, str) else None

    def _values(self, locals_: tuple[int, ...]) -> dict[str, Value]:
        values: dict[str, Value] = {}
        for index, island in self._islands.items():
            values |= island.values[locals_[index]]
        return values

    def _can_hold(self, values: Mapping[str, Value]) -> bool:
        branches, free = Branches(), dict(self._free)
        if self._enums:
            # An Enum may be any number too. It is only ever compared, so a few stand for all.
            numbers = {v for v in (*self._constants, *values.values()) if type(v) is int}
            beyond = max(numbers, default=0) + 1
            numbers.update(range(beyond, beyond + len(self._enums)))
            free |= {ref: [*free[ref], *numbers] for ref in self._enums}
        return any(branches.each(lambda: self._holds(AnyValues(values, free, branches))))


def _judge_of(term: Term) -> _Judge:
    """A function that gives a term's truth, or an attribute that leaves it in doubt."""
    match term:
        case Apply("implies", (premise, conclusion)):
            return _judge_of(Apply("or", (Apply("not", (premise,)), conclusion)))
        case Apply("not", (operand,)):
            inner = _judge_of(operand)
            return lambda *known: t if isinstance(t := inner(*known), str) else not t
        case Apply("and" | "or" as operator, operands):
            parts, deciding = list(map(_judge_of, operands)), operator == "or"

            def combine(values: Mapping[str, Value], unsure: Domains) -> bool | str:
                doubt = None
                for part in parts:
                    if (truth := part(values, unsure)) is deciding:
                        return deciding
                    doubt = doubt or (truth if isinstance(truth, str) else None)
                return doubt or not deciding

            return combine
    condition = Condition("", term)
    holds, refs = condition.compile(), condition.refs

    def try_all(values: Mapping[str, Value], unsure: Domains) -> bool | str:
        truth = bool(holds(values))
        if doubted := [ref for ref in refs if ref in unsure]:
            known = {ref: values[ref] for ref in refs}
            for count, some in enumerate(product(*(unsure[ref] for ref in doubted))):
                known.update(zip(doubted, some, strict=True))
                if bool(holds(known)) is not truth or count > _MOST_TRIES:
                    return doubted[0]
        return truth

    return try_all


def _constants(term: Term) -> Iterator[Value]:
    if isinstance(term, Constant):
        yield term.value
    elif isinstance(term, Apply):
        for operand in term.operands:
            yield from _constants(operand)

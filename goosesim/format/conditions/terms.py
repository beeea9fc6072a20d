"""A checked condition, and turning it into a function of the attributes' values."""

import math
import operator
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from goose.values import Quality, Value

Values = Mapping[str, Value]


@dataclass(frozen=True, slots=True)
class Constant:
    value: Value


@dataclass(frozen=True, slots=True)
class Reference:
    ref: str


@dataclass(frozen=True, slots=True)
class Apply:
    operator: str
    operands: tuple["Term", ...]


Term = Constant | Reference | Apply


@dataclass(frozen=True)
class Condition:
    source: str
    term: Term

    @property
    def refs(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(_refs(self.term)))

    def compile(self) -> Callable[[Values], bool]:
        return _compile(self.term)

    def premise(self) -> "Condition | None":
        """What must be true for the condition to say anything: the left of its `implies`."""
        premises, term = [], self.term
        while isinstance(term, Apply) and term.operator == "implies":
            premise, term = term.operands
            premises.append(premise)
        return Condition(self.source, Apply("and", tuple(premises))) if premises else None

    def negated(self) -> "Condition":
        return Condition(self.source, Apply("not", (self.term,)))


def size(term: Term) -> int:
    return 1 + (sum(map(size, term.operands)) if isinstance(term, Apply) else 0)


def height(term: Term) -> int:
    return 1 + (max(map(height, term.operands)) if isinstance(term, Apply) else 0)


def _refs(term: Term) -> list[str]:
    if isinstance(term, Apply):
        return [ref for operand in term.operands for ref in _refs(operand)]
    return [term.ref] if isinstance(term, Reference) else []


def _guarded(function: Callable[[Any, Any], Any]) -> Callable[[Any, Any], Any]:
    """Arithmetic with no answer gives NaN, with which every comparison but != is false."""

    def apply(left: Any, right: Any) -> Any:
        try:
            return function(left, right)
        except ArithmeticError:
            return math.nan

    return apply


def _has_quality(actual: Quality, wanted: Quality) -> bool:
    """`q == questionable` does not care which flags are set besides those that it names."""
    return actual.validity == wanted.validity and actual.bits & wanted.bits == wanted.bits


_BINARY: dict[str, Callable[[Any, Any], Any]] = {
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "+": _guarded(operator.add),
    "-": _guarded(operator.sub),
    "*": _guarded(operator.mul),
    "/": _guarded(operator.truediv),
    "%": _guarded(operator.mod),
    "has_quality": _has_quality,
}
_VARIADIC: dict[str, Callable[[Any], Any]] = {"and": all, "or": any, "min": min, "max": max}


def _compile(term: Term) -> Callable[[Values], Any]:
    if isinstance(term, Constant):
        constant = term.value
        return lambda values: constant
    if isinstance(term, Reference):
        return operator.itemgetter(term.ref)
    parts = [_compile(operand) for operand in term.operands]
    first, last = parts[0], parts[-1]
    match term.operator:
        case "not":
            return lambda values: not first(values)
        case "abs":
            return lambda values: abs(first(values))
        case "implies":
            return lambda values: not first(values) or last(values)
        case name if name in _VARIADIC:
            combine = _VARIADIC[name]
            return lambda values: combine(part(values) for part in parts)
    function = _BINARY[term.operator]
    return lambda values: function(first(values), last(values))

"""What a capture has told of the signals by some instant, and what it leaves open."""

from collections import ChainMap
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from itertools import product

from goose.values import Value
from goosesim.format.conditions.terms import Apply, Condition, Term, Values

_MOST_CHANGING = 6  # streams whose old and new values are tried in every combination


@dataclass(frozen=True)
class Doubt:
    """Why something is not known."""

    reason: str
    is_fault: bool = False  # of a publisher, and not of the capture
    is_excused: bool = False  # the capture has only just begun
    is_timing: bool = False  # the values are known, but not just when they changed


Truth = bool | Doubt


class Knowledge:
    """`values` holds the last that was seen of each signal, even of one that is `unknown` now."""

    def __init__(self, defaults: Mapping[str, Value], unheard: Doubt) -> None:
        self.values = dict(defaults)
        self.unknown = dict.fromkeys(defaults, unheard)
        # By stream: values that it takes at some time before its next frame.
        self.changing: dict[str, tuple[Doubt, Mapping[str, Value]]] = {}
        self.frames: dict[str, int] = {}  # that brought each value
        self.initial: set[str] = set()  # those whose first value is the one that they started with

    def frame_of(self, refs: Iterable[str]) -> int | None:
        return max((self.frames[ref] for ref in refs if ref in self.frames), default=None)

    def compile(self, condition: Condition) -> Callable[[], Truth]:
        holds, refs = condition.compile(), condition.refs
        partly = self._with_unknowns(condition.term)

        def truth() -> Truth:
            if not self.unknown and not self.changing:
                return bool(holds(self.values))
            open_ = [each for each in self.changing.values() if not each[1].keys().isdisjoint(refs)]
            if len(open_) > _MOST_CHANGING:
                return open_[0][0]
            choices = product(*(({}, dict(new)) for _, new in open_))
            found = {partly(ChainMap(*chosen, self.values)) for chosen in choices}
            if len(found) == 1:
                return found.pop()
            return next((each for each in found if isinstance(each, Doubt)), open_[0][0])

        return truth

    def _with_unknowns(self, term: Term) -> Callable[[Values], Truth]:
        """`false and x` is false whatever x is, and `true or x` is true."""
        if not isinstance(term, Apply) or term.operator not in ("not", "and", "or", "implies"):
            atom = Condition("", term)
            holds, refs = atom.compile(), atom.refs
            return lambda values: (
                _gravest([self.unknown[r] for r in refs if r in self.unknown])
                or bool(holds(values))
            )
        if term.operator == "implies":
            premise, consequence = term.operands
            return self._with_unknowns(Apply("or", (Apply("not", (premise,)), consequence)))
        parts, operator = [self._with_unknowns(each) for each in term.operands], term.operator

        def combined(values: Values) -> Truth:
            found = [part(values) for part in parts]
            doubt = _gravest([each for each in found if isinstance(each, Doubt)])
            if operator == "not":
                return doubt or not found[0]
            deciding = operator == "or"
            return deciding if deciding in found else doubt or not deciding

        return combined


def _gravest(doubts: list[Doubt]) -> Doubt | None:
    return max(doubts, key=lambda doubt: (doubt.is_fault, not doubt.is_excused), default=None)

"""Resolves a syntax tree's names and checks its types, so that a typo cannot pass as false."""

from collections.abc import Mapping
from contextlib import suppress

from goose.basic_types import BasicType, BooleanType, EnumType, FloatType, IntegerType, QualityType
from goose.errors import InvalidValueError
from goosesim.errors import suggest
from goosesim.format.conditions.syntax import (
    COMPARISONS,
    Atom,
    ConditionError,
    Operation,
    Tree,
    parse,
)
from goosesim.format.conditions.terms import (
    Apply,
    Condition,
    Constant,
    Reference,
    Term,
    height,
    size,
)

MAX_TERMS = 50_000
MAX_HEIGHT = 100

_TRUTH, _NUMBER = "true or false", "a number"
_Typed = tuple[Term, str]


def sort_of(basic: BasicType) -> str:
    """Values of the same sort can be compared."""
    if isinstance(basic, BooleanType):
        return _TRUTH
    if isinstance(basic, EnumType) and basic.literals:
        return "an Enum"
    if isinstance(basic, IntegerType | FloatType):
        return _NUMBER
    return (
        "text" if basic.kind.endswith(("visible-string", "unicode-string")) else f"a {basic.name}"
    )


class Checker:
    """Makes conditions over the attributes in `types`. Its methods raise ConditionError."""

    def __init__(self, types: Mapping[str, BasicType]) -> None:
        self._types = types
        self._defined: dict[str, _Typed] = {}

    def define(self, name: str, source: str) -> None:
        self._defined[name] = self._whole(source)

    def allow_bare(self, name: str) -> None:
        """Lets a plain word be the attribute of that name, where it would be taken as a literal."""
        self._defined[name] = Reference(name), sort_of(self._types[name])

    def condition(self, source: str) -> Condition:
        term, sort = self._whole(source)
        if sort != _TRUTH:
            raise ConditionError(
                f"{source!r} is {sort}, not true or false: compare it with a value"
            )
        return Condition(source, term)

    def number(self, source: str) -> Condition:
        """Its compiled form gives a number."""
        term, sort = self._whole(source)
        if sort != _NUMBER:
            raise ConditionError(f"{source!r} is {sort}, not a number")
        return Condition(source, term)

    def anything(self, source: str) -> Condition:
        """Its compiled form gives a value of any sort."""
        return Condition(source, self._whole(source)[0])

    def _whole(self, source: str) -> _Typed:
        tree = parse(source)
        # Definitions that use each other can double at every line, so count before walking.
        if self._expanded_size(tree) > MAX_TERMS:
            raise ConditionError(f"the condition expands past the limit of {MAX_TERMS:,} terms")
        term, sort = self._check(tree)
        if height(term) > MAX_HEIGHT:
            raise ConditionError(f"the condition expands past the limit of {MAX_HEIGHT} levels")
        return term, sort

    def _expanded_size(self, tree: Tree) -> int:
        if isinstance(tree, Atom):
            return size(self._defined[tree.text][0]) if tree.text in self._defined else 1
        total = 1
        for operand in tree.operands:
            if (total := total + self._expanded_size(operand)) > MAX_TERMS:
                break
        return total

    def _check(self, tree: Tree) -> _Typed:
        if isinstance(tree, Atom):
            return self._atom(tree)
        if tree.operator in ("==", "!="):
            return self._equality(tree), _TRUTH
        logical = tree.operator in ("and", "or", "not", "implies")
        wanted = _TRUTH if logical else _NUMBER
        if tree.operator == "abs" and len(tree.operands) > 1:
            raise ConditionError("abs takes one number")
        terms = []
        for operand in tree.operands:
            term, sort = self._check(operand)
            if sort != wanted:
                raise ConditionError(
                    f"{tree.operator} needs {wanted}, but {_name(operand)} is {sort}"
                )
            terms.append(term)
        if tree.operator in COMPARISONS:
            return self._comparison(tree.operator, *terms), _TRUTH
        match tree.operator, terms:
            case "-", [Constant(0), Constant(int() | float() as number)]:
                return Constant(-number), _NUMBER
        return Apply(tree.operator, tuple(terms)), wanted

    def _comparison(self, test: str, left: Term, right: Term) -> Term:
        return Apply(test, (self._rounded(left, right), self._rounded(right, left)))

    def _rounded(self, term: Term, beside: Term) -> Term:
        """A number beside a FLOAT32 is rounded as it would be if the attribute were set to it."""
        if isinstance(term, Constant) and isinstance(beside, Reference):
            basic = self._types[beside.ref]
            if basic.name == "FLOAT32":
                with suppress(InvalidValueError):
                    return Constant(basic.coerce(term.value))
        return term

    def _atom(self, atom: Atom) -> _Typed:
        text = atom.text
        if atom.kind == "number":
            return Constant(_number(text)), _NUMBER
        if atom.kind == "string":
            return Constant(text), "text"
        if text in self._defined:
            return self._defined[text]
        if text in self._types:
            return Reference(text), sort_of(self._types[text])
        if text.lower() in ("true", "false"):
            return Constant(text.lower() == "true"), _TRUTH
        known = [*self._types, *self._defined]
        raise ConditionError(f"unknown reference {text!r}{suggest(text, known)}")

    def _equality(self, tree: Operation) -> Term:
        left, right = map(self._with_flags, tree.operands)
        if self._is_literal(left) and not self._is_literal(right):
            left, right = right, left
        term, sort = self._check(left)
        test = "=="
        if isinstance(term, Reference) and self._is_literal(right, sort):
            # A literal takes its meaning from the attribute beside it: `off`, `good`, `PUSH`.
            assert isinstance(right, Atom)
            basic = self._types[term.ref]
            try:
                other: Term = Constant(basic.coerce(right.text))
            except InvalidValueError as error:
                raise ConditionError(f"{term.ref}: {error}") from None
            test = "has_quality" if isinstance(basic, QualityType) else test
        else:
            other, other_sort = self._check(right)
            if other_sort != sort:
                raise ConditionError(f"{_name(left)} is {sort}, but {_name(right)} is {other_sort}")
        equal = self._comparison(test, term, other)
        return equal if tree.operator == "==" else Apply("not", (equal,))

    def _with_flags(self, tree: Tree) -> Tree:
        """`questionable+oldData` is one literal, although it parses as a sum."""
        if isinstance(tree, Operation) and tree.operator == "+":
            parts = map(self._with_flags, tree.operands)
            words = [p.text for p in parts if isinstance(p, Atom) and p.kind == "word"]
            if len(words) == 2 and not any(word in self._defined for word in words):
                return Atom("word", "+".join(words))
        return tree

    def _is_literal(self, tree: Tree, beside: str = "") -> bool:
        if not isinstance(tree, Atom) or tree.kind == "reference":
            return False
        if tree.kind == "number":
            return beside != _NUMBER
        return tree.kind == "string" or tree.text not in self._defined


def _number(text: str) -> int | float:
    if text.lower().startswith("0x"):
        return int(text, 16)
    return int(text) if text.isdecimal() else float(text)


def _name(tree: Tree) -> str:
    return tree.text if isinstance(tree, Atom) else f"the result of {tree.operator}"

"""Text to a syntax tree."""

import re
from dataclasses import dataclass

MAX_NESTING = 30
MAX_TOKENS = 20_000


class ConditionError(ValueError):
    pass


@dataclass(frozen=True, slots=True)
class Atom:
    kind: str  # reference, number, string or word
    text: str


@dataclass(frozen=True, slots=True)
class Operation:
    operator: str
    operands: tuple["Atom | Operation", ...]


Tree = Atom | Operation

# A hyphen may be in a device's name, but after the slash it is a minus sign. Backquotes take any.
# Two names of modes are words, for all that they have a slash and a hyphen.
_TOKEN = re.compile(
    r"""\s*(?:
      (?P<reference>(?!test/blocked(?![\w.(]))
                    (?:[A-Za-z_][\w-]*|\d+[A-Za-z_][\w-]*)/\w*[A-Za-z_]\w*
                    (?:\.[A-Za-z_]\w*|\(\d+\))*|`[^`]+`)
    | (?P<number>0[xX][0-9A-Fa-f]{1,32}|(?:\d{1,30}\.?\d{0,30}|\.\d{1,30})(?:[eE][+-]?\d{1,3})?)
    | (?P<word>(?:test/|on-)blocked(?![\w.(])|[A-Za-z_][\w.]*)
    | (?P<string>"[^"]*"|'[^']*')
    | (?P<symbol>[<>=!]=|[-+*/%<>(),])
    )""",
    re.VERBOSE,
)
_ADVICE = {"=": "use == to compare", "&": "use and", "|": "use or", "!": "use not"}
COMPARISONS = ("==", "!=", "<", "<=", ">", ">=")
FUNCTIONS = ("abs", "min", "max")
_KEYWORDS = ("and", "or", "not", "implies")


def parse(source: str) -> Tree:
    parser = _Parser(_tokens(source))
    tree = parser.implication()
    parser.expect("")
    return tree


def _tokens(source: str) -> list[Atom]:
    tokens, position, source = [], 0, source.rstrip()
    while position < len(source):
        match = _TOKEN.match(source, position)
        if match is None or match.lastgroup is None:
            rest = source[position:].lstrip()
            advice = f": {_ADVICE[rest[0]]}" if rest[0] in _ADVICE else ""
            raise ConditionError(f"cannot read {rest[:20]!r}{advice}")
        kind, text = match.lastgroup, match[match.lastgroup]
        if text[0] in "`'\"":
            text = text[1:-1]
        tokens.append(Atom("symbol" if kind == "word" and text in _KEYWORDS else kind, text))
        position = match.end()
        if len(tokens) > MAX_TOKENS:
            raise ConditionError(f"the condition is longer than the limit of {MAX_TOKENS} words")
    return [*tokens, Atom("symbol", "")]


class _Parser:
    """One method for each level of precedence, loosest first."""

    def __init__(self, tokens: list[Atom]) -> None:
        self._tokens = tokens[::-1]
        self._depth = 0

    def expect(self, symbol: str) -> None:
        if self._take(symbol) is None:
            wanted = repr(symbol) if symbol else "an operator or the end"
            raise ConditionError(f"expected {wanted}, got {self._describe_next()}")

    def implication(self) -> Tree:
        self._descend()
        tree = self._joined("or")
        if self._take("implies"):
            tree = Operation("implies", (tree, self.implication()))
        self._depth -= 1
        return tree

    def _joined(self, word: str) -> Tree:
        operands: list[Tree] = []
        while not operands or self._take(word):
            operands.append(self._joined("and") if word == "or" else self._negation())
        return Operation(word, tuple(operands)) if len(operands) > 1 else operands[0]

    def _negation(self) -> Tree:
        if not self._take("not"):
            return self._comparison()
        self._descend()
        tree = Operation("not", (self._negation(),))
        self._depth -= 1
        return tree

    def _comparison(self) -> Tree:
        """`a < b < c` means `a < b and b < c`."""
        left, links = self._arithmetic(("+", "-")), []
        while operator := self._take(*COMPARISONS):
            right = self._arithmetic(("+", "-"))
            links.append(Operation(operator, (left, right)))
            left = right
        return Operation("and", tuple(links)) if len(links) > 1 else links[0] if links else left

    def _arithmetic(self, operators: tuple[str, ...]) -> Tree:
        def operand() -> Tree:
            return self._arithmetic(("*", "/", "%")) if "+" in operators else self._primary()

        tree, depth = operand(), self._depth
        while operator := self._take(*operators):
            self._descend()
            tree = Operation(operator, (tree, operand()))
        self._depth = depth
        return tree

    def _primary(self) -> Tree:
        if self._take("-"):
            self._descend()
            tree: Tree = Operation("-", (Atom("number", "0"), self._primary()))
            self._depth -= 1
            return tree
        if self._take("("):
            tree = self.implication()
            self.expect(")")
            return tree
        if self._tokens[-1].kind == "symbol":
            raise ConditionError(f"expected a reference or a value, got {self._describe_next()}")
        atom = self._tokens.pop()
        if atom.kind == "word" and atom.text in FUNCTIONS and self._take("("):
            arguments = [self.implication()]
            while self._take(","):
                arguments.append(self.implication())
            self.expect(")")
            return Operation(atom.text, tuple(arguments))
        return atom

    def _take(self, *symbols: str) -> str | None:
        if self._tokens[-1].kind == "symbol" and self._tokens[-1].text in symbols:
            return self._tokens.pop().text
        return None

    def _describe_next(self) -> str:
        return repr(self._tokens[-1].text) if self._tokens[-1].text else "the end"

    def _descend(self) -> None:
        self._depth += 1
        if self._depth > MAX_NESTING:
            raise ConditionError(f"the condition nests deeper than the limit of {MAX_NESTING}")

"""What stands inside `$(...)`: names, arithmetic, comparisons and indexing. Nothing is run."""

import ast
import operator
import re
from collections.abc import Callable, Mapping
from typing import Any

from goosesim.errors import suggest
from goosesim.format.yaml_tree.tree import Map, Node, Seq, Text

MAX_LENGTH = 300
_LARGEST = 10**18

_OPERATORS: dict[type, Callable[[Any, Any], Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.FloorDiv: operator.floordiv,
    ast.Mod: operator.mod,
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
}


def evaluate(formula: str, scope: Mapping[str, Node]) -> Any:
    """A node, or a plain number, truth value or string. Raises ValueError with the cause."""
    if formula in scope:
        return scope[formula]
    try:
        if len(formula) > MAX_LENGTH:
            raise ValueError(f"it is longer than {MAX_LENGTH} characters")
        return _evaluate(ast.parse(formula.strip(), mode="eval").body, scope)
    except (SyntaxError, RecursionError, MemoryError):
        raise ValueError("it is not a formula") from None
    except ZeroDivisionError:
        raise ValueError("it divides by zero") from None


def typed(value: Any) -> Any:
    """Text as the number or truth value that it spells, if it spells one."""
    if isinstance(value, str):
        if re.fullmatch(r"[+-]?[0-9]{1,18}", value):
            return int(value)
        if re.fullmatch(r"[+-]?[0-9]*\.?[0-9]+([eE][+-]?[0-9]+)?", value):
            return float(value)
        return {"true": True, "false": False}.get(value.lower(), value)
    return value


def _number(value: Any) -> int | float:
    number = typed(value)
    if not isinstance(number, int | float) or abs(number) > _LARGEST:
        raise ValueError(f"{value!r} is not a usable number")
    return number


def _evaluate(tree: ast.expr, scope: Mapping[str, Node]) -> Any:
    def value(part: ast.expr) -> Any:
        return _evaluate(part, scope)

    match tree:
        case ast.Constant(int() | float() | str() as constant):
            return constant
        case ast.Name("true" | "false" as word):
            return word == "true"
        case ast.Name(name):
            if name not in scope:
                raise ValueError(f"there is no parameter {name!r}{suggest(name, scope)}")
            return scope[name]
        case ast.Attribute(owner, name):
            return _member(value(owner), name)
        case ast.Subscript(owner, index):
            return _member(value(owner), value(index))
        case ast.Call(ast.Name("len"), [argument], []) if isinstance(
            items := value(argument), Seq | Map
        ):
            return len(items)
        case ast.Call(ast.Name("min" | "max" as name), [_, *_] as arguments, []):
            return (min if name == "min" else max)(_number(value(a)) for a in arguments)
        case ast.UnaryOp(ast.USub(), operand):
            return -_number(value(operand))
        case ast.UnaryOp(ast.Not(), operand):
            return not typed(value(operand))
        case ast.Compare(left, [ast.Eq() | ast.NotEq() as test], [right]):
            return (typed(value(left)) == typed(value(right))) == isinstance(test, ast.Eq)
        case ast.BinOp(left, op, right) | ast.Compare(left, [op], [right]) if (
            type(op) in _OPERATORS
        ):
            return _OPERATORS[type(op)](_number(value(left)), _number(value(right)))
        case ast.BoolOp(joint, parts):
            return (all if isinstance(joint, ast.And) else any)(typed(value(p)) for p in parts)
        case ast.IfExp(test, then, otherwise):
            return value(then if typed(value(test)) else otherwise)
    raise ValueError(f"{ast.unparse(tree)!r} is not allowed in a formula")


def _member(owner: Any, key: Any) -> Node:
    if isinstance(owner, Map):
        if str(key) not in owner:
            raise ValueError(f"there is no key {str(key)!r}{suggest(str(key), owner)}")
        return owner[str(key)]
    index = typed(key) if isinstance(key, Text) else key
    if isinstance(owner, Seq) and isinstance(index, int) and -len(owner) <= index < len(owner):
        return owner[index]
    raise ValueError(f"there is no item {key!r}")

"""When two states are one. Python's `==` cannot say: it takes `Ready(0)` for `LockedOut(0)`.

A value's identity is made of its exact type and of all that it holds, at every depth.
"""

import datetime
import decimal
import re
import struct
from collections import deque
from collections.abc import Collection, Hashable, Iterable, Iterator
from enum import Enum
from functools import cache, cached_property, partial
from types import (
    BuiltinFunctionType,
    FunctionType,
    MappingProxyType,
    MemberDescriptorType,
    MethodType,
    ModuleType,
    SimpleNamespace,
)
from typing import Any

from goose.values import BitString, EntryTime, Quality, Timestamp

_HEAP_TYPE = 1 << 9  # in a class's `__flags__`
_OWN_IDENTITY = frozenset({type(None), int, str, bytes})
_PLAIN = frozenset({bool, Quality, Timestamp, EntryTime, BitString})
_SHOWN_BY_REPR = (
    *(str, bytes, bytearray, int, complex, range, decimal.Decimal, re.Pattern),
    *(datetime.date, datetime.time, datetime.datetime, datetime.timedelta, datetime.timezone),
)
_UNSET = object()


class Opaque(Exception):
    """A value holds what cannot be looked into. The text is its type's name."""


class Identities:
    """`constants` are the ids of the objects that a machine could recognise with `is`.

    Without `sets_in_order`, the machine is known not to care in which order a set gives its items.
    """

    def __init__(self, constants: Collection[int] = (), sets_in_order: bool = True) -> None:
        self._constants, self._sets_in_order = constants, sets_in_order

    def __call__(self, value: Any) -> Hashable:
        return self._of(value, {})

    def _of(self, value: Any, met: dict[int, int]) -> Hashable:
        kind: Any = type(value)
        if kind in _OWN_IDENTITY:
            return value  # type: ignore[no-any-return]
        if kind is bool:
            return kind, value
        if isinstance(value, Enum | type | ModuleType):
            return kind, id(value)
        constant = id(value) if id(value) in self._constants else 0
        if kind is float and value == value:
            return kind, value.hex()
        if kind is float or kind.__eq__ is object.__eq__:
            # It equals only itself, so it matters where else in the state it stands.
            if id(value) in met:
                return object, met[id(value)]
            met[id(value)] = len(met)
        parts = [self._of(part, met) for part in contents(value)]
        if kind is frozenset and not self._sets_in_order:
            return kind, frozenset(parts)
        return kind, constant, *parts


def contents(value: Any) -> list[Any]:
    """All that a value holds, one level down, whatever its own methods say. Raises Opaque."""
    kind: Any = type(value)
    base, slots, has_dict = _layout(kind)
    held = list(_native_contents(base, value))
    for slot in slots:
        try:
            held.append(slot.__get__(value))
        except AttributeError:
            held.append(_UNSET)
    if has_dict:
        for name, item in object.__getattribute__(value, "__dict__").items():
            if name not in _derived(kind):
                held += name, item
    return held


def _native_contents(base: Any, value: Any) -> Iterable[Any]:
    if base in (tuple, frozenset, list, set, deque):
        return (base.__len__(value), *base.__iter__(value))
    if base in (object, SimpleNamespace):
        return ()
    if base is float:
        return (struct.pack("d", float.__float__(value)),)
    if base in _SHOWN_BY_REPR:
        return (base.__repr__(value),)
    if issubclass(base, dict | MappingProxyType):
        return (base.__len__(value), *(part for pair in base.items(value) for part in pair))
    if base is FunctionType:
        return (id(value.__code__), value.__defaults__, value.__kwdefaults__, *_closed_over(value))
    if base is MethodType:
        return value.__func__, value.__self__
    if base is BuiltinFunctionType:
        return value.__qualname__, value.__self__
    if base is partial:
        return value.func, value.args, value.keywords
    raise Opaque(type(value).__name__)


def _closed_over(function: FunctionType) -> Iterator[Any]:
    for cell in function.__closure__ or ():
        try:
            yield cell.cell_contents
        except ValueError:
            yield _UNSET


@cache
def _layout(kind: type) -> tuple[type, list[MemberDescriptorType], bool]:
    """The class written in C that holds its data, and the places that those in Python add."""
    native = [
        base
        for base in kind.__mro__
        if not base.__flags__ & _HEAP_TYPE
        or isinstance(vars(base).get("__new__"), BuiltinFunctionType)
    ]
    members = (m for base in kind.__mro__ if base not in native for m in vars(base).values())
    slots = [member for member in members if isinstance(member, MemberDescriptorType)]
    largest = max(reversed(native), key=lambda base: base.__basicsize__)
    return largest, slots, kind.__dictoffset__ != 0


@cache
def _derived(kind: type) -> frozenset[str]:
    members = (pair for base in kind.__mro__ for pair in vars(base).items())
    cached = (name for name, member in members if isinstance(member, cached_property))
    return frozenset((*cached, "_inverted_"))  # a Flag remembers its opposite


def values_identity(values: Iterable[Any]) -> Hashable:
    """The same for the values of attributes and inputs, which are many and nearly always plain."""
    held = tuple(values)
    kinds = tuple(map(type, held))
    return (held, kinds) if _are_plain(kinds) else _value_identity(held)


@cache
def _are_plain(kinds: tuple[type, ...]) -> bool:
    """Whether, of each of these types, values that are equal are the same."""
    return all(k in _OWN_IDENTITY or k in _PLAIN or issubclass(k, Enum) for k in kinds)


_value_identity = Identities()


class _Signed(tuple[Any, ...]):
    def __eq__(self, other: object) -> bool:
        return type(other) is _Signed and values_identity(self) == values_identity(other)

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash(values_identity(self))


def exact(values: Iterable[Any]) -> tuple[Any, ...]:
    """Values that are sent or set, as a tuple whose `==` tells -0.0 from 0.0."""
    held = tuple(values)
    return _Signed(held) if any(type(v) is float and v.hex() == "-0x0.0p+0" for v in held) else held

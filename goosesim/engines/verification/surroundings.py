"""What a user's machine can reach besides its state and its event, and whether that has changed.

It is found by following the machine's settings, its classes, and the globals, closures and
defaults of the user's functions. Libraries are not looked into.
"""

import io
import math
import random
import sys
import sysconfig
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import suppress
from contextvars import ContextVar
from functools import cached_property, partial
from operator import is_
from types import CodeType, FunctionType, MethodType, ModuleType, SimpleNamespace
from typing import Any

from goosesim.engines.verification.state_identity import Opaque, contents
from goosesim.model.guarded import Marker, unguarded
from goosesim.shadowing import OUR_PACKAGES
from plant import Machine

_ATOMS = frozenset({type(None), bool, int, str, bytes})
_LIBRARIES = tuple(sysconfig.get_path(name) for name in ("stdlib", "purelib", "platlib"))
_WRAPPED = ("__wrapped__", "__func__", "fget", "func")  # by caches, static methods and properties


def is_built_in(code: type | Callable[..., Any]) -> bool:
    """Whether a class or a function comes with goosesim, whose own tests hold it to be pure."""
    return (code.__module__ or "").partition(".")[0] in ("plant", "logical_nodes", "goosesim")


def is_users(machine: Machine[Any]) -> bool:
    """Whether any of the user's code runs when a machine reacts."""
    return not (isinstance(machine, Marker) or is_built_in(type(unguarded(machine))))


class Surroundings:
    def __init__(self, machine: Machine[Any]) -> None:
        machine = unguarded(machine)
        self.names: set[str] = set()  # the globals and attributes that the user's code names
        self.objects: dict[int, Any] = {id(math.nan): math.nan}
        self.iterators: list[str] = []  # which cannot be looked at without being used up
        self._watched: list[tuple[str, Callable[[], Any], list[Any]]] = []
        self._packages = {
            kind.__module__.partition(".")[0]
            for kind in type(machine).__mro__
            if issubclass(kind, Machine)
        }
        pending: list[tuple[str, Any]] = [("a setting or attribute of the machine", machine)]
        while pending:
            name, value = pending.pop()
            if type(value) not in _ATOMS and id(value) not in self.objects:
                self.objects[id(value)] = value
                pending += self._follow(name, value)

    def __len__(self) -> int:
        return sum(len(seen) + 1 for _, _, seen in self._watched)

    def changed(self) -> str | None:
        """What to call a thing that is no longer as it was."""
        for name, look, seen in self._watched:
            now = look()
            if len(now) != len(seen) or not (
                all(map(is_, now, seen)) or all(map(_same, now, seen))
            ):
                return name
        return None

    def _follow(self, name: str, value: Any) -> list[tuple[str, Any]]:
        if isinstance(value, type | ModuleType):
            is_class = isinstance(value, type)
            if not self._is_users(value.__module__ if is_class else value.__name__):
                return []
            found = self._watch(f"an attribute of {value.__name__}", partial(_members, value))
            return found + [(name, base) for base in getattr(value, "__bases__", ())]
        if isinstance(value, FunctionType) and self._is_users(value.__globals__.get("__name__")):
            return self._follow_function(value)
        if isinstance(value, random.Random):
            with suppress(NotImplementedError):
                self._watch(f"{name}, a random generator", lambda: [hash(value.getstate()[1])])
            return []
        if isinstance(value, Iterator) and not isinstance(value, io.IOBase):
            self.iterators.append(name)
            return []
        if isinstance(value, ContextVar):
            return self._watch(name, lambda: [value.get(None)])
        if self._is_transparent(value):
            with suppress(Opaque):
                return [(name, type(value)), *self._watch(name, partial(contents, value))]
            with suppress(TypeError, ValueError):  # an array
                return self._watch(name, lambda: [memoryview(value).tobytes()])
        if callable(value) or isinstance(value, classmethod | property | cached_property):
            return [(name, getattr(value, inner, None)) for inner in _WRAPPED]
        return []

    def _follow_function(self, function: FunctionType) -> list[tuple[str, Any]]:
        names, space = sorted(set(_names_in(function.__code__))), function.__globals__
        self.names.update(names)
        what = f"a variable, default or attribute of {function.__qualname__}"
        found = self._watch(what, partial(contents, function))
        for name in list(space) if "globals" in names else names:
            if name in space or "globals" not in names:
                found += self._watch(f"the global {name}", partial(_entry, space, name))
            if name in sys.modules:  # imported inside the function
                found.append((name, sys.modules[name]))
        return found

    def _watch(self, name: str, look: Callable[[], list[Any]]) -> list[tuple[str, Any]]:
        seen = look()
        self._watched.append((name, look, seen))
        return [(name, item) for item in seen]

    def _is_transparent(self, value: Any) -> bool:
        module = type(value).__module__ or ""
        return (
            isinstance(value, Collection | SimpleNamespace | MethodType | partial | Machine)
            or module.partition(".")[0] in ("plant", "logical_nodes", "goose", "queue")
            or self._is_users(module)
        )

    def _is_users(self, module: str | None) -> bool:
        package = (module or "").partition(".")[0]
        if package in OUR_PACKAGES or package in sys.stdlib_module_names:
            return False
        file = getattr(sys.modules.get(module or ""), "__file__", None) or ""
        return package in self._packages or not file.startswith(_LIBRARIES)


def _members(holder: type | ModuleType) -> list[Any]:
    """Less what Python, enum and pydantic keep there for themselves."""
    return [
        part
        for name, member in vars(holder).items()
        if isinstance(member, FunctionType)
        or not (name[0] == name[-1] == "_" or name in ("_abc_impl", "model_config"))
        for part in (name, member)
    ]


def _entry(space: Mapping[str, Any], name: str) -> list[Any]:
    return [space[name]] if name in space else []


def _names_in(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names_in(constant)
        elif isinstance(constant, str | tuple):  # as in getattr, or a `case` with keywords
            texts = constant if isinstance(constant, tuple) else [constant]
            yield from (text for text in texts if isinstance(text, str) and text.isidentifier())


def _same(one: Any, other: Any) -> bool:
    return one is other or (type(one) is type(other) and type(one) in _ATOMS and one == other)

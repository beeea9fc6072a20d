"""The machines that a scenario's `type` can name: ours, installed ones, and users' files."""

import importlib
import pkgutil
import sys
import traceback
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any

from goosesim.errors import InputError, Place, suggest
from plant import Machine

ENTRY_POINT_GROUP = "goosesim.nodes"

MachineType = type[Machine[Any]]
NodeSource = str | Path | MachineType


class Catalogue:
    """Users' machines come first, so a new built-in one never takes a name that they use."""

    def __init__(self, sources: Iterable[NodeSource] = ()) -> None:
        self._own: dict[str, MachineType] = {}
        for source in sources:
            machines = [source] if isinstance(source, type) else _load_file(Path(source))
            self._own |= {machine.type_name(): machine for machine in machines}

    def find(self, name: str, place: Place) -> MachineType:
        machine = self._own.get(name) or _installed().get(name) or built_in().get(name)
        if machine is None:
            hint = suggest(name, [*self._own, *_installed(), *built_in()])
            hint = hint or ". A node of your own needs --nodes FILE.py"
            raise InputError(f"unknown node type {name!r}{hint}", place)
        return machine


@cache
def built_in() -> dict[str, MachineType]:
    machines: dict[str, MachineType] = {}
    for package in map(importlib.import_module, ("plant", "logical_nodes")):
        for module in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
            for machine in _machines_in(importlib.import_module(module.name)):
                known = machines.setdefault(machine.type_name(), machine)
                assert known is machine, f"{known} and {machine} share a type name"
    return machines


@cache
def _installed() -> dict[str, MachineType]:
    from importlib.metadata import entry_points

    machines: dict[str, MachineType] = {}
    for entry in entry_points(group=ENTRY_POINT_GROUP):
        try:
            target = entry.load()
        except Exception as error:
            raise InputError(
                f"the installed nodes {entry.value!r} fail to load: {error}"
            ) from error
        if isinstance(target, ModuleType):
            machines |= {machine.type_name(): machine for machine in _machines_in(target)}
        else:
            machines[entry.name] = target
    return machines


def _machines_in(module: ModuleType) -> Iterator[MachineType]:
    for name, value in vars(module).items():
        is_machine = isinstance(value, type) and issubclass(value, Machine) and value is not Machine
        if is_machine and value.__module__ == module.__name__ and not name.startswith("_"):
            yield value


def _load_file(path: Path) -> list[MachineType]:
    try:
        source = path.read_bytes()
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}", Place(str(path))) from None
    module = ModuleType(f"goosesim_nodes_{path.stem}")
    module.__file__ = str(path)
    sys.modules[module.__name__] = module  # dataclasses, pydantic and pickle look for it there
    sys.path.insert(
        0, str(path.resolve().parent)
    )  # as for a script, its neighbours can be imported
    try:
        exec(compile(source, str(path), "exec"), vars(module))
    except SyntaxError as error:
        raise InputError(f"SyntaxError: {error.msg}", Place(str(path), error.lineno)) from error
    except Exception as error:
        frames = [f for f in traceback.extract_tb(error.__traceback__) if f.filename == str(path)]
        place = Place(str(path), frames[-1].lineno if frames else None)
        raise InputError(f"{type(error).__name__}: {error}", place) from error
    finally:
        sys.path.pop(0)
    machines = list(_machines_in(module))
    if not machines:
        raise InputError("it defines no subclass of plant.Machine", Place(str(path)))
    return machines

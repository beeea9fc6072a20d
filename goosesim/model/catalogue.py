"""The machines that a scenario's `type` can name: ours, installed ones, and users' files."""

import importlib
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any

from goosesim.errors import InputError, Place, suggest
from goosesim.model.node_files import NodeFile
from plant import Machine

ENTRY_POINT_GROUP = "goosesim.nodes"

MachineType = type[Machine[Any]]
NodeSource = str | Path | MachineType


class Catalogue:
    """Users' machines come first, so a new built-in one never takes a name that they use."""

    def __init__(self, sources: Iterable[NodeSource | NodeFile] = ()) -> None:
        self.own: dict[str, MachineType] = {}
        for source in sources:
            if isinstance(source, str | Path):
                source = NodeFile.read(Path(source))
            if isinstance(source, NodeFile):
                machines = _machines_of_file(source)
            elif _is_machine(source):
                machines = [source]
            else:
                raise InputError(f"nodes: {source!r} is not a file or a subclass of plant.Machine")
            self.own |= {machine.type_name(): machine for machine in machines}

    def find(self, name: str, place: Place) -> MachineType:
        machine = self.own.get(name) or _installed().get(name) or _built_in_named(name)
        if machine is None:
            hint = suggest(name, [*self.own, *_installed(), *built_in()])
            hint = hint or ". A node of your own needs --nodes FILE.py"
            raise InputError(f"unknown node type {name!r}{hint}", place)
        return machine


@cache
def built_in() -> dict[str, MachineType]:
    machines: dict[str, MachineType] = {}
    for module in _built_in_sources():
        for machine in _machines_in(importlib.import_module(module)):
            known = machines.setdefault(machine.type_name(), machine)
            assert known is machine, f"{known} and {machine} share a type name"
    return machines


@cache
def _built_in_named(name: str) -> MachineType | None:
    """Searches the text first, as importing every module would slow the start of each run."""
    heading = f"class {name.replace('_', '')}("
    for module, source in _built_in_sources().items():
        if heading in source:
            for machine in _machines_in(importlib.import_module(module)):
                if machine.type_name() == name:
                    return machine
    return built_in().get(name)


@cache
def _built_in_sources() -> dict[str, str]:
    """Each module that may hold machines, and its text in lower case."""
    sources = {}
    for package in ("plant", "logical_nodes"):
        folder = Path(importlib.import_module(package).__path__[0])
        for path in sorted(folder.rglob("[a-z]*.py")):
            module = ".".join(path.relative_to(folder.parent).with_suffix("").parts)
            sources[module] = path.read_text(encoding="utf-8").lower()
    return sources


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
        elif _is_machine(target):
            machines[entry.name] = target
        else:
            cause = "are not a module or a subclass of plant.Machine"
            raise InputError(f"the installed nodes {entry.value!r} {cause}")
    return machines


def _is_machine(value: object) -> bool:
    return isinstance(value, type) and issubclass(value, Machine) and value is not Machine


def _machines_in(module: ModuleType) -> Iterator[MachineType]:
    for name, value in vars(module).items():
        if _is_machine(value) and value.__module__ == module.__name__ and not name.startswith("_"):
            yield value


def _machines_of_file(file: NodeFile) -> list[MachineType]:
    machines = list(_machines_in(file.execute()))
    if not machines:
        raise InputError("it defines no subclass of plant.Machine", Place(str(file.path)))
    return machines

"""Loading a system, and settling how long to run it."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path

from goosesim import collector
from goosesim.errors import InputError
from goosesim.format.yaml_tree.tree import Map
from goosesim.loading.loader import Loader
from goosesim.model.build import build_system
from goosesim.model.catalogue import Catalogue, NodeSource
from goosesim.model.model import System
from plant.units import SECOND, parse_duration

Origin = str | Path | Map  # a file, a bundled name, or a document that was made in Python


def load_system(
    source: Origin,
    nodes: Iterable[NodeSource],
    settings: Mapping[str, object],
    faults: list[tuple[str, InputError]] | None = None,
    *,
    sending: bool = True,
) -> tuple[System, list[Path]]:
    """The system, and the files that it was read from. `faults` is as for `build_system`.

    If it is not for `sending`, but to be compared with real frames, its own need not fit Ethernet.
    """
    nodes = list(nodes)
    catalogue, loader = Catalogue(nodes), Loader(sending=sending)
    with collector.paused():
        document = loader.load(source, settings)
        system = build_system(document, catalogue, loader.findings, faults, sending)
    system = replace(system, scl=loader.record)
    return system, [*loader.files, *(Path(n) for n in nodes if isinstance(n, str | Path))]


def run_duration(system: System, given: str | None) -> int:
    try:
        duration = system.spec.duration if given is None else parse_duration(str(given))
    except ValueError as error:
        raise InputError(f"duration: {error}") from None
    if duration == 0:
        raise InputError("duration: it must be longer than zero")
    require_in_era(system.spec.start + duration)
    return duration


def require_in_era(end_ns: int) -> None:
    if end_ns >= 2**32 * SECOND:
        raise InputError("the run would end after the year 2106, which frames cannot carry")

"""The Python interface: load a scenario, and run it."""

import gc
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from goosesim.errors import InputError
from goosesim.outputs import Outputs
from goosesim.recording import record
from goosesim.scenario.loader import Loader
from goosesim.simulation.engine import Simulation
from goosesim.simulation.journal import Sink
from goosesim.simulation.result import Result
from goosesim.system.build import build_system
from goosesim.system.catalogue import Catalogue, NodeSource
from goosesim.system.model import System
from plant.units import SECOND, parse_duration


class Scenario:
    """A validated scenario. Get one from `load`. It can be run any number of times."""

    def __init__(self, system: System, files: Iterable[Path]) -> None:
        self._system = system
        self._files = tuple(files)

    @property
    def name(self) -> str:
        return self._system.name

    def run(
        self,
        *,
        seed: int | None = None,
        duration: str | None = None,
        pcap: str | Path | None = None,
        events: str | Path | None = None,
        tap: str | None = None,
        labels: str | Path | None = None,
        report: str | Path | None = None,
        on_event: Sink | None = None,
    ) -> Result:
        """Simulates it, with the meaning that `goosesim run` gives to the same options.

        `on_event` is called with each event, as a dict. Raises InputError for bad arguments, and
        if a node fails or a loop takes no time; existing files are then left as they were.
        """
        system = self._system
        until = run_duration(system, duration)
        with Outputs(self._files) as outputs:
            files = {"pcap": pcap, "events": events, "labels": labels, "report": report}
            observers = record(system, outputs, system.spec.start, tap=tap, **files)
            if on_event:
                observers.sinks.append(on_event)
            simulation = Simulation(system, system.spec.seed if seed is None else seed, observers)
            for _ in simulation.advance(until):
                pass
            result = simulation.result()
            observers.finish(result)
        return result


def load(
    source: str | Path,
    *,
    nodes: NodeSource | Iterable[NodeSource] = (),
    set: Mapping[str, object] | None = None,
) -> Scenario:
    """Reads a scenario file, an SCL file, or a bundled scenario such as `aeromovel/power_train`.

    `nodes` are your own machines: classes, or Python files that define them. `set` gives values to
    parameters, or to dotted paths such as `faults.0.probability`. Raises InputError.
    """
    sources = [nodes] if isinstance(nodes, str | Path | type) else list(nodes)
    return Scenario(*load_system(source, sources, set or {}))


def load_system(
    source: str | Path, nodes: Iterable[NodeSource], settings: Mapping[str, object]
) -> tuple[System, list[Path]]:
    """The system, and the files that it was read from."""
    nodes = list(nodes)
    catalogue, loader = Catalogue(nodes), Loader()
    with _no_collection():
        system = build_system(loader.load(source, settings), catalogue, loader.findings)
    return system, [*loader.files, *(Path(n) for n in nodes if isinstance(n, str | Path))]


def run_duration(system: System, given: str | None) -> int:
    try:
        duration = system.spec.duration if given is None else parse_duration(str(given))
    except ValueError as error:
        raise InputError(f"duration: {error}") from None
    if duration == 0:
        raise InputError("duration: it must be longer than zero")
    if system.spec.start + duration >= 2**32 * SECOND:
        raise InputError("the run would end after the year 2106, which frames cannot carry")
    return duration


@contextmanager
def _no_collection() -> Iterator[None]:
    """Loading makes many objects and no garbage, and collecting would double its time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()

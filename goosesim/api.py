"""The Python interface: load a scenario, and run it."""

from collections.abc import Iterable, Mapping
from pathlib import Path

from goosesim.engines.simulation.engine import Simulation
from goosesim.engines.simulation.event_log import Sink
from goosesim.engines.simulation.result import Result
from goosesim.export.recording import record
from goosesim.loading.systems import load_system, run_duration
from goosesim.model.catalogue import NodeSource
from goosesim.model.model import System
from goosesim.outputs import Outputs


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

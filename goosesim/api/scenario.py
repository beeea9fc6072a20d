"""A scenario, and all that can be done with one."""

from collections.abc import Mapping
from pathlib import Path

from goosesim.api.arguments import Nodes, node_sources
from goosesim.api.check import check
from goosesim.api.source import Source
from goosesim.api.start import run, start
from goosesim.api.sweep import sweep
from goosesim.api.verify import verify


class Scenario(Source):
    """Get one from `load`. It can be run, proved and swept any number of times."""

    # Each has a module of its own.
    run = run
    start = start
    check = check
    verify = verify
    sweep = sweep

    @property
    def name(self) -> str:
        return self._load()[0].name

    def __repr__(self) -> str:
        return f"<Scenario {str(self.name if self._loaded else self._origin)!r}>"


def load(
    source: str | Path,
    *,
    nodes: Nodes = (),
    set: Mapping[str, object] | None = None,
    lazy: bool = False,
) -> Scenario:
    """Reads a scenario file, an SCL file, or a bundled scenario such as `aeromovel/power_train`.

    `nodes` are your own machines: classes, or Python files that define them. `set` gives values to
    parameters, or to dotted paths such as `faults.0.probability`. Raises InputError.

    If `lazy`, it is not read until it is used. `check` then lists the faulty blocks and
    subscriptions that would be raised here, and `sweep` needs only its points to be valid.
    """
    scenario = Scenario(source, node_sources(nodes), set or {})
    if not lazy:
        scenario._load()
    return scenario

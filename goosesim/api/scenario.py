"""A scenario, and all that can be done with one."""

from collections.abc import Mapping
from os import PathLike
from pathlib import Path

from goosesim.api.arguments import Nodes, node_sources
from goosesim.api.check import check
from goosesim.api.source import Source
from goosesim.api.start import run, start
from goosesim.api.sweep import sweep
from goosesim.api.verify import verify
from goosesim.errors import InputError
from goosesim.loading.systems import Origin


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
        return f"<Scenario {str(self.name)!r}>" if self._loaded else "<Scenario, not yet read>"


def load(
    source: str | Path | Mapping[str, object],
    *,
    nodes: Nodes = (),
    set: Mapping[str, object] | None = None,
    lazy: bool = False,
) -> Scenario:
    """Reads a scenario file, an SCL file, or a bundled scenario such as `aeromovel/power_train`.

    A dict is taken as the same keys in a file in the working folder would be.

    `nodes` are your own machines: classes, or Python files that define them. `set` gives values to
    parameters, or to dotted paths such as `faults.0.probability`. Raises InputError.

    If `lazy`, it is not read until it is used. `check` then lists the faulty blocks and
    subscriptions that would be raised here, and `sweep` needs only its points to be valid.
    """
    scenario = Scenario(_origin(source), node_sources(nodes), set or {})
    if not lazy:
        scenario._load()
    return scenario


def _origin(source: object) -> Origin:
    if isinstance(source, Mapping):
        from goosesim.loading.python_data import document_of

        return document_of(source)
    if not isinstance(source, str | PathLike):
        raise InputError(f"load takes a file's name or a dict, not {type(source).__name__}")
    return source if isinstance(source, str) else Path(source)

"""What a scenario is read from, and the system that it describes."""

from collections.abc import Mapping
from pathlib import Path

from goosesim import collector
from goosesim.loading.systems import Origin, load_system
from goosesim.model.catalogue import NodeSource
from goosesim.model.model import System


class Source:
    """The part of `Scenario` that the calls in this package work on."""

    def __init__(
        self, origin: Origin, nodes: tuple[NodeSource, ...], settings: Mapping[str, object]
    ) -> None:
        self._origin, self._nodes, self._settings = origin, nodes, dict(settings)
        self._loaded: tuple[System, list[Path]] | None = None

    def _load(self) -> tuple[System, list[Path]]:
        """The system, and the files that it was read from, which no output may replace."""
        if self._loaded is None:
            with collector.paused(lasting=True):
                self._loaded = load_system(self._origin, self._nodes, self._settings)
        return self._loaded

"""An IEC 61850 GOOSE simulator, verifier and emulator.

    result = goosesim.load("station.yaml").run(seed=7, pcap="out.pcap")

The names here are the public ones; the sub-packages are private.
"""

from typing import TYPE_CHECKING, Any

from goosesim.errors import InputError

if TYPE_CHECKING:
    from goosesim.api import Scenario, load
    from goosesim.engines.simulation.result import Result

__all__ = ["InputError", "Result", "Scenario", "load"]


def __getattr__(name: str) -> Any:
    # Imported late, so that a command that needs no simulator starts without one.
    if name in __all__:
        from goosesim import api

        return getattr(api, name)
    raise AttributeError(f"module 'goosesim' has no attribute {name!r}")

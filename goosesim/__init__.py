"""An IEC 61850 GOOSE simulator, verifier and emulator.

    result = goosesim.load("station.yaml").run(seed=7, pcap="out.pcap")

The names here and in `goosesim.results` are the public ones; all else is private. No module
beside this one may have a name from `__all__`: importing it would replace the call.
"""

from typing import TYPE_CHECKING

from goosesim.errors import InputError
from goosesim.late_names import late_names

if TYPE_CHECKING:
    from goosesim.api.arguments import to_nanoseconds
    from goosesim.api.convert import convert
    from goosesim.api.diff import diff
    from goosesim.api.examples import example, examples
    from goosesim.api.inspect import inspect
    from goosesim.api.progress import Progress
    from goosesim.api.replay import replay
    from goosesim.api.run import Run
    from goosesim.api.scenario import Scenario, load
    from goosesim.api.schema import schema
    from goosesim.api.sweep import SweepError
    from goosesim.api.synthesize import synthesize
    from goosesim.engines.simulation.result import Result

__all__ = [
    "InputError",
    "Progress",
    "Result",
    "Run",
    "Scenario",
    "SweepError",
    "convert",
    "diff",
    "example",
    "examples",
    "inspect",
    "load",
    "replay",
    "schema",
    "synthesize",
    "to_nanoseconds",
]

_HOMES = {
    "Progress": "goosesim.api.progress",
    "Result": "goosesim.engines.simulation.result",
    "Run": "goosesim.api.run",
    "Scenario": "goosesim.api.scenario",
    "SweepError": "goosesim.api.sweep",
    "convert": "goosesim.api.convert",
    "diff": "goosesim.api.diff",
    "example": "goosesim.api.examples",
    "examples": "goosesim.api.examples",
    "inspect": "goosesim.api.inspect",
    "load": "goosesim.api.scenario",
    "replay": "goosesim.api.replay",
    "schema": "goosesim.api.schema",
    "synthesize": "goosesim.api.synthesize",
    "to_nanoseconds": "goosesim.api.arguments",
}

if not TYPE_CHECKING:  # or else a type checker would take any misspelt name
    __getattr__, __dir__ = late_names(__name__, _HOMES)

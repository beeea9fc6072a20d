"""Paths on which a machine that integrates has only bounds for a timer.

The explorer ends such a timer anywhere between them, and the real machine at just one time. So a
replay nearly always leaves its script there, and further paths of the kind fare no better.
"""

from goosesim.engines.verification.path_to_run import Script
from goosesim.model.model import System
from plant.units import parse_duration


def has_bounded_timers(system: System) -> bool:
    return any(node.machine.integrates() for node in system.nodes)


def cut_before(script: Script, left_at: int) -> Script | None:
    """The script as far as it could be followed. The run then goes on by itself, twice as long."""
    steps = [step for step in script.replay["steps"] if parse_duration(step["at"]) < left_at]
    drops = [drop for drop in script.faults if parse_duration(drop["at"]) < left_at]
    if len({(drop["stream"], drop["ied"]) for drop in drops}) < len(drops):
        return None  # with other frames than the path's, two drops could join into too long a gap
    return script._replace(
        end=2 * script.end, faults=drops, replay=script.replay | {"steps": steps}
    )

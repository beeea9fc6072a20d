"""`goosesim.diff`."""

from pathlib import Path

from goosesim import collector
from goosesim.api.arguments import Nodes, node_sources
from goosesim.engines.checking.result import load_faulty
from goosesim.engines.comparison.compare import compare
from goosesim.engines.comparison.result import Comparison
from goosesim.outputs import Format, Outputs, Target, write_json


def diff(
    old: str | Path, new: str | Path, *, nodes: Nodes = (), json: Target | None = None
) -> Comparison:
    """Lists what changed for GOOSE between two SCL files or scenarios, and the IEDs to load again.

    It has `passed` if nothing did. `nodes` is as for `load`. Raises InputError.
    """
    machines = node_sources(nodes)
    with collector.paused(lasting=True):
        # Past their faults: an input that nothing feeds is a change to report, not bad input.
        (before, old_files, _), (after, new_files, _) = (
            load_faulty(source, machines, {}, sending=False) for source in (old, new)
        )
        result = compare(before, after, (str(old), str(new)))
    with Outputs([*old_files, *new_files]) as outputs:
        if json:
            write_json(outputs.open(json, Format.JSON), result.to_json())
    return result

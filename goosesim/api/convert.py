"""`goosesim.convert`."""

from collections.abc import Mapping
from pathlib import Path

from goosesim.api.arguments import Nodes, node_sources
from goosesim.export import convert as converter
from goosesim.export.convert import Conversion
from goosesim.outputs import Outputs, Target, write_json


def convert(
    source: str | Path,
    target: Target,
    *,
    nodes: Nodes = (),
    set: Mapping[str, object] | None = None,
    json: Target | None = None,
) -> Conversion:
    """Writes an SCL file, a scenario or a capture as YAML or SCL, as the name of `target` says.

    The result's findings say what was not carried. `nodes` and `set` are as for `load`.
    Raises InputError.
    """
    result = converter.convert(str(source), str(target), node_sources(nodes), set or {})
    with Outputs(result.inputs) as outputs:
        outputs.open(target).write(result.content)
        if json:
            write_json(outputs.open(json), result.to_json())
    return result

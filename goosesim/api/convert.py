"""`goosesim.convert`."""

from collections.abc import Mapping
from pathlib import Path

from goosesim.api.arguments import Nodes, node_sources
from goosesim.export import convert as converter
from goosesim.export.convert import Conversion
from goosesim.outputs import Format, Outputs, Target, write_json
from goosesim.outputs.endings import ending_of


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
        outputs.open(
            target, Format.YAML if ending_of(target) in Format.YAML.endings else Format.SCL
        ).write(result.content)
        if json:
            write_json(outputs.open(json, Format.JSON), result.to_json())
    return result

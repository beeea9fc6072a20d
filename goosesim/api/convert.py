"""`goosesim.convert`."""

from collections.abc import Mapping
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING

from goosesim.api.arguments import Nodes, node_sources
from goosesim.errors import InputError
from goosesim.export import convert as converter
from goosesim.export.convert import Conversion
from goosesim.outputs import Format, Outputs, Target, write_json
from goosesim.outputs.endings import ending_of

if TYPE_CHECKING:
    from goosesim.api.scenario import Scenario


def convert(
    source: str | Path,
    target: Target,
    *,
    nodes: Nodes = (),
    set: Mapping[str, object] | None = None,
    json: Target | None = None,
    against: "str | Path | Scenario | None" = None,
    stream: str | None = None,
) -> Conversion:
    """Writes an SCL file, a scenario or a capture as YAML or SCL, as the name of `target` says.

    The result's findings say what was not carried. `nodes` and `set` are as for `load`.

    A capture becomes COMTRADE if `target` ends in `.cfg`, with its `.dat` beside it. `against`
    then names the channels, and `stream` chooses the streams whose names contain it.
    Raises InputError.
    """
    if Path(target).suffix.lower() == ".cfg":
        if set:
            raise InputError("--set changes a scenario, and COMTRADE holds what was captured")
        return _to_comtrade(source, Path(target), against, nodes, stream or "", json)
    if against is not None or stream is not None:
        raise InputError("--against and --stream are for COMTRADE: end the output's name with .cfg")
    result = converter.convert(str(source), str(target), node_sources(nodes), set or {})
    with Outputs(result.inputs) as outputs:
        outputs.open(
            target, Format.YAML if ending_of(target) in Format.YAML.endings else Format.SCL
        ).write(result.content)
        if json:
            write_json(outputs.open(json, Format.JSON), result.to_json())
    return result


def _to_comtrade(
    source: str | Path,
    target: Path,
    against: "str | Path | Scenario | None",
    nodes: Nodes,
    chosen: str,
    json: Target | None,
) -> Conversion:
    from goosesim.api.inspect import configuration
    from goosesim.engines.inspection.analyser import Analyser, open_capture
    from goosesim.export.comtrade.channels import Recorder
    from goosesim.export.comtrade.record import Record

    system, files = configuration(against, nodes)
    inputs = [*files, Path(source)]
    with (
        open_capture(source) as file,
        Outputs(inputs) as outputs,
        closing(Recorder(system.attributes if system else {}, chosen)) as recorder,
    ):
        settings = outputs.open(target, Format.COMTRADE)
        beside = target.with_suffix(".DAT" if target.suffix.isupper() else ".dat")
        data = outputs.open(beside, Format.COMTRADE)
        json_file = outputs.open(json, Format.JSON) if json else None
        analyser = Analyser(system, [recorder.watch], recorder.watch_sample)
        for _ in analyser.read(file):
            pass
        record = Record(recorder, analyser.result(str(source)), chosen)
        settings.write(content := record.write(data))
        names = tuple(channel.name for channel in (*record.analogue, *record.status))
        result = Conversion(content, (), record.streams, list(record.findings()), inputs, names)
        if json_file:
            write_json(json_file, result.to_json())
    return result

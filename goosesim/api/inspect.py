"""`goosesim.inspect`."""

from pathlib import Path
from typing import TYPE_CHECKING

from goosesim.api.arguments import Nodes, node_sources
from goosesim.api.progress import OnProgress, Reporter, Stop
from goosesim.engines.inspection.analyser import STANDARD_INPUT, Analyser, open_capture
from goosesim.engines.inspection.events import events_to
from goosesim.engines.inspection.result import Inspection
from goosesim.errors import InputError, suggest
from goosesim.outputs import Format, Outputs, Target, write_json

if TYPE_CHECKING:
    from goosesim.api.scenario import Scenario
    from goosesim.model.model import System


def inspect(
    capture: str | Path,
    *,
    against: "str | Path | Scenario | None" = None,
    nodes: Nodes = (),
    stream: str | None = None,
    json: Target | None = None,
    events: Target | None = None,
    report: Target | None = None,
    on_progress: OnProgress | None = None,
    stop: Stop | None = None,
) -> Inspection:
    """Analyses the GOOSE in a capture: its streams, their state changes, and what went wrong.

    `against` is an SCL file or a scenario, which names the members and says what the streams
    should be. `nodes` are the machines that it needs. Raises InputError if the capture cannot be
    read, or if `stream` is given and no gocbRef contains it.
    """
    system, files = _configuration(against, nodes)
    path, reporter = Path(capture), Reporter(on_progress, stop)
    name = "standard input" if str(capture) == STANDARD_INPUT else str(capture)
    with open_capture(capture) as file, Outputs([*files, path]) as outputs:
        json_file = outputs.open(json, Format.JSON) if json else None
        watchers = [events_to(outputs.open(events, Format.JSON_LINES))] if events else []
        if report:
            from goosesim.export.report.capture_page import CaptureRecorder, write_capture_report

            report_file, recorder = outputs.open(report, Format.HTML), CaptureRecorder()
            watchers.append(recorder)
        analyser = Analyser(file, system, watchers)
        task, size = Path(name).name, path.stat().st_size if path.is_file() else None
        for frames in analyser.advance():
            if reporter.tell(task, file.tell() if size else 0, size, f"{frames:,} frames"):
                break
        inspection = analyser.result(name, interrupted=reporter.stopped)
        if stream:
            _require_stream(inspection, stream)
        if json_file:
            write_json(json_file, inspection.to_json())
        if report:
            write_capture_report(report_file, recorder, inspection, system)
    return inspection


def _configuration(
    against: "str | Path | Scenario | None", nodes: Nodes
) -> tuple["System | None", list[Path]]:
    if against is None:
        return None, []
    from goosesim.api.source import Source
    from goosesim.loading.systems import load_system

    if isinstance(against, Source):
        return against._load()
    return load_system(against, node_sources(nodes), {}, sending=False)


def _require_stream(inspection: Inspection, part: str) -> None:
    names = [found.gocb_ref for found in inspection.streams]
    if not any(part.lower() in name.lower() for name in names):
        raise InputError(f"no stream's gocbRef contains {part!r}{suggest(part, names)}")

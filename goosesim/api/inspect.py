"""`goosesim.inspect`."""

from contextlib import ExitStack, closing
from pathlib import Path
from typing import TYPE_CHECKING

from goosesim.api.arguments import Nodes, node_sources
from goosesim.api.progress import OnProgress, Reporter, Stop
from goosesim.engines.inspection.analyser import STANDARD_INPUT, Analyser, open_capture
from goosesim.engines.inspection.events import events_to
from goosesim.engines.inspection.result import Inspection
from goosesim.engines.inspection.sequence_of_events import COLUMNS, SequenceOfEvents
from goosesim.errors import InputError, suggest
from goosesim.outputs import Format, Outputs, Target, write_json
from goosesim.outputs.spreadsheet import CsvWriter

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
    csv: Target | None = None,
    junit: Target | None = None,
    report: Target | None = None,
    on_progress: OnProgress | None = None,
    stop: Stop | None = None,
) -> Inspection:
    """Analyses a capture's GOOSE and Sampled Values: the streams, and what went wrong.

    `against` is an SCL file or a scenario, which names the members and says what the streams
    should be. Its expectations are judged. `nodes` are the machines that it needs. `csv` gets the
    sequence of events. Raises InputError if the capture cannot be read, or if `stream` is given
    and no gocbRef or svID contains it.
    """
    system, files = configuration(against, nodes)
    path, reporter = Path(capture), Reporter(on_progress, stop)
    name = "standard input" if str(capture) == STANDARD_INPUT else str(capture)
    with open_capture(capture) as file, Outputs([*files, path]) as outputs, ExitStack() as ends:
        json_file = outputs.open(json, Format.JSON) if json else None
        watchers = [events_to(outputs.open(events, Format.JSON_LINES))] if events else []
        junit_file = outputs.open(junit, Format.JUNIT) if junit else None
        if csv:
            writer = ends.enter_context(CsvWriter(outputs.open(csv, Format.CSV), COLUMNS))
            watchers.append(SequenceOfEvents(writer, _descriptions(system)))
        if report:
            from goosesim.export.report.capture_page import write_capture_report
            from goosesim.export.report.capture_recorder import CaptureRecorder

            report_file = outputs.open(report, Format.HTML)
            recorder = ends.enter_context(closing(CaptureRecorder()))
            watchers.append(recorder)
        analyser = Analyser(system, watchers)
        task, size = Path(name).name, path.stat().st_size if path.is_file() else None
        for frames in analyser.read(file):
            if reporter.tell(task, file.tell() if size else 0, size, f"{frames:,} frames"):
                break
        inspection = analyser.result(name, interrupted=reporter.stopped)
        if stream:
            _require_stream(inspection, stream)
        if json_file:
            write_json(json_file, inspection.to_json())
        if junit_file:
            from goosesim.export.junit import inspection_cases, write_junit

            write_junit(junit_file, Path(name).name, inspection_cases(inspection))
        if report:
            write_capture_report(report_file, recorder, inspection, system)
    return inspection


def configuration(
    against: "str | Path | Scenario | None", nodes: Nodes
) -> tuple["System | None", list[Path]]:
    if against is None:
        return None, []
    from goosesim.api.source import Source
    from goosesim.loading.systems import load_system

    if isinstance(against, Source):
        return against._load()
    return load_system(against, node_sources(nodes), {}, sending=False)


def _descriptions(system: "System | None") -> dict[str, str]:
    if system is None:
        return {}
    from goosesim.model.descriptions import signal_descriptions

    return signal_descriptions(system)


def _require_stream(inspection: Inspection, part: str) -> None:
    names = [found.gocb_ref for found in (*inspection.streams, *inspection.routed_streams)]
    names += (found.sv_id for found in inspection.sv_streams)
    if not any(part.lower() in name.lower() for name in names):
        raise InputError(f"no stream's gocbRef contains {part!r}{suggest(part, names)}")

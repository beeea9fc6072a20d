"""`goosesim.inspect`."""

from collections.abc import Mapping
from contextlib import ExitStack, closing
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO

from goosesim.api.arguments import Duration, Nodes, nanoseconds, node_sources
from goosesim.api.progress import OnProgress, Reporter, Stop
from goosesim.engines.inspection.analyser import STANDARD_INPUT, Analyser, open_capture
from goosesim.engines.inspection.events import OnEvent, events_for, events_to
from goosesim.engines.inspection.result import Inspection
from goosesim.engines.inspection.sequence_of_events import COLUMNS, SequenceOfEvents
from goosesim.errors import InputError, suggest
from goosesim.outputs import Format, Outputs, Target, write_json
from goosesim.outputs.spreadsheet import CsvWriter

if TYPE_CHECKING:
    from goosesim.api.scenario import Scenario
    from goosesim.model.model import System


def inspect(
    capture: str | Path | None = None,
    *,
    against: "str | Path | Scenario | None" = None,
    nodes: Nodes = (),
    stream: str | None = None,
    json: Target | None = None,
    events: Target | None = None,
    csv: Target | None = None,
    junit: Target | None = None,
    report: Target | None = None,
    interface: str | None = None,
    duration: Duration | None = None,
    sampled_values: bool = False,
    pcap: Target | None = None,
    save: Target | None = None,
    on_event: OnEvent | None = None,
    on_progress: OnProgress | None = None,
    stop: Stop | None = None,
) -> Inspection:
    """Analyses a capture's GOOSE and Sampled Values: the streams, and what went wrong.

    `against` is an SCL file or a scenario, which names the members and says what the streams
    should be. Its expectations are judged. `nodes` are the machines that it needs. `csv` gets the
    sequence of events, and `on_event` each state change, as a dict.

    With an `interface` in place of a capture, it listens there and sends nothing, for `duration`
    or until `stop` or Ctrl-C. It hears layer-2 Sampled Values only if asked. `on_event` then gets
    findings and verdicts too, as they arise. What was heard goes to `pcap`, and as a scenario to
    `save`. The result is a `LiveInspection`.

    Raises InputError if the source cannot be read, or if `stream` is given and no gocbRef or svID
    contains it.
    """
    only_live = {"duration": duration, "sampled-values": sampled_values or None}
    _check_source(capture, interface, only_live | {"pcap": pcap, "save": save})
    until = None if duration is None else nanoseconds("duration", duration)
    if until is not None and until <= 0:
        raise InputError("duration: it must be more than 0 s")
    system, files = configuration(against, nodes)
    reporter, listening = Reporter(on_progress, stop), None
    with ExitStack() as ends:
        if capture is not None:
            file = ends.enter_context(open_capture(capture))
            files = [*files, Path(capture)]
        outputs = ends.enter_context(Outputs(files))
        json_file = outputs.open(json, Format.JSON) if json else None
        watchers = [events_to(outputs.open(events, Format.JSON_LINES))] if events else []
        watchers += [events_for(on_event)] if on_event else []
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
        if capture is not None:
            inspection = _read(analyser, file, capture, reporter)
            _require_stream(inspection, stream)
        else:
            from goosesim.api.listening import Listening

            with Listening(outputs, str(interface), until, sampled_values, pcap, save) as listening:
                inspection = listening.listen(analyser, system, on_event, reporter)
        if json_file:
            write_json(json_file, inspection.to_json())
        if junit_file:
            from goosesim.export.junit import inspection_cases, write_junit

            write_junit(junit_file, Path(inspection.name).name, inspection_cases(inspection))
        if report:
            write_capture_report(report_file, recorder, inspection, system)
    if listening:  # what was heard cannot be heard again, so the files come first
        if listening.interruption:
            raise listening.interruption
        _require_stream(inspection, stream)
    return inspection


def _check_source(capture: object, interface: str | None, only_live: Mapping[str, object]) -> None:
    if capture is None and interface is None:
        raise InputError("name a capture, or listen to a wire with --interface IF")
    if capture is not None and interface is not None:
        raise InputError("the frames come from a capture or from --interface, not both")
    for option, given in only_live.items():
        if given is not None and interface is None:
            advice = ". `goosesim convert` makes a scenario of a capture" * (option == "save")
            raise InputError(f"--{option} is for listening with --interface IF{advice}")


def _read(
    analyser: Analyser, file: BinaryIO, capture: str | Path, reporter: Reporter
) -> Inspection:
    path = Path(capture)
    name = "standard input" if str(capture) == STANDARD_INPUT else str(capture)
    task, size = Path(name).name, path.stat().st_size if path.is_file() else None
    for frames in analyser.read(file):
        if reporter.tell(task, file.tell() if size else 0, size, f"{frames:,} frames"):
            break
    return analyser.result(name, interrupted=reporter.stopped)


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


def _require_stream(inspection: Inspection, part: str | None) -> None:
    names = [found.gocb_ref for found in (*inspection.streams, *inspection.routed_streams)]
    names += (found.sv_id for found in inspection.sv_streams)
    if part and not any(part.lower() in name.lower() for name in names):
        raise InputError(f"no stream's gocbRef contains {part!r}{suggest(part, names)}")

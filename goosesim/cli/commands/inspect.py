from typing import Annotated

import typer

from goosesim.cli import options


def inspect(
    capture: Annotated[
        str,
        typer.Argument(metavar="CAPTURE", help="pcap or pcapng, gzipped or not (- for stdin)."),
    ],
    against: Annotated[
        str | None,
        typer.Option(
            metavar="FILE", help="An SCL file or scenario, to name members and compare streams."
        ),
    ] = None,
    json: options.Json = None,
    report: options.Report = None,
    events: Annotated[
        str | None, typer.Option(metavar="F", help="Write every state change as JSON Lines.")
    ] = None,
    stream: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="Show in full the streams whose gocbRef contains this."),
    ] = None,
    quiet: options.Quiet = False,
    nodes: options.Nodes = None,
) -> None:
    """Analyse the GOOSE in a capture: its streams, their state changes, and what went wrong."""
    from pathlib import Path

    from goosesim.cli.terminal.inspection_summary import show_capture_findings, show_inspection
    from goosesim.cli.terminal.printing import make_console
    from goosesim.cli.terminal.progress import INTERRUPTED, progress_bar, stop_requests
    from goosesim.engines.inspection.analyser import STANDARD_INPUT, Analyser, open_capture
    from goosesim.engines.inspection.events import events_to
    from goosesim.errors import InputError, suggest
    from goosesim.outputs import Outputs, write_json

    system, files = None, list[Path]()
    if against is not None:
        from goosesim.loading.systems import load_system

        system, files = load_system(against, nodes or (), {})
    name = "standard input" if capture == STANDARD_INPUT else capture
    with (
        stop_requests() as stop,
        open_capture(capture) as file,
        Outputs([*files, Path(capture)]) as outputs,
    ):
        json_file = outputs.open(json) if json else None
        watchers = [events_to(outputs.open(events))] if events else []
        if report:
            from goosesim.export.report.capture_page import CaptureRecorder, write_capture_report

            report_file, recorder = outputs.open(report), CaptureRecorder()
            watchers.append(recorder)
        analyser = Analyser(file, system, watchers)
        size = Path(capture).stat().st_size if Path(capture).is_file() else None
        with progress_bar(Path(name).name, size, hidden=quiet) as update:
            for frames in analyser.advance():
                update(file.tell() if size else 0, f"{frames:,} frames")
                if stop.is_set():
                    break
        inspection = analyser.result(name, interrupted=stop.is_set())
        names = [found.gocb_ref for found in inspection.streams]
        if stream and not any(stream.lower() in found.lower() for found in names):
            raise InputError(f"no stream's gocbRef contains {stream!r}{suggest(stream, names)}")
        if json_file:
            write_json(json_file, inspection.to_json())
        if report:
            write_capture_report(report_file, recorder, inspection, system)
    if not quiet:
        show_inspection(make_console(json, events, report), inspection, stream)
    elif not inspection.passed:
        show_capture_findings(make_console(stderr=True), inspection, quiet=True)
    raise typer.Exit(INTERRUPTED if inspection.interrupted else 0 if inspection.passed else 1)

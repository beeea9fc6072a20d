from typing import Annotated

import typer

import goosesim
from goosesim.cli import options


def inspect(
    capture: Annotated[
        str,
        typer.Argument(metavar="CAPTURE", help="pcap or pcapng, gzipped or not (- for stdin)."),
    ],
    against: Annotated[
        str | None,
        typer.Option(
            metavar="FILE",
            help="An SCL file or scenario: name members, compare streams, judge its expect.",
        ),
    ] = None,
    json: options.Json = None,
    report: options.Report = None,
    events: Annotated[
        str | None, options.output("--events", "Write every state change as JSON Lines.")
    ] = None,
    csv: Annotated[
        str | None, options.output("--csv", "Write the sequence of events, for a spreadsheet.")
    ] = None,
    junit: options.Junit = None,
    stream: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="Show in full the streams whose name contains this."),
    ] = None,
    quiet: options.Quiet = False,
    nodes: options.Nodes = None,
) -> None:
    """Analyse a capture: its GOOSE and Sampled Values streams, and what went wrong."""
    from goosesim.cli.terminal.inspection_summary import show_capture_findings, show_inspection
    from goosesim.cli.terminal.printing import make_console
    from goosesim.cli.terminal.progress import exit_status, progress_bar, stop_requests

    with stop_requests() as stop, progress_bar(hidden=quiet) as on_progress:
        inspection = goosesim.inspect(
            capture,
            against=against,
            nodes=nodes or (),
            stream=stream,
            json=json,
            events=events,
            csv=csv,
            junit=junit,
            report=report,
            on_progress=on_progress,
            stop=stop,
        )
    if not quiet:
        show_inspection(make_console(json, events, csv, junit, report), inspection, stream)
    elif not inspection.passed:
        show_capture_findings(make_console(stderr=True), inspection, quiet=True)
    raise typer.Exit(exit_status(inspection.passed, inspection.interrupted))

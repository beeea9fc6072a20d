from typing import Annotated, Any

import typer

import goosesim
from goosesim.cli import options


def inspect(
    capture: Annotated[
        str | None,
        typer.Argument(metavar="[CAPTURE]", help="pcap or pcapng, gzipped or not (- for stdin)."),
    ] = None,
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
    interface: Annotated[
        str | None,
        typer.Option(metavar="IF", help="Listen here, in place of a capture. Nothing is sent."),
    ] = None,
    duration: Annotated[
        str | None,
        typer.Option(metavar="D", help="How long to listen, such as 10s. Or else until Ctrl-C."),
    ] = None,
    sampled_values: Annotated[
        bool, typer.Option("--sampled-values", help="Listen to layer-2 Sampled Values too.")
    ] = False,
    pcap: Annotated[
        str | None, options.output("--pcap", "Write what was heard as a capture (- for stdout).")
    ] = None,
    save: Annotated[
        str | None, options.output("--save", "Write what was heard as a scenario.")
    ] = None,
) -> None:
    """Analyse a capture or a wire: its GOOSE and Sampled Values streams, and what went wrong."""
    from goosesim.cli.terminal.inspection_summary import show_capture_findings, show_inspection
    from goosesim.cli.terminal.printing import make_console
    from goosesim.cli.terminal.progress import exit_status, progress_bar, stop_requests

    files = {"json": json, "events": events, "csv": csv, "junit": junit, "report": report}
    files |= {"pcap": pcap, "save": save}
    console = make_console(*files.values())
    given: dict[str, Any] = {**files, "against": against, "nodes": nodes or (), "stream": stream}
    given |= {"interface": interface, "duration": duration, "sampled_values": sampled_values}
    with stop_requests() as given["stop"]:
        if interface is None:
            with progress_bar(hidden=quiet) as on_progress:
                inspection = goosesim.inspect(capture, **given, on_progress=on_progress)
        else:
            from goosesim.cli.terminal.listening import commentary

            with commentary(console, given["stop"], stream, quiet) as on_event:
                inspection = goosesim.inspect(capture, **given, on_event=on_event)
    if not quiet:
        show_inspection(console, inspection, stream)
    elif not inspection.passed:
        show_capture_findings(make_console(stderr=True), inspection, quiet=True)
    if interface is not None:
        from goosesim.cli.terminal.listening import end_listening

        end_listening(make_console(*files.values(), quiet=quiet), inspection, pcap, report, save)
    raise typer.Exit(exit_status(inspection.passed, inspection.interrupted))

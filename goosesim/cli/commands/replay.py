from typing import Annotated

import typer

import goosesim
from goosesim.cli import options


def replay(
    capture: Annotated[
        str,
        typer.Argument(metavar="CAPTURE", help="pcap or pcapng, gzipped or not (- for stdin)."),
    ],
    interface: Annotated[
        str, typer.Option(metavar="IF", help="Send real frames on this interface.")
    ],
    stream: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME", help="Send only the streams whose name contains this. Repeatable."
        ),
    ] = None,
    no_simulation_flag: Annotated[
        bool,
        typer.Option(
            "--no-simulation-flag",
            help="Send the frames as recorded: devices in service act on them.",
        ),
    ] = False,
    max_gap: Annotated[
        str | None, typer.Option(metavar="D", help="Shorten longer pauses to this, such as 2s.")
    ] = None,
    json: options.Json = None,
    quiet: options.Quiet = False,
) -> None:
    """Send a capture's GOOSE frames on a real wire, with their recorded gaps."""
    from goosesim.cli.terminal.printing import make_console
    from goosesim.cli.terminal.progress import exit_status, stop_requests
    from goosesim.cli.terminal.replay_summary import ReplayView

    view = ReplayView(make_console(json), quiet)
    with stop_requests() as stop, view:
        result = goosesim.replay(
            capture,
            interface=interface,
            stream=stream,
            simulation_flag=not no_simulation_flag,
            max_gap=max_gap,
            json=json,
            on_start=view.show_plan,
            on_progress=view.show_progress,
            stop=stop,
        )
    view.show_result(result)
    if result.failure:
        raise goosesim.InputError(result.failure)
    raise typer.Exit(exit_status(result.passed, result.interrupted))

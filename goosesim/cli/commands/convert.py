from typing import Annotated

import typer

import goosesim
from goosesim.cli import options


def convert(
    source: Annotated[
        str, typer.Argument(metavar="IN", help="An SCL file, a scenario or a capture.")
    ],
    target: Annotated[
        str,
        typer.Argument(
            metavar="OUT", help="Ends in .yaml, .scd or .cfg (COMTRADE), or is - for stdout."
        ),
    ],
    json: options.Json = None,
    against: Annotated[
        str | None,
        typer.Option(
            metavar="FILE", help="For COMTRADE: an SCL file or scenario that names signals."
        ),
    ] = None,
    stream: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="For COMTRADE: only streams whose name contains this."),
    ] = None,
    nodes: options.Nodes = None,
    settings: options.Settings = None,
) -> None:
    """Convert SCL to YAML, YAML to SCL, or a capture to YAML or COMTRADE. It says what is lost."""
    from goosesim.cli.terminal.findings import show_findings
    from goosesim.cli.terminal.printing import make_console, safe
    from goosesim.wording import counted

    given = options.parse_settings(settings)
    result = goosesim.convert(
        source, target, nodes=nodes or (), set=given, json=json, against=against, stream=stream
    )
    console = make_console(target, json)
    show_findings(console, result.findings, examples=8)
    parts = (result.channels, "channel") if result.channels else (result.ieds, "IED")
    sizes = f"{counted(len(parts[0]), parts[1])}, {counted(len(result.streams), 'stream')}"
    console.print(
        safe(sizes if target == "-" else f"Wrote {target}: {sizes}", "bold"), soft_wrap=True
    )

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
        typer.Argument(metavar="OUT", help="A name that ends in .yaml or .scd, or - for stdout."),
    ],
    json: options.Json = None,
    nodes: options.Nodes = None,
    settings: options.Settings = None,
) -> None:
    """Convert SCL to YAML, YAML to SCL, or a capture to YAML, and say what is not carried."""
    from goosesim.cli.terminal.findings import show_findings
    from goosesim.cli.terminal.printing import make_console, safe
    from goosesim.wording import counted

    given = options.parse_settings(settings)
    result = goosesim.convert(source, target, nodes=nodes or (), set=given, json=json)
    console = make_console(target, json)
    show_findings(console, result.findings, examples=8)
    sizes = f"{counted(len(result.ieds), 'IED')}, {counted(len(result.streams), 'stream')}"
    console.print(
        safe(sizes if target == "-" else f"Wrote {target}: {sizes}", "bold"), soft_wrap=True
    )

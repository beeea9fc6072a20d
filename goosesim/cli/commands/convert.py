from typing import Annotated

import typer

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
    from goosesim.export.convert import convert
    from goosesim.outputs import Outputs, write_json
    from goosesim.wording import counted

    result = convert(source, target, nodes or (), options.parse_settings(settings))
    with Outputs(result.inputs) as outputs:
        outputs.open(target).write(result.content)
        if json:
            write_json(outputs.open(json), {"findings": [f.to_json() for f in result.findings]})
    console, system = make_console(target, json), result.system
    show_findings(console, result.findings, examples=8)
    sizes = f"{counted(len(system.ieds), 'IED')}, {counted(len(system.streams), 'stream')}"
    console.print(
        safe(sizes if target == "-" else f"Wrote {target}: {sizes}", "bold"), soft_wrap=True
    )

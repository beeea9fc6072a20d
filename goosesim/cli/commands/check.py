from typing import Annotated

import typer

from goosesim.cli import options


def check(
    file: options.File,
    json: options.Json = None,
    csv: Annotated[
        str | None,
        typer.Option(metavar="F", help="Write every signal, and each input that takes it, as CSV."),
    ] = None,
    nodes: options.Nodes = None,
    settings: options.Settings = None,
) -> None:
    """Validate a scenario or an SCL file; list its streams, subscriptions and findings."""
    from goosesim.cli.terminal.check_summary import show_survey
    from goosesim.cli.terminal.printing import make_console

    result = options.scenario(file, nodes, settings, lazy=True).check(json=json, csv=csv)
    show_survey(make_console(json, csv), result)
    raise typer.Exit(0 if result.passed else 1)

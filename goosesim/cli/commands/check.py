import typer

from goosesim.cli import options


def check(
    file: options.File,
    json: options.Json = None,
    nodes: options.Nodes = None,
    settings: options.Settings = None,
) -> None:
    """Validate a scenario or an SCL file; list its streams, subscriptions and findings."""
    from goosesim.cli.terminal.check_summary import show_survey
    from goosesim.cli.terminal.printing import make_console
    from goosesim.engines.checking.result import survey
    from goosesim.outputs import Outputs, write_json

    result, files = survey(file, nodes or (), options.parse_settings(settings))
    if json:
        with Outputs(files) as outputs:
            write_json(outputs.open(json), result.to_json())
    show_survey(make_console(json), result)
    raise typer.Exit(0 if result.passed else 1)

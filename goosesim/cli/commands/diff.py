from typing import Annotated

import typer

import goosesim
from goosesim.cli import options


def diff(
    old: Annotated[str, typer.Argument(metavar="OLD", help="An SCL file or a scenario.")],
    new: Annotated[str, typer.Argument(metavar="NEW", help="A later revision, in either format.")],
    json: options.Json = None,
    nodes: options.Nodes = None,
) -> None:
    """List what changed for GOOSE between two files, and the IEDs that must be loaded again."""
    from goosesim.cli.terminal.comparison_summary import show_comparison
    from goosesim.cli.terminal.printing import make_console

    result = goosesim.diff(old, new, nodes=nodes or (), json=json)
    show_comparison(make_console(json), result)
    raise typer.Exit(0 if result.passed else 1)

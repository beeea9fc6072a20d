from typing import Annotated

import typer

import goosesim


def examples(
    name: Annotated[str | None, typer.Argument(metavar="[NAME]", help="The one to print.")] = None,
) -> None:
    """List the bundled scenarios, or print one to start from."""
    from goosesim.cli.terminal.printing import make_console, table

    if name is None:
        listing = table(("Scenario", "What it shows"), goosesim.examples().items())
        listing.columns[0].no_wrap = True
        make_console().print(listing)
    else:
        typer.echo(goosesim.example(name).encode(), nl=False)

from typing import Annotated

import typer


def examples(
    name: Annotated[str | None, typer.Argument(metavar="[NAME]", help="The one to print.")] = None,
) -> None:
    """List the bundled scenarios, or print one to start from."""
    from goosesim.cli.terminal.printing import make_console, table
    from goosesim.errors import InputError, suggest
    from goosesim.format.yaml_tree.yaml_reader import read_yaml
    from goosesim.loading.bundled import ROOT, bundled_names, bundled_path

    if name is None:
        documents = {name: read_yaml(ROOT / f"{name}.yaml", []) for name in bundled_names()}
        rows = ((name, d["name"]) for name, d in documents.items() if isinstance(d, dict))
        listing = table(("Scenario", "What it shows"), rows)
        listing.columns[0].no_wrap = True
        make_console().print(listing)
    elif path := bundled_path(name):
        typer.echo(path.read_bytes(), nl=False)
    else:
        hint = suggest(name, bundled_names()) or ". `goosesim examples` lists them"
        raise InputError(f"there is no bundled scenario {name!r}{hint}")

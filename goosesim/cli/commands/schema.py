import typer

import goosesim


def schema() -> None:
    """Print the scenario format as a JSON Schema, for your editor."""
    import json

    typer.echo(json.dumps(goosesim.schema(), indent=1))

import typer


def schema() -> None:
    """Print the scenario format as a JSON Schema, for your editor."""
    import json

    from goosesim.format.keys.json_schema import json_schema

    typer.echo(json.dumps(json_schema(), indent=1))

"""Arguments and options that several commands share."""

from pathlib import Path
from typing import Annotated, Any

import typer

import goosesim
from goosesim import InputError


def _named(target: str | None) -> str | None:
    """An unset shell variable must not pass for an option that was left out."""
    if target == "":
        raise typer.BadParameter("it needs a file's name, or - for standard output")
    return target


def output(name: str, help: str) -> Any:
    return typer.Option(name, metavar="F", help=help, callback=_named)


File = Annotated[
    str,
    typer.Argument(metavar="FILE", help="A scenario, an SCL file, or a bundled scenario's name."),
]
Json = Annotated[str | None, output("--json", "Write the result as JSON (- for stdout).")]
Junit = Annotated[str | None, output("--junit", "Write the verdicts as JUnit XML, for CI.")]
Report = Annotated[str | None, output("--report", "Write an HTML page that works offline.")]
Nodes = Annotated[
    list[Path] | None,
    typer.Option("--nodes", metavar="F.py", help="A file of your own machines. Repeatable."),
]
Settings = Annotated[
    list[str] | None,
    typer.Option(
        "--set",
        metavar="PATH=VALUE",
        help="Set a parameter, or a key such as faults.0.probability. Repeatable.",
    ),
]
Duration = Annotated[
    str | None,
    typer.Option("--duration", metavar="D", help="How long to run, such as 10s or 2min."),
]
Quiet = Annotated[bool, typer.Option("--quiet", "-q", help="Show only failures and errors.")]


def parse_settings(settings: list[str] | None) -> dict[str, str]:
    parsed = {}
    for setting in settings or ():
        path, equals, value = setting.partition("=")
        if not path or not equals:
            raise InputError(f"expected PATH=VALUE, got {setting!r}")
        parsed[path.strip()] = value.strip()
    return parsed


def scenario(
    file: str, nodes: list[Path] | None, settings: list[str] | None, lazy: bool = False
) -> "goosesim.Scenario":
    return goosesim.load(file, nodes=nodes or (), set=parse_settings(settings), lazy=lazy)

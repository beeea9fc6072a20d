"""The command line."""

import functools
import io
import os
import sys
from collections.abc import Callable
from typing import Annotated, Any

import typer

from goosesim import InputError
from goosesim.cli.commands.check import check
from goosesim.cli.commands.console import console
from goosesim.cli.commands.convert import convert
from goosesim.cli.commands.diff import diff
from goosesim.cli.commands.examples import examples
from goosesim.cli.commands.inspect import inspect
from goosesim.cli.commands.replay import replay
from goosesim.cli.commands.run import run
from goosesim.cli.commands.schema import schema
from goosesim.cli.commands.sweep import sweep
from goosesim.cli.commands.synthesize import synthesize
from goosesim.cli.commands.verify import verify

BAD_INPUT = 2
_BROKEN_PIPE = 141

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _register(command: Callable[..., None]) -> None:
    @functools.wraps(command)
    def guarded(**arguments: Any) -> None:
        try:
            command(**arguments)
        except BrokenPipeError:
            # The reader has gone, as `head` does. Left to typer, that would look like a failed
            # expectation, and Python would complain again as it exits.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            raise typer.Exit(_BROKEN_PIPE) from None

    # Given, the summary is folded in the list of commands. Left to typer, it is cut short.
    app.command(short_help=(command.__doc__ or "").partition("\n")[0])(guarded)


for _command in (
    run,
    console,
    check,
    diff,
    convert,
    inspect,
    replay,
    verify,
    sweep,
    synthesize,
    examples,
    schema,
):
    _register(_command)


def _show_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        typer.echo(f"goosesim {version('goosesim')}")
        raise typer.Exit


@app.callback()
def _goosesim(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version and exit.")
    ] = False,
) -> None:
    """Simulate, verify and emulate IEC 61850 GOOSE networks.

    Start with: goosesim run aeromovel/power_train

    Exit status: 0 all is well; 1 an expectation failed or was not proved, or the system described
    has an error; 2 the input or the call cannot be used.
    """


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        app(prog_name="goosesim")
    except (InputError, OSError) as error:
        from goosesim.cli.terminal.printing import make_console, safe

        make_console(stderr=True).print(safe("error: ", "bold red") + safe(error), soft_wrap=True)
        sys.exit(BAD_INPUT)

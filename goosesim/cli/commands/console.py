import inspect
import os
import sys
from typing import Annotated, Any

import typer

import goosesim
from goosesim.cli.commands.run import run


def console(
    *,
    pace: Annotated[
        str | None,
        typer.Option(metavar="X", help="Virtual seconds in a real one, or max. By default, 1."),
    ] = None,
    paused: Annotated[bool, typer.Option("--paused", help="Begin paused, at instant 0.")] = False,
    **given: Any,
) -> None:
    """Watch a station, and operate it by hand.

    With no terminal on standard input, it reads its commands from there: `help` lists them.
    """
    from goosesim.cli.console.controls import read_pace
    from goosesim.cli.console.session import Request

    if given["interface"] is not None and (pace or paused):
        raise goosesim.InputError("time on a wire is real: leave out --pace and --paused")
    own = {name: given.pop(name) for name in ("file", "nodes", "settings", "trace", "quiet")}
    given["simulation_flag"] = not given.pop("no_simulation_flag")
    start = {name: value for name, value in given.items() if value is not None}
    request = Request(**own, start=start, pace=read_pace(pace or "1"), paused=paused)
    if os.isatty(0) and sys.stderr.isatty() and os.environ.get("TERM") != "dumb":
        from goosesim.cli.console.processes import open_screen

        raise typer.Exit(open_screen(request))
    from goosesim.cli.console.script import follow, standard_input

    raise typer.Exit(follow(request, standard_input()))


# `given` stands for the options of `run`, which are declared only there.
_own = [p for p in inspect.signature(console).parameters.values() if p.kind is p.KEYWORD_ONLY]
_all = [*inspect.signature(run).parameters.values(), *_own]
vars(console)["__signature__"] = inspect.Signature(_all)
console.__annotations__ = {parameter.name: parameter.annotation for parameter in _all}

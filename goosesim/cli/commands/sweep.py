from typing import Annotated

import typer

import goosesim
from goosesim.cli import options


def sweep(
    file: options.File,
    runs: Annotated[
        int, typer.Option(metavar="N", min=1, help="How many seeds at each point.")
    ] = 100,
    vary: Annotated[
        list[str] | None,
        typer.Option(
            metavar="PATH=A,B",
            help="Values to try for a parameter, or for a key such as faults.0.probability. "
            "Repeat it for a grid.",
        ),
    ] = None,
    step: Annotated[
        list[str] | None,
        typer.Option(
            metavar="S",
            help="Makes --vary PATH=LOW..HIGH a range of values, so far apart. "
            "Give one for all ranges, or one for each.",
        ),
    ] = None,
    jobs: Annotated[
        int | None,
        typer.Option(metavar="N", min=1, help="How many runs at once. By default, one a core."),
    ] = None,
    scheduler: Annotated[
        str | None,
        typer.Option(metavar="ADDRESS", help="Run on this Dask cluster, such as tcp://host:8786."),
    ] = None,
    json: options.Json = None,
    csv: Annotated[
        str | None,
        typer.Option(metavar="F", help="Write a row for each expectation at each point."),
    ] = None,
    report: options.Report = None,
    seed: Annotated[
        int | None, typer.Option(metavar="N", help="The first seed. By default, the scenario's.")
    ] = None,
    duration: options.Duration = None,
    quiet: options.Quiet = False,
    nodes: options.Nodes = None,
    settings: options.Settings = None,
) -> None:
    """Run many seeds and settings, and say how often each expectation holds."""
    from goosesim.cli.terminal.printing import make_console, safe
    from goosesim.cli.terminal.progress import exit_status, progress_bar, stop_requests
    from goosesim.cli.terminal.sweep_summary import show_failures, show_sweep

    console, errors = make_console(json, csv, report, quiet=quiet), make_console(stderr=True)
    failure = None
    try:
        with stop_requests() as stop, progress_bar(hidden=quiet) as on_progress:
            result = options.scenario(file, nodes, settings, lazy=True).sweep(
                runs=runs,
                vary=vary or (),
                step=step or (),
                seed=seed,
                duration=duration,
                jobs=jobs,
                scheduler=scheduler,
                json=json,
                csv=csv,
                report=report,
                on_warning=lambda news: errors.print(safe(news, "yellow")),
                on_progress=on_progress,
                stop=stop,
            )
    except goosesim.SweepError as error:
        result, failure = error.result, error
    show_sweep(console, result)
    if quiet and not result.passed:
        show_failures(errors, result)
    if failure:
        raise failure
    raise typer.Exit(exit_status(result.passed, result.interrupted))

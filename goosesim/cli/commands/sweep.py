from typing import Annotated

import typer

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
    from goosesim.cli.terminal.progress import INTERRUPTED, progress_bar, stop_requests
    from goosesim.cli.terminal.sweep_summary import show_failures, show_sweep
    from goosesim.engines.sweep.batch import WorkersLost
    from goosesim.engines.sweep.cluster import ClusterWorkers
    from goosesim.engines.sweep.dispatch import dispatch
    from goosesim.engines.sweep.local import LocalWorkers
    from goosesim.engines.sweep.plan import plan_sweep
    from goosesim.engines.sweep.table import write_csv
    from goosesim.errors import InputError
    from goosesim.outputs import Outputs, write_json

    console, errors = make_console(json, csv, report, quiet=quiet), make_console(stderr=True)
    workers = (
        LocalWorkers(jobs)
        if scheduler is None
        else ClusterWorkers(scheduler, jobs, lambda news: errors.print(safe(news, "yellow")))
    )
    with progress_bar("Checking the points", 1, hidden=quiet) as update:
        result = plan_sweep(
            file,
            runs=runs,
            vary=vary or (),
            fixed=options.parse_settings(settings),
            seed=seed,
            duration=duration,
            nodes=nodes or (),
            on_point=update,
        )
    lost: WorkersLost | None = None
    with stop_requests() as stop, Outputs(result.files) as outputs:
        json_file = outputs.open(json) if json else None
        csv_file = outputs.open(csv) if csv else None
        report_file = outputs.open(report) if report else None
        try:
            with workers, progress_bar(result.name, result.planned_runs, hidden=quiet) as update:
                for done, failed in dispatch(result, workers):
                    update(done, f"{done:,} runs, {failed:,} failed")
                    if stop.is_set():
                        break
        except WorkersLost as error:
            if not result.runs:
                raise
            lost = error
        except InputError:
            if result.runs:
                show_sweep(console, result)
            raise
        if json_file:
            write_json(json_file, result.to_json())
        if csv_file:
            write_csv(csv_file, result)
        if report_file:
            from goosesim.export.report.sweep_page import write_sweep_report

            write_sweep_report(report_file, result)
    show_sweep(console, result)
    if quiet and not result.passed:
        show_failures(errors, result)
    if lost:
        raise lost
    raise typer.Exit(INTERRUPTED if result.interrupted else 0 if result.passed else 1)

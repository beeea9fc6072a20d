from typing import Annotated, Any

import typer

import goosesim
from goosesim.cli import options


def run(
    file: options.File,
    pcap: Annotated[
        str | None,
        options.output("--pcap", "Write a capture (- for stdout); pcapng if F says so."),
    ] = None,
    events: Annotated[
        str | None, options.output("--events", "Write every event as JSON Lines.")
    ] = None,
    json: options.Json = None,
    junit: options.Junit = None,
    report: options.Report = None,
    duration: options.Duration = None,
    seed: Annotated[int | None, typer.Option(metavar="N", help="Use another seed.")] = None,
    tap: Annotated[
        str | None, typer.Option(metavar="IED", help="Capture what this IED's port receives.")
    ] = None,
    labels: Annotated[
        str | None,
        options.output("--labels", "Write, as CSV, which faults touched each captured frame."),
    ] = None,
    trace: Annotated[bool, typer.Option("--trace", help="Print a timeline of the run.")] = False,
    quiet: options.Quiet = False,
    nodes: options.Nodes = None,
    settings: options.Settings = None,
    interface: Annotated[
        str | None,
        typer.Option(
            metavar="IF", help="Run in real time, and send real frames on this interface."
        ),
    ] = None,
    capture: Annotated[
        str | None,
        typer.Option(metavar="F", help="Take the IEDs that are not simulated from this capture."),
    ] = None,
    only: Annotated[
        list[str] | None,
        typer.Option(
            metavar="IED",
            help="Simulate this IED, or those like 'BAY*'; the others are real or recorded. "
            "Repeatable.",
        ),
    ] = None,
    exclude: Annotated[
        list[str] | None,
        typer.Option(
            "--except",
            metavar="IED",
            help="Simulate all but this IED, or those like 'BAY*'. Repeatable.",
        ),
    ] = None,
    no_simulation_flag: Annotated[
        bool,
        typer.Option("--no-simulation-flag", help="Send frames that devices in service act on."),
    ] = False,
) -> None:
    """Run a scenario, or an SCL file as it stands."""
    from functools import partial

    from goosesim.cli.terminal.printing import STANDARD_OUTPUT, make_console, safe
    from goosesim.cli.terminal.progress import exit_status, progress_bar, stop_requests
    from goosesim.cli.terminal.run_summary import show_result, show_verdicts
    from goosesim.cli.terminal.trace import trace_to

    if interface is None and no_simulation_flag:
        cause = "--no-simulation-flag is for a run on a real wire: add --interface IF"
        raise goosesim.InputError(cause)
    scenario = options.scenario(file, nodes, settings)
    files = {"pcap": pcap, "events": events, "labels": labels, "report": report}
    files |= {"json": json, "junit": junit}
    console, failure = make_console(*files.values(), quiet=quiet), None
    given: dict[str, Any] = {**files, "seed": seed, "duration": duration, "tap": tap}
    given |= {"capture": capture, "only": only or (), "exclude": exclude or ()}
    given["on_event"] = trace_to(console) if trace else None
    with stop_requests() as given["stop"]:
        if interface is None:
            with progress_bar(hidden=quiet or trace) as on_progress:
                result = scenario.run(**given, on_progress=on_progress)
            if capture is None:
                show_result(console, result)
            else:
                from goosesim.cli.terminal.live_summary import show_playback

                show_playback(console, result)
        else:
            from goosesim.cli.terminal.live_run import watch

            given["simulation_flag"] = not no_simulation_flag
            start = partial(scenario.start, **given, interface=interface, read_only=True)
            result = watch(start, console, hidden=quiet or trace)
            failure = result.failure
    if quiet and not all(verdict.passed for verdict in result.expectations):
        show_verdicts(make_console(stderr=True), result, only_failed=True)
    for what, target in (("Capture", pcap), ("Report", report)):
        if target and target != STANDARD_OUTPUT:
            console.print(safe(f"{what}: {target}"), soft_wrap=True)
    if failure:
        raise goosesim.InputError(failure)
    raise typer.Exit(exit_status(result.passed, result.interrupted))

import gc
from typing import Annotated

import typer

from goosesim.cli import options
from goosesim.errors import InputError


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
    only: Annotated[
        list[str] | None,
        typer.Option(
            metavar="IED", help="Simulate this IED; expect others on the wire. Repeatable."
        ),
    ] = None,
    no_simulation_flag: Annotated[
        bool,
        typer.Option("--no-simulation-flag", help="Send frames that devices in service act on."),
    ] = False,
) -> None:
    """Run a scenario, or an SCL file as it stands."""
    if interface is None and (only or no_simulation_flag):
        option = "--only" if only else "--no-simulation-flag"
        raise InputError(f"{option} is for a run on a real wire: add --interface IF")
    gc.disable()  # imports and the system live to the end: visiting them would only cost time

    from goosesim.cli.running import Job, simulate
    from goosesim.loading.systems import load_system

    system, files = load_system(file, nodes or (), options.parse_settings(settings))
    seed = system.spec.seed if seed is None else seed
    job = Job(system, files, duration, seed, pcap, events, json, tap, labels, report, trace, quiet)
    if interface is None:
        raise typer.Exit(simulate(job))

    from goosesim.cli.emulating import emulate

    raise typer.Exit(emulate(job, interface, only or (), flagged=not no_simulation_flag))

from typing import Annotated

import typer

from goosesim.cli import options


def run(
    file: options.File,
    pcap: Annotated[
        str | None,
        typer.Option(metavar="F", help="Write a capture (- for stdout); pcapng if F says so."),
    ] = None,
    events: Annotated[
        str | None, typer.Option(metavar="F", help="Write every event as JSON Lines.")
    ] = None,
    json: options.Json = None,
    duration: options.Duration = None,
    seed: Annotated[int | None, typer.Option(metavar="N", help="Use another seed.")] = None,
    tap: Annotated[
        str | None, typer.Option(metavar="IED", help="Capture what this IED's port receives.")
    ] = None,
    labels: Annotated[
        str | None,
        typer.Option(metavar="F", help="Write, as CSV, which faults touched each captured frame."),
    ] = None,
    trace: Annotated[bool, typer.Option("--trace", help="Print a timeline of the run.")] = False,
    quiet: options.Quiet = False,
    nodes: options.Nodes = None,
    settings: options.Settings = None,
) -> None:
    """Run a scenario, or an SCL file as it stands."""
    import gc

    gc.disable()  # imports and the system live to the end: visiting them would only cost time

    from goosesim.api import load_system, run_duration
    from goosesim.outputs import Outputs, write_json
    from goosesim.simulation.engine import Simulation
    from goosesim.simulation.recording import record
    from goosesim.terminal.console import make_console, safe, show_time
    from goosesim.terminal.progress import INTERRUPTED, progress_bar, stop_requests
    from goosesim.terminal.run_summary import show_result, show_verdicts
    from goosesim.terminal.trace import trace_to

    system, files = load_system(file, nodes or (), options.parse_settings(settings))
    until = run_duration(system, duration)
    console = make_console(pcap, events, labels, json, quiet=quiet)
    with stop_requests() as stop, Outputs(files) as outputs:
        json_file = outputs.open(json) if json else None
        observers = record(
            system, outputs, system.spec.start, pcap=pcap, events=events, tap=tap, labels=labels
        )
        if trace:
            observers.sinks.append(trace_to(console))
        simulation = Simulation(system, system.spec.seed if seed is None else seed, observers)
        gc.freeze()
        gc.enable()
        with progress_bar(system.name, until, hidden=quiet or trace) as update:
            for now in simulation.advance(until):
                update(now, show_time(now))
                if stop.is_set():
                    break
        observers.finish()
        result = simulation.result(interrupted=simulation.clock.now < until)
        if json_file:
            write_json(json_file, result.to_json())
    show_result(console, result)
    if quiet and not result.passed:
        show_verdicts(make_console(stderr=True), result, only_failed=True)
    if pcap and pcap != "-":
        console.print(safe(f"Capture: {pcap}"), soft_wrap=True)
    raise typer.Exit(INTERRUPTED if result.interrupted else 0 if result.passed else 1)

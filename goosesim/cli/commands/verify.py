from typing import Annotated

import typer

from goosesim.cli import options


def verify(
    file: options.File,
    losses: Annotated[
        int | None,
        typer.Option(
            metavar="K", min=0, max=64, help="Frames that each subscriber may lose in a row."
        ),
    ] = None,
    counterexample: Annotated[
        str | None,
        typer.Option(metavar="F.yaml", help="Write a scenario that replays the first violation."),
    ] = None,
    json: options.Json = None,
    max_states: Annotated[
        int | None, typer.Option(metavar="N", min=1, help="Give up after so many (500,000).")
    ] = None,
    max_time: Annotated[str, typer.Option(metavar="D", help="Give up after so long.")] = "5min",
    quiet: options.Quiet = False,
    nodes: options.Nodes = None,
    settings: options.Settings = None,
) -> None:
    """Check the expectations on every possible run."""
    import gc
    import time

    from goosesim.cli.terminal.printing import make_console, safe
    from goosesim.cli.terminal.progress import INTERRUPTED, progress_bar, stop_requests
    from goosesim.cli.terminal.proof_summary import show_judgements, show_proof
    from goosesim.engines.verification.proof import prove
    from goosesim.engines.verification.search import Limits
    from goosesim.errors import InputError
    from goosesim.format.yaml_tree.yaml_writer import format_yaml
    from goosesim.loading.systems import load_system
    from goosesim.outputs import Outputs, write_json
    from plant.units import parse_duration

    try:
        limits = Limits(max_states, parse_duration(max_time))
    except ValueError as error:
        raise InputError(f"--max-time: {error}") from None
    system, files = load_system(file, nodes or (), options.parse_settings(settings))
    console = make_console(json, counterexample, quiet=quiet)
    began = time.monotonic()
    gc.disable()  # the states live to the end, and visiting them would double the time
    with stop_requests() as stop, Outputs(files) as outputs:
        json_file = outputs.open(json) if json else None
        scenario_file = outputs.open(counterexample) if counterexample else None
        with progress_bar(system.name, None, hidden=quiet) as update:

            def progress(states: int) -> bool:
                update(states, f"{states:,} states")
                return stop.is_set()

            proof = prove(system, losses, limits, progress)
        if json_file:
            write_json(json_file, proof.to_json())
        witness = next((j.counterexample for j in proof.expectations if j.counterexample), None)
        if scenario_file and witness:
            comment = f"A run of {system.name}, found by goosesim verify.\n{witness.verdict.detail}"
            scenario_file.write(format_yaml(witness.document(system), comment).encode())
        elif scenario_file:
            outputs.discard(scenario_file)
    show_proof(console, proof, time.monotonic() - began)
    if quiet and not proof.passed:
        show_judgements(make_console(stderr=True), proof, only_failed=True)
    if counterexample and counterexample != "-":
        replay = f"Replay it with: goosesim run {counterexample} --pcap counterexample.pcap"
        console.print(safe(replay if witness else "There is no counterexample to write."))
    raise typer.Exit(INTERRUPTED if stop.is_set() else 0 if proof.passed else 1)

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
    find: Annotated[
        str | None,
        typer.Option(
            metavar="PATH=LOW..HIGH",
            help="Find the least value of a parameter or key at which everything holds.",
        ),
    ] = None,
    step: Annotated[
        str | None, typer.Option(metavar="S", help="How far apart the values of --find are.")
    ] = None,
    counterexample: Annotated[
        str | None,
        typer.Option(metavar="F.yaml", help="Write a scenario that replays the first violation."),
    ] = None,
    report: options.Report = None,
    json: options.Json = None,
    junit: options.Junit = None,
    max_states: Annotated[
        int | None, typer.Option(metavar="N", min=1, help="Give up after so many (500,000).")
    ] = None,
    max_time: Annotated[str, typer.Option(metavar="D", help="Give up after so long.")] = "5min",
    without: Annotated[
        list[str] | None,
        typer.Option(
            metavar="REDUCTION",
            help="Switch off slicing, lagging, localising, sheltering, or all. Repeatable.",
        ),
    ] = None,
    quiet: options.Quiet = False,
    nodes: options.Nodes = None,
    settings: options.Settings = None,
) -> None:
    """Check the expectations on every possible run."""
    import shlex
    import time

    from goosesim.cli.terminal.printing import make_console, safe
    from goosesim.cli.terminal.progress import exit_status, progress_bar, stop_requests
    from goosesim.cli.terminal.proof_summary import show_judgements, show_proof

    scenario = options.scenario(file, nodes, settings)
    console = make_console(json, junit, counterexample, report, quiet=quiet)
    began = time.monotonic()
    with stop_requests() as stop, progress_bar(hidden=quiet) as on_progress:
        proof = scenario.verify(
            losses=losses,
            find=find,
            step=step,
            without=without or (),
            max_states=max_states,
            max_time=max_time,
            counterexample=counterexample,
            report=report,
            json=json,
            junit=junit,
            on_progress=on_progress,
            stop=stop,
        )
    show_proof(console, proof, time.monotonic() - began)
    if quiet and not proof.passed:
        show_judgements(make_console(stderr=True), proof, only_failed=True)
    if counterexample and counterexample != "-":
        found = proof.counterexample is not None
        own = [word for path in nodes or () for word in ("--nodes", str(path))]
        words = ["goosesim", "run", counterexample, *own, "--pcap", "counterexample.pcap"]
        hint = f"Replay it with: {shlex.join(words)}"
        console.print(
            safe(hint if found else "There is no counterexample to write."), soft_wrap=True
        )
    if report and report != "-":
        console.print(safe(f"Report: {report}"), soft_wrap=True)
    raise typer.Exit(exit_status(proof.passed, stop.is_set()))

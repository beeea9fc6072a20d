from typing import Annotated

import typer

import goosesim
from goosesim.cli import options


def synthesize(
    file: Annotated[
        str,
        typer.Argument(
            metavar="FILE",
            help="A file of automata, or a bundled one: cbtc/automata/atp, "
            "textbook/automata/factory.",
        ),
    ],
    supervisors: Annotated[
        str | None,
        typer.Option(metavar="F.yaml", help="Store the supervisors, for a scenario to include."),
    ] = None,
    dot: Annotated[
        str | None, typer.Option(metavar="F", help="Draw the automata as Graphviz text.")
    ] = None,
    draw: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="Draw only this, such as upper/supervisor. Repeatable."),
    ] = None,
    json: options.Json = None,
    max_states: Annotated[
        int | None, typer.Option(metavar="N", min=1, help="The largest composition (50,000).")
    ] = None,
    quiet: options.Quiet = False,
    settings: options.Settings = None,
) -> None:
    """Compute supervisors from plant and specification automata."""
    from goosesim.cli.terminal.printing import make_console, safe
    from goosesim.cli.terminal.synthesis_summary import show_checks, show_synthesis

    synthesis = goosesim.synthesize(
        file,
        set=options.parse_settings(settings),
        max_states=max_states,
        supervisors=supervisors,
        dot=dot,
        draw=draw or (),
        json=json,
    )
    console = make_console(json, supervisors, dot, quiet=quiet)
    show_synthesis(console, synthesis)
    if quiet and not synthesis.passed:
        show_checks(make_console(stderr=True), synthesis, only_failed=True)
    if large := synthesis.not_drawn:
        console.print(safe(f"Too large to draw unless --draw names them: {', '.join(large)}"))
    if supervisors and not synthesis.passed:
        console.print(safe("No supervisors were stored."))
    raise typer.Exit(0 if synthesis.passed else 1)

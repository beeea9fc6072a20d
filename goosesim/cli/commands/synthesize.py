from typing import Annotated

import typer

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
    from goosesim.engines.synthesis import drawing
    from goosesim.engines.synthesis.hierarchy import MAX_STATES, synthesise
    from goosesim.engines.synthesis.problem import load_problem
    from goosesim.engines.synthesis.storing import stored_supervisors
    from goosesim.errors import InputError
    from goosesim.outputs import Outputs, write_json

    if draw and not dot:
        raise InputError("--draw needs --dot F, which says where to write the drawing")
    problem = load_problem(file, options.parse_settings(settings))
    console = make_console(json, supervisors, dot, quiet=quiet)
    with Outputs(problem.files) as outputs:
        json_file, store, dot_file = (
            outputs.open(target) if target else None for target in (json, supervisors, dot)
        )
        synthesis = synthesise(problem, max_states or MAX_STATES)
        if dot_file:
            automata = drawing.chosen(synthesis, draw or ())
            dot_file.write(drawing.to_dot(automata, problem.controllable).encode())
        if json_file:
            write_json(json_file, synthesis.to_json())
        if store and synthesis.passed:
            store.write(stored_supervisors(synthesis).encode())
        elif store:
            outputs.discard(store)
    show_synthesis(console, synthesis)
    if quiet and not synthesis.passed:
        show_checks(make_console(stderr=True), synthesis, only_failed=True)
    if dot and not draw and (large := drawing.too_large(synthesis)):
        console.print(safe(f"Too large to draw unless --draw names them: {', '.join(large)}"))
    if supervisors and not synthesis.passed:
        console.print(safe("No supervisors were stored."))
    raise typer.Exit(0 if synthesis.passed else 1)

import typer

from goosesim.cli import options


def check(
    file: options.File,
    json: options.Json = None,
    nodes: options.Nodes = None,
    settings: options.Settings = None,
) -> None:
    """Validate a scenario or an SCL file; list its streams, subscriptions and findings."""
    import gc

    from goosesim.linting.survey import survey
    from goosesim.loading.systems import load_system
    from goosesim.outputs import Outputs, write_json
    from goosesim.simulation.engine import Simulation
    from goosesim.terminal.console import make_console
    from goosesim.terminal.survey import show_survey

    system, files = load_system(file, nodes or (), options.parse_settings(settings))
    gc.freeze()  # the system lives to the end, so the collector need not keep visiting it
    list(Simulation(system, system.spec.seed).advance(1))  # instant 0 shows most timeless loops
    result = survey(system)
    if json:
        with Outputs(files) as outputs:
            write_json(outputs.open(json), result.to_json())
    show_survey(make_console(json), result)
    raise typer.Exit(0 if result.passed else 1)

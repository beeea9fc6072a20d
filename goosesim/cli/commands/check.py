import typer

from goosesim.cli import options


def check(
    file: options.File,
    json: options.Json = None,
    nodes: options.Nodes = None,
    settings: options.Settings = None,
) -> None:
    """Validate a scenario or an SCL file; list its streams, subscriptions and findings."""
    from goose.frame import format_mac
    from goosesim.api import load_system
    from goosesim.outputs import Outputs, write_json
    from goosesim.simulation.engine import Simulation
    from goosesim.terminal.console import make_console, table
    from goosesim.terminal.findings import show_findings

    system, files = load_system(file, nodes or (), options.parse_settings(settings))
    list(Simulation(system, system.spec.seed).advance(1))  # instant 0 shows most timeless loops
    streams = [
        {
            "gocb_ref": name,
            "appid": stream.block.appid,
            "vlan": stream.block.vlan or 0,
            "mac": format_mac(stream.block.destination),
        }
        for name, stream in system.streams.items()
    ]
    subscriptions = [{"ied": s.ied, "stream": s.stream} for s in system.subscriptions]
    if json:
        findings = [finding.to_json() for finding in system.findings]
        with Outputs(files) as outputs:
            document = {"streams": streams, "subscriptions": subscriptions, "findings": findings}
            write_json(outputs.open(json), document)
    console = make_console(json)
    console.print(table(("Stream", ">APPID", ">VLAN", "MAC"), (s.values() for s in streams)))
    console.print(table(("IED", "Takes"), (s.values() for s in subscriptions)))
    show_findings(console, system.findings)
    raise typer.Exit(int(any(finding.severity == "error" for finding in system.findings)))

"""The result of `check`."""

from rich.console import Console

from goosesim.cli.terminal.findings import count_findings, show_findings
from goosesim.cli.terminal.printing import safe, show_remainder, table
from goosesim.results import Survey
from goosesim.wording import counted

_MOST_ROWS = 500


def show_survey(console: Console, survey: Survey) -> None:
    console.print(safe(survey.name, "bold"))
    sizes = {"IED": survey.ieds, "stream": survey.streams, "subscription": survey.subscriptions}
    console.print(safe(", ".join(counted(len(items), noun) for noun, items in sizes.items())))
    streams: list[tuple[object, ...]] = [
        (s.gocb_ref, f"{s.appid:04X}", "-" if s.vlan is None else s.vlan, s.mac)
        for s in survey.streams
    ]
    _show_table(console, ("Stream", ">APPID", ">VLAN", ">MAC"), streams)
    takers = [(name, ", ".join(ieds)) for name, ieds in survey.takers().items()]
    _show_table(console, ("Stream", "Subscribers"), [*takers])
    console.print()
    if survey.findings:
        show_findings(console, survey.findings)
        console.print()
    console.print(safe(count_findings(survey.findings), "bold" if survey.passed else "bold red"))


def _show_table(console: Console, headers: tuple[str, ...], rows: list[tuple[object, ...]]) -> None:
    if rows:
        console.print()
        console.print(table(headers, rows[:_MOST_ROWS]))
    show_remainder(console, len(rows), _MOST_ROWS)

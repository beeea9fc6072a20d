"""The result of a synthesis."""

from rich.console import Console

from goosesim.cli.terminal.printing import safe, table
from goosesim.cli.terminal.run_summary import show_line
from goosesim.results import Size, Synthesis
from goosesim.wording import counted

_CLAIMS = {
    "exists": "A supervisor exists",
    "controllable": "Controllable",
    "nonblocking": "Nonblocking",
    "observer": "The projection is an observer",
    "nonconflicting": "Nonconflicting",
}
_COMPARISONS = {
    True: "Together they allow exactly what the monolithic supervisor allows.",
    False: "Together they allow less than the monolithic supervisor does.",
}


def show_synthesis(console: Console, synthesis: Synthesis) -> None:
    console.print(safe(synthesis.problem.name, "bold"))
    console.print()
    headers = ["States / transitions", ">Plant", ">Supervisor", ">Projection"]
    columns = 4 if synthesis.problem.subsystems else 3
    rows = (
        [level.name, *map(_size, (level.plant, level.supervisor, level.projection))][:columns]
        for level in synthesis.levels
    )
    console.print(table(headers[:columns], rows))
    console.print()
    if lines := _remarks(synthesis):
        console.print(safe("\n".join(lines) + "\n"))
    show_checks(console, synthesis)


def show_checks(console: Console, synthesis: Synthesis, only_failed: bool = False) -> None:
    for name, claim in _CLAIMS.items():
        checks = [check for check in synthesis.checks if check.name == name]
        if not only_failed and (subjects := [check.subject for check in checks if check.passed]):
            show_line(console, "PASS", "green", claim, ", ".join(subjects))
        for check in checks:
            if not check.passed:
                show_line(console, "FAIL", "bold red", f"{claim} ({check.subject})", check.detail)
    total = counted(len(synthesis.checks), "check")
    if failed := sum(not check.passed for check in synthesis.checks):
        console.print(safe(f"\n{failed} of {total} failed", "bold red"))
    elif not only_failed:
        console.print(safe(f"\n{total} passed", "bold green"))


def _remarks(synthesis: Synthesis) -> list[str]:
    lines = []
    if synthesis.problem.subsystems and synthesis.passed:
        states = sum(level.supervisor.states for level in synthesis.working_levels())
        lines.append(f"The local and upper supervisors have {counted(states, 'state')} in all.")
        if synthesis.equals_monolithic is not None:
            lines.append(_COMPARISONS[synthesis.equals_monolithic])
    return lines + synthesis.notes


def _size(size: Size | None) -> str:
    return f"{size.states:,} / {size.transitions:,}" if size else ""

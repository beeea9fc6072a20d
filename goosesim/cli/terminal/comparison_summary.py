"""The result of `diff`."""

from rich.console import Console

from goosesim.cli.terminal.findings import count_findings, show_finding, show_findings
from goosesim.cli.terminal.printing import safe
from goosesim.results import Comparison
from goosesim.wording import counted

_MOST_OF_A_KIND = 50


def show_comparison(console: Console, comparison: Comparison) -> None:
    changes = comparison.changes
    show_findings(console, changes, _MOST_OF_A_KIND)
    if comparison.findings:
        console.print("\n" * bool(changes), end="")
        show_findings(console, comparison.findings)
    console.print("\n" * bool(changes or comparison.findings), end="")
    if comparison.reload:
        console.print(safe(f"Load {counted(len(comparison.reload), 'IED')} again:", "bold"))
        show_finding(console, ", ".join(comparison.reload))
    if changes:
        verdict = f"{counted(len(changes), 'change')}: {count_findings(changes)}"
    elif any(finding.kind == "not_compared" for finding in comparison.findings):
        verdict = "GOOSE is the same in both, as far as it was compared"
    else:
        verdict = "GOOSE is the same in both"
    console.print(safe(verdict, "bold"))

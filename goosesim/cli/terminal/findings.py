"""Findings, with the repeated ones grouped."""

import textwrap
from collections import Counter
from collections.abc import Iterable

from rich.console import Console

from goosesim.cli.terminal.printing import safe
from goosesim.results import Finding, Severity
from goosesim.wording import counted, printable

STYLES = {Severity.ERROR: "bold red", Severity.WARNING: "yellow", Severity.INFO: "dim"}


def count_findings(findings: Iterable[Finding]) -> str:
    counts = Counter(finding.severity for finding in findings)
    nouns = zip(Severity, ("error", "warning", "note"), strict=True)
    return ", ".join(counted(counts[s], noun) for s, noun in nouns if counts[s]) or "No findings"


def show_findings(
    console: Console,
    findings: Iterable[Finding],
    examples: int = 3,
    where_all_are: str = "--json lists all",
) -> None:
    groups: dict[tuple[Severity, str], list[Finding]] = {}
    for finding in sorted(findings, key=lambda finding: list(Severity).index(finding.severity)):
        groups.setdefault((finding.severity, finding.kind), []).append(finding)
    for (severity, kind), group in groups.items():
        times = f" ({len(group)})" if len(group) > 1 else ""
        console.print(safe(f"{severity}: {kind}{times}", STYLES[severity]))
        for finding in group[:examples]:
            where = f"{finding.place}: " if finding.place else ""
            show_finding(console, where + finding.message)
        if len(group) > examples:
            console.print(safe(f"  and {len(group) - examples} more; {where_all_are}", "dim"))


def show_finding(console: Console, line: str) -> None:
    console.print(safe(_folded(console, line)), soft_wrap=True)


def _folded(console: Console, line: str) -> str:
    """Between words only, so that a reference can still be copied. In a pipe, not at all."""
    if not console.is_terminal:
        return f"  {line}"
    return textwrap.fill(
        printable(line),
        console.width,
        initial_indent="  ",
        subsequent_indent="    ",
        break_long_words=False,
        break_on_hyphens=False,
    )

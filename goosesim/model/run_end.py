"""What a scenario plans for after the end of its run."""

from goosesim.findings import Finding, Severity
from goosesim.format.yaml_tree.tree import locate
from goosesim.model.model import System
from goosesim.wording import counted
from plant.units import format_duration


def after_the_end(system: System, end: int) -> list[Finding]:
    """Warnings of timeline entries and faults that a run which stops at `end` does not reach."""
    if system.spec.replay:  # a counterexample is meant to stop early
        return []
    entries = [(action.at, action.place) for action in system.timeline if action.at >= end]
    faults = [
        (fault.at, locate(system.document, ("faults", index)))
        for index, fault in enumerate(system.spec.faults)
        if fault.at >= end
    ]
    findings = []
    for what, late in (("timeline entry", entries), ("fault", faults)):
        if late:
            at, place = min(late, key=lambda pair: pair[0])
            message = (
                f"The {what} at {format_duration(at)} does not happen: "
                f"the run stops just before {format_duration(end)}"
            )
            if len(late) > 1:
                message += f". That also goes for {counted(len(late) - 1, 'other')}"
            findings.append(Finding(Severity.WARNING, "after_the_end", message, place))
    return findings

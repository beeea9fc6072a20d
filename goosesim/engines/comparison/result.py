"""What `diff` reports, as plain data."""

from dataclasses import dataclass
from typing import Any

from goosesim.findings import Finding
from goosesim.tables import Tabular


@dataclass(frozen=True, kw_only=True)
class Revision(Finding):
    """One change, for which `ieds` must be loaded again. What is gone has the old file's place."""

    gocb_ref: str | None
    ieds: tuple[str, ...]

    def to_json(self) -> dict[str, Any]:
        return {**super().to_json(), "gocb_ref": self.gocb_ref, "ieds": list(self.ieds)}


@dataclass(frozen=True)
class Comparison(Tabular):
    """`reload` names the IEDs to load again. `findings` say what could not be compared."""

    old: str
    new: str
    changes: tuple[Revision, ...]
    reload: tuple[str, ...]
    findings: tuple[Finding, ...]

    @property
    def passed(self) -> bool:
        """GOOSE is the same in both."""
        return not self.changes

    def to_json(self) -> dict[str, Any]:
        return {
            "old": self.old,
            "new": self.new,
            "passed": self.passed,
            "changes": [change.to_json() for change in self.changes],
            "reload": list(self.reload),
            "findings": [finding.to_json() for finding in self.findings],
        }

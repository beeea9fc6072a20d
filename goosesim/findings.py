"""Something worth telling about a system or a capture, which does not stop the work."""

from dataclasses import dataclass
from enum import StrEnum
from typing import Any

from goosesim.errors import Place


class Severity(StrEnum):
    ERROR = "error"
    WARNING = "warning"
    INFO = "info"


@dataclass(frozen=True)
class Finding:
    severity: Severity
    kind: str
    message: str
    place: Place | None = None

    def to_json(self) -> dict[str, Any]:
        where = {"file": self.place.file, "line": self.place.line} if self.place else {}
        return {"severity": self.severity, "kind": self.kind, "message": self.message, **where}

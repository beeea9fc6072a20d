"""What is known of a stand-in."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import Any

from goose.values import plain
from goosesim.engines.verification.witness import Witness
from goosesim.wording import counted


class Standing(StrEnum):
    PROVED = "proved"
    TESTED = "tested"
    REFUTED = "refuted"
    UNKNOWN = "unknown"


@dataclass(frozen=True)
class StandInResult:
    """Whether a stand-in allows all that its part does.

    It followed `runs` real runs, in which the part changed its outputs `changes` times. Its proof,
    if it had one, took `states`. A `parting` is the run on which it was refuted. That `replays` in
    the scenario itself, unless it was found with other stand-ins around the part.
    """

    name: str
    replaces: tuple[str, ...]
    status: Standing
    detail: str
    runs: int
    changes: int
    states: int = 0
    parting: Witness | None = None
    replays: bool = False

    @property
    def passed(self) -> bool:
        return self.status in (Standing.PROVED, Standing.TESTED)

    def summary(self) -> dict[str, Any]:
        return {"name": self.name, "status": self.status, "runs": self.runs}

    def to_json(self) -> dict[str, Any]:
        fields = {k: v for k, v in vars(self).items() if k not in ("parting", "replays")}
        fields["replaces"] = list(self.replaces)
        if self.parting:
            fields["t_ns"] = self.parting.verdict.t_ns
            fields["values"] = {ref: plain(v) for ref, v in self.parting.verdict.values.items()}
        return fields


def caveat(stand_ins: Sequence[StandInResult]) -> str:
    """What to say of a verdict that rests on them. Nothing, if all are proved."""
    tested = [stand_in for stand_in in stand_ins if stand_in.status is Standing.TESTED]
    if not tested:
        return ""
    names = ", ".join(stand_in.name for stand_in in tested)
    return f"rests on {names}, only tested on {counted(tested[0].runs, 'run')}"

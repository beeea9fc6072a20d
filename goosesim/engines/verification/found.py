"""What a search for the least safe value of a setting found."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from goosesim.engines.verification.witness import Witness
from goosesim.model.model import System


class Tried(NamedTuple):
    value: str
    verdict: str  # `holds` if every expectation does; or else that of the worst, which is named
    detail: str


@dataclass(frozen=True)
class Found:
    """`value` is None if no value was proved. `claim` says what was proved, and what was not.

    `below` is the value one step below, or with none found the last that was tried. If it is
    violated, `counterexample` is a run of `system`, which has that value.
    """

    path: str
    value: str | None
    claim: str
    tried: tuple[Tried, ...]
    below: Tried | None = None
    counterexample: Witness | None = field(default=None, repr=False)
    system: System | None = field(default=None, repr=False)

    def to_json(self) -> dict[str, Any]:
        return {
            "path": self.path,
            "value": self.value,
            "claim": self.claim,
            "tried": [tried._asdict() for tried in self.tried],
            "below": self.below._asdict() if self.below else None,
        }

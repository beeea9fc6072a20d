"""What SCL files say of GOOSE that a scenario has no key for, and a run has no use for."""

from dataclasses import dataclass, field
from typing import NamedTuple

from goosesim.errors import Place

UNDESCRIBED = "the file does not describe that IED"


class Input(NamedTuple):
    """An ExtRef, or a machine's input from another IED."""

    ied: str
    node: str  # its reference. Empty if the input is the IED's own
    name: str  # intAddr, or the machine's name for it. It may be empty
    source: str  # an attribute, what holds some, or a stream. Empty if it is bound to nothing
    stream: str  # the one that it makes the IED take, if any
    fault: str  # why a device would get no value
    guessed: bool  # several streams carry its source, and the file names none of them
    description: str
    place: Place

    @property
    def label(self) -> str:
        return f"{self.node}.{self.name}".strip(".")


class LeftOut(NamedTuple):
    """A block that could not be loaded."""

    ied: str
    cause: str
    members: list[str]  # as its FCDA elements name them


@dataclass
class SclRecord:
    inputs: list[Input] = field(default_factory=list)
    # For each stream, the settings that frames here do not follow, such as securityEnable.
    unmodelled: dict[str, dict[str, str]] = field(default_factory=dict)
    ieds: set[str] = field(default_factory=set)  # those that come from SCL
    left_out: dict[str, LeftOut] = field(default_factory=dict)  # by gocbRef

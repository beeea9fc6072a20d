"""The format of a file of automata."""

import re
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Field

from goosesim.format.keys.fields import FORMAT_VERSION, Items, Name, Spec, Version


def _label(label: str) -> str:
    if not re.fullmatch(r"[\w.-]{1,64}", label):
        raise ValueError(f"{label!r} is not a valid name: use up to 64 letters, digits, _ . and -")
    return label


Label = Annotated[str, AfterValidator(_label)]
# A state with nothing after it has no way out.
Moves = Annotated[dict[Label, Label], BeforeValidator(lambda moves: {} if moves == "" else moves)]


class AutomatonSpec(Spec):
    name: Label = Field(description="Unique among its neighbours")
    states: dict[Label, Moves] = Field(
        min_length=1, description="For each state, the next state by event"
    )
    initial: Label | None = Field(None, description="By default, the first state")
    marked: Items[Label] | None = Field(
        None, description="The states in which a task is complete. By default, the initial one"
    )
    forbids: Items[Label] = Field(
        default_factory=list, description="Events that it has no transition for, and never allows"
    )


class PlantSpec(AutomatonSpec):
    controllable: Items[Label] = Field(
        default_factory=list, description="Its events that a supervisor may disable"
    )


def _by_name(entries: Any) -> Any:
    if not isinstance(entries, list):
        return entries
    return [{"name": entry} if isinstance(entry, str) else entry for entry in entries]


class SubsystemSpec(Spec):
    """It has `plants` or `subsystems`, and gets a supervisor of its own."""

    name: Name = Field(description="Also the name of its supervisor")
    plants: Items[PlantSpec] = Field(default_factory=list, description="What can happen")
    subsystems: Annotated[Items["SubsystemSpec"], BeforeValidator(_by_name)] = Field(
        default_factory=list,
        description="The level below. A name alone takes one of the file's own `subsystems`",
    )
    specifications: Items[AutomatonSpec] = Field(default_factory=list, description="What may")
    exposes: Items[Label] = Field(
        default_factory=list,
        description="Events for the level above to see, beside those that it shares or specifies",
    )


class ProblemSpec(Spec):
    """It has `plants` or `subsystems`."""

    version: Version = Field(FORMAT_VERSION, description="Of the format")
    name: str | None = Field(None, description="By default, the file's name")
    plants: Items[PlantSpec] = Field(default_factory=list, description="What can happen")
    subsystems: Items[SubsystemSpec] = Field(default_factory=list, description="The lower level")
    specifications: Items[AutomatonSpec] = Field(
        default_factory=list, description="What may happen. With subsystems, the upper level's"
    )
    exposes: Items[Label] = Field(
        default_factory=list, description="Events onto which the upper supervisor is projected"
    )

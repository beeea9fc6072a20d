"""How an ATP node talks to its supervisor.

It has an output for each event, which becomes true when the event happens or, for a command, when
it asks for it. It has an input for each command, which is true once that is granted. The order of
the outputs matters: the supervisor hears them in it, and grants the first command that it can.
"""

from collections.abc import Iterable, Mapping
from enum import StrEnum
from typing import Any, Generic, NamedTuple, TypeVar

from plant import Port

Facts = TypeVar("Facts")


class Stop(StrEnum):
    """The four messages of a stop. Two signals carry them, each going up and then down."""

    NONE = "none"  # after allowtrainmove
    ASKED = "asked"  # after controlPSDdoor
    ALLOWED = "allowed"  # after allowtrainopendoor
    FINISHED = "finished"  # after sendinfoRATP


class Check(NamedTuple, Generic[Facts]):
    """A decision, which is taken anew whenever the facts change."""

    pending: Facts | None = None
    decided: Facts | None = None

    def advanced(self, facts: Facts, answered: bool) -> "Check[Facts]":
        """A new check starts only after the supervisor has withdrawn its last answer."""
        if self.pending is not None:
            return Check(None, self.pending) if answered else self
        return self if answered or facts == self.decided else Check(facts, self.decided)


def grant_ports(commands: Iterable[str]) -> dict[str, Port]:
    alarm = Port("BOOLEAN", "The supervisor has given up", optional=True)
    return {**dict.fromkeys(commands, Port("BOOLEAN", "The command is granted")), "alarm": alarm}


def event_ports(events: Mapping[str, str]) -> dict[str, Port]:
    return {f"{event}.stVal": Port("BOOLEAN", doc) for event, doc in events.items()}


def event_outputs(events: Mapping[str, object]) -> dict[str, Any]:
    return {f"{event}.stVal": bool(happens) for event, happens in events.items()}

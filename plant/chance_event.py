"""The unforeseen, so that a proof covers more than one timeline."""

from typing import Annotated

from pydantic import Field, StringConstraints

from plant.machine import Choice, Event, Machine, Port, Start, Step
from plant.units import Span

_Name = Annotated[str, StringConstraints(pattern=r"^[A-Za-z_][A-Za-z0-9_]*$")]


class ChanceEvent(Machine[str | None]):
    """Raises one of its outputs at some time: a fault at any place, or an operator's command.

    A run draws the output and the times, and a proof tries them all.
    """

    one_of: tuple[_Name, ...] = Field(min_length=1, description="The names of its outputs")
    after: Span = Field(description="When it happens, from the start or the end of the last one")
    lasts: Span | None = Field(None, description="How long it stays. By default, for good")
    repeats: bool = Field(False, description="Whether another follows when one has ended")

    environment = True

    def output_ports(self) -> dict[str, Port]:
        return dict.fromkeys(self.one_of, Port("BOOLEAN", "This one is happening"))

    def react(self, state: str | None, event: Event) -> Step[str | None] | Choice[str | None]:
        if isinstance(event, Start):
            return Step(None, start={"begin": self.after})
        if state is not None:
            return Step(None, {state: False}, start={"begin": self.after} if self.repeats else {})
        timers = {"end": self.lasts} if self.lasts else {}
        return Choice([Step(name, {name: True}, start=timers) for name in self.one_of])

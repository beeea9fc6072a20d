"""The `timeline` key."""

from typing import Any, Self

from pydantic import Field, model_validator

from goosesim.format.keys.fields import Spec
from plant.units import Duration, Period

ACTIONS = ("set", "toggle", "enable", "disable", "restart", "simulation_mode")


class ActionSpec(Spec):
    """One step at a given time. It has exactly one action, such as `set`."""

    at: Duration = Field(description="Time since instant 0")
    every: Period | None = Field(None, description="Repeats it")
    until: Duration | None = Field(None, description="Repeats up to, not including, this time")
    last: bool = Field(
        False,
        description="Waits until all else of its instant has happened, such as a frame's coming",
    )
    set: dict[str, Any] | None = Field(
        None,
        description="Values by reference, as one change. An array takes a list, and a structure a "
        "mapping",
    )
    toggle: str | None = Field(None, description="A BOOLEAN to negate, or a Dbpos to switch")
    enable: str | None = Field(None, description="A stream, which starts again from stNum 1")
    disable: str | None = Field(None, description="A stream, which falls silent")
    restart: str | None = Field(
        None, description="An IED. Its machines, servers and clients start anew; plain data stays"
    )
    simulation_mode: dict[str, bool] | None = Field(
        None, description="By IED, whether it takes frames that have the simulation flag"
    )

    @model_validator(mode="after")
    def _is_one_action(self) -> Self:
        if sum(getattr(self, action) is not None for action in ACTIONS) != 1:
            raise ValueError(f"an entry needs exactly one of {', '.join(ACTIONS)}")
        if self.until is not None and (self.every is None or self.until <= self.at):
            raise ValueError("until needs every, and must be later than at")
        if self.last and self.every:
            raise ValueError("an entry that repeats cannot be last")
        return self

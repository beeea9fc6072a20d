"""The `timeline` key."""

from typing import Any, Literal, Self

from pydantic import Field, model_validator

from goosesim.format.keys.fields import Spec
from plant.units import Duration, Period

ACTIONS = ("set", "toggle", "enable", "disable", "restart", "simulation_mode")


class ActionSpec(Spec):
    """One step at a given time. It has exactly one action, such as `set`."""

    at: Duration | None = Field(
        None, description="Time since instant 0. Only a table may leave it out: it delays the rows"
    )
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
    csv: str | None = Field(
        None, description="A table in a file, relative to this one. Each row is a `set`"
    )
    rows: str | None = Field(None, description="Such a table, as text")
    decimal: Literal["point", "comma"] | None = Field(
        None, description="A table's decimal mark. By default, what its numbers show"
    )

    @property
    def is_table(self) -> bool:
        return self.csv is not None or self.rows is not None

    @model_validator(mode="after")
    def _is_one_action(self) -> Self:
        if sum(getattr(self, action) is not None for action in (*ACTIONS, "csv", "rows")) != 1:
            raise ValueError(f"an entry needs exactly one of {', '.join(ACTIONS)}, csv")
        if self.is_table and self.every:
            raise ValueError("a table cannot repeat")
        if not self.is_table and self.at is None:
            raise ValueError("the key 'at' is missing")
        if not self.is_table and self.decimal:
            raise ValueError("decimal is for a table, which `csv` names")
        if self.until is not None and (self.every is None or self.until <= (self.at or 0)):
            raise ValueError("until needs every, and must be later than at")
        if self.last and self.every:
            raise ValueError("an entry that repeats cannot be last")
        return self

"""The `faults` key."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from goosesim.scenario.fields import Probability, Spec
from plant.units import Duration


class _FaultSpec(Spec):
    stream: str | None = Field(None, description="Only this stream. By default, each stream")
    ied: str | None = Field(None, description="Only at this receiver. By default, at each")
    at: Duration = Field(0, description="For frames sent from this time")
    until: Duration | None = Field(None, description="Up to, not including, this time")

    @model_validator(mode="after")
    def _window_is_not_empty(self) -> Self:
        if self.until is not None and self.until <= self.at:
            raise ValueError("until must be later than at")
        return self


class DropSpec(_FaultSpec):
    """Loses frames in a row."""

    kind: Literal["drop"]
    count: int | None = Field(
        None, ge=0, description="How many, of each stream at each receiver. By default, all"
    )


class LossSpec(_FaultSpec):
    """Loses each frame, at each receiver, independently."""

    kind: Literal["loss"]
    probability: Probability = Field(description="That a frame is lost")


FaultSpec = Annotated[DropSpec | LossSpec, Field(discriminator="kind")]

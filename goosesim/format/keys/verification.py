"""The `verify` key, and the `replay` key that a counterexample has."""

from typing import Self

from pydantic import Field, model_validator

from goosesim.format.keys.fields import Items, Spec, Table
from plant.units import Duration

MAX_LOSSES = 64


class MayFailSpec(Spec):
    """Subscriptions that may fail for good. With neither key, any may."""

    stream: str | None = Field(None, description="Only this stream")
    ied: str | None = Field(None, description="Only at this subscriber")


class VerifySpec(Spec):
    """What `goosesim verify` explores. A run ignores it."""

    losses: int = Field(default=0, ge=0, le=MAX_LOSSES, description="The default for `--losses`")
    may_fail: Items[MayFailSpec] = Field(
        default_factory=list, description="Subscriptions that may fail for good, at any moment"
    )
    failures: int = Field(default=1, ge=1, description="How many of them may fail in one run")
    unconstrained: Items[str] = Field(
        default_factory=list, description="IEDs that a proof need not rely on: they may do anything"
    )
    deadlock: bool = Field(default=True, description="Whether to check for deadlock")


class ReplayStepSpec(Spec):
    """A timer that runs out, news of a stream, or an entry of the timeline."""

    at: Duration = Field(description="Time since instant 0")
    node: str | None = Field(None, description="The node whose `timer` runs out")
    timer: str | None = Field(None, description="Its name")
    ied: str | None = Field(None, description="The IED whose nodes hear from `stream`")
    stream: str | None = Field(None, description="Its gocbRef")
    timeline: int | None = Field(None, ge=0, description="The entry, counted from 0")

    @model_validator(mode="after")
    def _is_one_step(self) -> Self:
        if self.model_fields_set - {"at"} not in (
            {"node", "timer"},
            {"ied", "stream"},
            {"timeline"},
        ):
            raise ValueError("a step has node and timer, or ied and stream, or timeline")
        return self


class ReplaySpec(Spec):
    """Fixes what a run would draw. A timer that no step names takes its longest time."""

    steps: Items[ReplayStepSpec] = Field(default_factory=list, description="In order")
    choices: Table[list[int]] = Field(
        default_factory=dict, description="For each node, the step that it takes at each choice"
    )
    deadlock: bool = Field(
        default=False, description="The run fails if the steps end in a deadlock"
    )

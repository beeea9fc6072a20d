"""The `verify` key, and the `replay` key that a counterexample has."""

from typing import Any, Self

from pydantic import Field, model_validator

from goosesim.format.keys.fields import Items, Name, Spec, Table
from plant.units import Duration

MAX_LOSSES = 64


class MayFailSpec(Spec):
    """Subscriptions that may fail for good. With neither key, any may."""

    stream: str | None = Field(None, description="Only this stream")
    ied: str | None = Field(None, description="Only at this subscriber")


class SubstituteSpec(Spec):
    """A finite machine that takes the place of others."""

    type: str = Field(description="A machine of the catalogue, or one of your own")
    settings: Table[Any] = Field(default_factory=dict, description="The machine's settings")
    real: Table[str] = Field(
        default_factory=dict, description="Settings that are given the machine of a real node"
    )
    ied: str | None = Field(
        None, description="Where it hears streams. By default, the first IED in `replaces`"
    )
    inputs: Table[str] = Field(
        default_factory=dict, description="The reference that feeds each input"
    )
    outputs: Table[str] = Field(description="The attribute that each output stands for")


class StandInSpec(SubstituteSpec):
    """What replaces a part of the system in a proof."""

    name: Name = Field(description="Shown with the verdicts that rest on it")
    replaces: Items[str] = Field(
        min_length=1, description="IEDs, nodes and plant. `*` and `?` match as in a shell"
    )
    context: SubstituteSpec | None = Field(
        None, description="A stand-in for all the rest, in the proof of this one"
    )
    any_inputs: bool = Field(
        False, description="Prove it with nothing else: the part may read any values at any time"
    )
    only_test: bool = Field(False, description="Do not prove it, although the part is finite")

    @model_validator(mode="after")
    def _has_one_method(self) -> Self:
        if bool(self.context) + self.any_inputs + self.only_test > 1:
            raise ValueError("give only one of context, any_inputs and only_test")
        return self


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
    stand_ins: Items[StandInSpec] = Field(
        default_factory=list, description="Finite machines that replace parts of the system"
    )
    runs: int = Field(default=20, ge=1, description="On how many runs stand-ins are tested")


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


class ReplayDelaySpec(Spec):
    """How long a change, or news of a stream, takes through an IED."""

    at: Duration = Field(description="When it begins")
    ied: str = Field(description="The IED")
    stream: str = Field(description="The stream's gocbRef")
    takes: Duration = Field(description="Within the IED's span")


class ReplaySpec(Spec):
    """Fixes what a run would draw. A timer that no step names takes its longest time."""

    steps: Items[ReplayStepSpec] = Field(default_factory=list, description="In order")
    choices: Table[list[int]] = Field(
        default_factory=dict, description="For each node, the step that it takes at each choice"
    )
    input_delays: Items[ReplayDelaySpec] = Field(
        default_factory=list, description="Any that is not listed takes its shortest time"
    )
    output_delays: Items[ReplayDelaySpec] = Field(default_factory=list, description="Likewise")
    longest_delays: bool = Field(default=False, description="Those take their longest instead")
    deadlock: bool = Field(
        default=False, description="The run fails if the steps end in a deadlock"
    )
    deadlock_at: Duration = Field(0, description="It looks for that no sooner than this")
    waiting: str | None = Field(
        None, description="The node that must wait from the last step on. Timers may then run"
    )

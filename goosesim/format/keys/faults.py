"""The `faults` key."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from goosesim.format.keys.fields import Counter32, Mac, Probability, Table
from goosesim.format.keys.lazy_validation import Deferred
from goosesim.format.keys.network import Ends, Lan, Windowed
from plant.units import Duration


class ReceiverFaultSpec(Windowed):
    """Its window goes by the time at which a frame was sent."""

    stream: str | None = Field(None, description="Only this stream. By default, each stream")
    ied: str | None = Field(None, description="Only at this receiver. By default, at each")
    lan: Lan | None = Field(None, description="Under PRP, only on this LAN. By default, on each")


class DropSpec(ReceiverFaultSpec):
    """Loses frames in a row."""

    kind: Literal["drop"]
    count: int | None = Field(
        None, ge=0, description="How many, of each stream at each receiver. By default, all"
    )


class LossSpec(ReceiverFaultSpec):
    """Loses each frame, at each receiver, independently."""

    kind: Literal["loss"]
    probability: Probability = Field(description="That a frame is lost")
    in_a_row: int | None = Field(
        None, ge=0, description="After so many losses in a row, it lets a frame pass"
    )


class BurstLossSpec(ReceiverFaultSpec):
    """Loses frames in bursts, by the Gilbert-Elliott model."""

    kind: Literal["burst_loss"]
    enter: Probability = Field(description="The chance, after a frame, that the good state ends")
    leave: Probability = Field(description="The chance, after a frame, that the bad state ends")
    good_loss: Probability = Field(0, description="The chance of loss in the good state")
    bad_loss: Probability = Field(1, description="The chance of loss in the bad state")


class _SomeFramesSpec(ReceiverFaultSpec):
    probability: Probability = Field(1, description="That a frame is touched")
    count: int | None = Field(
        None, ge=0, description="The most to touch, of each stream at each receiver"
    )


class DelaySpec(_SomeFramesSpec):
    """Makes frames late: `delay` by a fixed time, and `jitter` by a random one."""

    kind: Literal["delay", "jitter"]
    delay: Duration = Field(description="The time added. Jitter adds from zero up to this, evenly")


class DuplicateSpec(_SomeFramesSpec):
    """Delivers frames twice."""

    kind: Literal["duplicate"]
    delay: Duration = Field(0, description="From a frame to its copy")


class ReorderSpec(_SomeFramesSpec):
    """Holds a frame back until the stream's next frame has passed."""

    kind: Literal["reorder"]


class CorruptSpec(_SomeFramesSpec):
    """Flips random bits after the EtherType. The client decodes what is left."""

    kind: Literal["corrupt"]
    bits: int = Field(1, ge=1, le=1024, description="How many in each frame")


class LinkDownSpec(ReceiverFaultSpec):
    """Cuts links, both ways. With no `ied`, `link` or `switch`, it cuts all."""

    kind: Literal["link_down"]
    ied: str | None = Field(None, description="The link of this IED")
    link: Ends | None = Field(None, description="The link between these two")
    switch: str | None = Field(None, description="Every link of this switch")

    @model_validator(mode="after")
    def _names_one_thing(self) -> Self:
        if sum(part is not None for part in (self.ied, self.link, self.switch)) > 1:
            raise ValueError("give only one of ied, link and switch")
        return self


class PublisherFaultSpec(Windowed):
    """It changes what is sent, so every receiver sees it."""

    stream: str | None = Field(None, description="Only this stream. By default, each stream")
    ied: str | None = Field(None, description="Only the streams that this IED publishes")

    def covers(self, ied: str, stream: str) -> bool:
        return self.ied in (None, ied) and self.stream in (None, stream)


class PublisherStateSpec(PublisherFaultSpec):
    """`silence` sends nothing, and `nds_com` sets that flag.

    `restart` begins again from stNum 1: at `at`, or after a silence that lasts to `until`.
    """

    kind: Literal["silence", "restart", "nds_com"]


class ConfRevSpec(PublisherFaultSpec):
    """Sends a confRev that subscribers do not expect."""

    kind: Literal["conf_rev"]
    conf_rev: Counter32 | None = Field(None, description="By default, one more than the right one")


class StNumJumpSpec(PublisherFaultSpec):
    """Sends the same values as a new state, with a distant stNum. At `until`, it jumps back."""

    kind: Literal["st_num_jump"]
    by: int = Field(1000, gt=-(2**32), lt=2**32, description="Added to stNum. It may be negative")


class SecondPublisherSpec(PublisherFaultSpec):
    """Another device, such as a test set, sends the stream too, from the publisher's place."""

    kind: Literal["second_publisher"]
    stream: str = Field(description="The stream")
    simulation: bool = Field(False, description="Its frames carry the simulation flag")
    set: Table[Any] = Field(
        default_factory=dict, description="Members' values. The others are as they were at `at`"
    )
    st_num: Counter32 = Field(1, description="Its stNum")
    mac: Mac | None = Field(None, description="Its source address. By default, one of its own")


_AnyFault = Annotated[
    DropSpec
    | LossSpec
    | BurstLossSpec
    | DelaySpec
    | DuplicateSpec
    | ReorderSpec
    | CorruptSpec
    | LinkDownSpec
    | PublisherStateSpec
    | ConfRevSpec
    | StNumJumpSpec
    | SecondPublisherSpec,
    Field(discriminator="kind"),
]
FaultSpec = Annotated[_AnyFault, Deferred(_AnyFault)]

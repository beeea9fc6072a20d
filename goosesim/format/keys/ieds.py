"""Devices: IED, logical device, logical node, data set and GSE control block."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from goose.control_block import Check
from goosesim.format.keys.fields import (
    Appid,
    AttributeName,
    Counter32,
    Items,
    Mac,
    Milliseconds,
    Name,
    Priority,
    Spec,
    Table,
    VisibleText,
    VlanId,
)
from plant.units import MILLISECOND, Duration, Span


class AttributeSpec(Spec):
    """An attribute. Its type's name alone is enough, as in `Tr.general: BOOLEAN`."""

    type: str = Field(description="An SCL basic type")
    value: Any = Field(None, description="The value at instant 0, or a list of an array's values")
    count: int | None = Field(None, ge=1, le=1024, description="Makes it an array of this length")
    enum: dict[int, str] | list[str] | None = Field(
        None, description="An Enum's names, by ordinal, or as a list numbered from 0"
    )
    max_length: int | None = Field(
        None, ge=0, description="Holds a string to fewer bytes than its type has, to fit a frame"
    )
    fc: Name | None = Field(None, description="Functional constraint, for members like `Pos [ST]`")
    unit: str = Field("", max_length=24, description="Of a number, such as `kV`, for reports")


AttributeOrType = Annotated[
    AttributeSpec,
    BeforeValidator(
        lambda value: {"type": value} if isinstance(value, str) else value,
        json_schema_input_type=AttributeSpec | str,
    ),
]


class InputQualitySpec(Spec):
    """What an input makes of the `q` beside its value. The value of `invalid` alone is enough."""

    invalid: Literal["hold", "default", "ignore"] = Field(
        "hold",
        description="`hold` keeps the last valid value, `default` takes the input's default, "
        "and `ignore` takes every value, whatever its quality",
    )
    default: Any = Field(None, description="The value to take instead of an invalid one")
    questionable: Literal["take", "invalid"] = Field(
        "take", description="Whether `questionable`, as after a lost stream, counts as invalid"
    )

    @model_validator(mode="after")
    def _agrees(self) -> Self:
        if "invalid" in self.model_fields_set:
            if self.default is not None and self.invalid != "default":
                raise ValueError(f"with `invalid: {self.invalid}`, a `default` is never taken")
            if self.invalid == "ignore" and self.questionable == "invalid":
                raise ValueError("an input that ignores quality cannot refuse `questionable`")
        return self


QualityOrWord = Annotated[
    InputQualitySpec,
    BeforeValidator(
        lambda value: {"invalid": value} if isinstance(value, str) else value,
        json_schema_input_type=InputQualitySpec | Literal["hold", "default", "ignore"],
    ),
]


class NodeSpec(Spec):
    """A logical node, or a piece of plant: plain data, or a machine, or both."""

    name: Name = Field(description="As in references, such as `XCBR1`")
    data: dict[AttributeName, AttributeOrType] = Field(
        default_factory=dict, description="Attributes, which the timeline can set"
    )
    type: str | None = Field(None, description="A machine of the catalogue, or one of your own")
    settings: Table[Any] = Field(default_factory=dict, description="The machine's settings")
    inputs: Table[str] = Field(
        default_factory=dict,
        description="The reference that feeds each input. One in another IED subscribes to it",
    )
    quality: Table[QualityOrWord] = Field(
        default_factory=dict, description="For an input, what it makes of its value's quality"
    )
    equipment: bool | None = Field(
        None,
        description="It is the plant itself, and takes no command while it is blocked. "
        "By default, true for a type of plant, and for an XCBR or an XSWI",
    )
    outputs: Table[AttributeName] = Field(
        default_factory=dict, description="Another attribute name for an output of the machine"
    )
    supervises: str | None = Field(
        None, description="A stream that the IED takes. This is then that subscription's LGOS node"
    )
    description: str = Field("", description="What the node is, for people")
    descriptions: Table[str] = Field(
        default_factory=dict, description="What its signals are, by data object or attribute"
    )


class DataSetSpec(Spec):
    name: Name = Field(description="As in datSet")
    members: Items[str] = Field(
        description="References. One that stops short of an attribute makes a structure or an "
        "array. One that starts with `?` is of unknown type: it is not sent, and is passed over "
        "in a real device's frames"
    )


class AddressSpec(Spec):
    """A block's address on another subnetwork."""

    appid: Appid | None = Field(None, description="Hexadecimal. If left out, any is right")
    mac: Mac | None = Field(None, description="Destination address. If left out, any is right")
    vlan: VlanId = Field(0, description="Decimal")
    priority: Priority = Field(4, description="The tag's priority")
    min_time: Milliseconds | None = Field(None, description="By default, the block's")
    max_time: Milliseconds | None = Field(None, description="By default, the block's")


class GseControlSpec(Spec):
    """A GSE control block, which publishes a data set as one stream."""

    name: Name = Field(description="As in gocbRef")
    dataset: str = Field(description="A data set of the same logical device")
    appid: Appid | None = Field(None, description="Hexadecimal. Assigned if left out")
    mac: Mac | None = Field(None, description="Destination address. Assigned if left out")
    vlan: VlanId = Field(0, description="Decimal")
    priority: Priority = Field(4, description="The tag's priority")
    tagged: bool = Field(True, description="If false, frames have no tag, and travel on VLAN 0")
    conf_rev: Counter32 = Field(1, description="confRev")
    go_id: VisibleText | None = Field(None, description="goID. By default, the gocbRef")
    min_time: Milliseconds = Field(2 * MILLISECOND, description="The first gap. Gaps then double")
    max_time: Milliseconds = Field(1024 * MILLISECOND, description="The heartbeat")
    gaps: list[Milliseconds] | None = Field(
        None, min_length=1, description="Gaps to use instead of doubling. The last is the heartbeat"
    )
    tal_factor: float = Field(2, gt=0, le=1000, description="timeAllowedtoLive over the next gap")
    first_sq_num: int = Field(0, ge=0, le=1, description="The sqNum of a state's first frame")
    simulation: bool = Field(False, description="Frames carry the simulation flag")
    nds_com: bool = Field(False, description="Frames carry ndsCom")
    fixed_offs: bool = Field(False, description="Frames have the fixed-length encoding")
    enabled: bool = Field(True, description="If false, it is silent until the timeline enables it")
    gocb_ref: VisibleText | None = Field(None, description="For a device with an irregular gocbRef")
    dat_set: VisibleText | None = Field(None, description="For a device with an irregular datSet")
    other_addresses: Items[AddressSpec] = Field(
        default_factory=list, description="Frames to these are taken too, but none is sent"
    )
    assumed: Items[Literal["conf_rev", "go_id"]] = Field(
        default_factory=list,
        description="Keys whose default is only a guess, so that frames may differ from it",
    )


class LDeviceSpec(Spec):
    inst: Name = Field(description="After the IED's name, it makes the logical device's name")
    ld_name: Name | None = Field(None, description="A name to use instead, as SCL's `ldName`")
    nodes: Items[NodeSpec] = Field(default_factory=list, description="Logical nodes")
    datasets: Items[DataSetSpec] = Field(default_factory=list, description="Data sets")
    gse_controls: Items[GseControlSpec] = Field(default_factory=list, description="Streams")


class IedSpec(Spec):
    name: Name = Field(description="Unique in the scenario")
    mac: Mac | None = Field(None, description="Source address. By default, made from the name")
    ldevices: Items[LDeviceSpec] = Field(default_factory=list, description="Logical devices")
    subscribes: Items[str] = Field(
        default_factory=list, description="Streams to take, beside those that inputs need"
    )
    grace: Duration = Field(0, description="Added to each timeAllowedtoLive")
    input_delay: Span = Field(
        Span(0, 0), description="From accepting a state until the IED's nodes see it"
    )
    output_delay: Span = Field(Span(0, 0), description="From a change until its first frame leaves")
    accept_restart: bool = Field(
        False, description="Take a lower stNum at once, not only after timeAllowedtoLive"
    )
    ignore_mismatch: Items[Check] = Field(
        default_factory=list, description="Take frames that differ from their block in these"
    )
    simulation_mode: bool = Field(False, description="Take frames that have the simulation flag")

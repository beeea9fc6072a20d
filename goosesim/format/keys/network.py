"""The `network` key."""

import re
from decimal import Decimal
from typing import Annotated, Any, Literal, Self

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    PlainValidator,
    WithJsonSchema,
    model_validator,
)

from bus.vlan import DEFAULT_DELAY
from goosesim.format.keys.fields import Appid, Items, Mac, Name, Priority, Spec, VlanId
from goosesim.format.keys.lazy_validation import Deferred
from plant.units import Duration

MAX_SWITCHES = 256

_PREFIXES = {"": 1, "k": 10**3, "K": 10**3, "M": 10**6, "G": 10**9}


def _bit_rate(value: Any) -> int:
    pattern = r"([0-9]{1,12}(?:\.[0-9]{1,9})?)\s*([kKMG]?)(?:bit/s|bps|b/s)"
    found = re.fullmatch(pattern, str(value).strip())
    if not found:
        raise ValueError(f"{value!r} is not a bit rate with its unit, such as 100 Mbit/s")
    rate = round(Decimal(found[1]) * _PREFIXES[found[2]])
    if rate > 100 * 10**9:
        raise ValueError(f"{value} is out of range: it must be at most 100 Gbit/s")
    return rate


def _moving(rate: int) -> int:
    if not rate:
        raise ValueError("a link's rate must be more than zero")
    return rate


def _sample_rate(rate: int) -> int:
    if rate not in (4000, 4800):
        raise ValueError(f"9-2LE sends 4000 frames a second at 50 Hz or 4800 at 60 Hz, not {rate}")
    return rate


def _two_names(value: Any) -> Any:
    if not isinstance(value, list | tuple) or len(value) != 2:
        raise ValueError("expected the two ends, as in [SW1, SW2]")
    return value


BitRate = Annotated[
    int,
    PlainValidator(_bit_rate),
    WithJsonSchema({"title": "bit rate", "type": "string", "examples": ["100 Mbit/s"]}),
]
LinkRate = Annotated[BitRate, AfterValidator(_moving)]
Lan = Literal["A", "B"]
Ends = Annotated[tuple[str, str], BeforeValidator(_two_names)]
Names = Annotated[
    list[str],
    BeforeValidator(
        lambda value: [value] if isinstance(value, str) else value,
        json_schema_input_type=list[str] | str,
    ),
]


class Windowed(Spec):
    at: Duration = Field(0, description="From this time")
    until: Duration | None = Field(None, description="Up to, not including, this time")

    @model_validator(mode="after")
    def _window_is_not_empty(self) -> Self:
        if self.until is not None and self.until <= self.at:
            raise ValueError("until must be later than at")
        return self


class VlanSpec(Spec):
    id: VlanId = Field(description="Decimal")
    delay: Duration = Field(DEFAULT_DELAY, description="From sending a frame to receiving it")


class SwitchSpec(Spec):
    """A store-and-forward switch, with eight strict-priority queues on each port."""

    name: Name = Field(description="Unlike any IED's")
    ieds: Items[str] = Field(default_factory=list, description="The IEDs plugged into it")
    latency: Duration = Field(5000, description="From receiving a whole frame to queueing it")
    queue: int = Field(256, ge=1, le=10**6, description="Frames that can wait in each queue")
    multicast_filtering: bool = Field(
        True, description="Send a multicast only towards those who listen for its address"
    )
    lan: Lan | None = Field(None, description="Under PRP, only in this LAN. By default, in both")


class LinkSpec(Spec):
    """A full-duplex link."""

    between: Ends = Field(description="Two switches, or an IED and a switch")
    rate: LinkRate | None = Field(None, description="By default, the network's")
    delay: Duration = Field(0, description="Propagation, about 5 us for each kilometre")
    vlans: list[VlanId] | None = Field(
        None, description="The VLANs that it carries. By default, all, or those that its IED uses"
    )
    lan: Lan | None = Field(None, description="Under PRP, only in this LAN. By default, in both")


class TrafficSpec(Windowed):
    name: Name = Field(description="For results and faults. Sampled Values carry it as their svID")
    ied: str = Field(description="The sender")
    to: Names | None = Field(None, description="The receivers. By default, the IEDs on its VLAN")
    vlan: VlanId = Field(0, description="Decimal")


class SampledValuesSpec(TrafficSpec):
    """A 9-2LE stream of balanced three-phase currents and voltages."""

    rate: Annotated[int, AfterValidator(_sample_rate)] = Field(
        4000, description="Frames a second: 4000 for 50 Hz, or 4800 for 60 Hz"
    )
    priority: Priority = Field(4, description="The tag's priority")
    appid: Appid = Field(0x4000, description="Hexadecimal")
    mac: Mac | None = Field(None, description="Destination address. Assigned if left out")
    current: float = Field(100, ge=0, le=10**6, description="Amperes, RMS")
    voltage: float = Field(63500, ge=0, le=10**7, description="Volts to earth, RMS")


class BackgroundSpec(TrafficSpec):
    """Frames that only take up room."""

    rate: BitRate = Field(description="How much of a link they fill, on average")
    size: int = Field(1518, ge=64, le=1518, description="Bytes, with the tag and without the FCS")
    priority: Priority = Field(0, description="The tag's priority")
    arrivals: Literal["poisson", "periodic"] = Field("poisson", description="At random, or evenly")
    lan: Lan | None = Field(None, description="Under PRP, only on this LAN, and with no trailer")


class NetworkSpec(Spec):
    vlans: Items[VlanSpec] = Field(
        default_factory=list, description="A VLAN that is used but not listed has the default delay"
    )
    switches: Items[Annotated[SwitchSpec, Deferred(SwitchSpec)]] = Field(
        default_factory=list, description="If there are any, they replace the fixed-delay buses"
    )
    links: Items[Annotated[LinkSpec, Deferred(LinkSpec)]] = Field(
        default_factory=list, description="Between switches, or to give an IED's link its settings"
    )
    rate: LinkRate = Field(default=10**8, description="Of the links that give none")
    prp: bool = Field(
        default=False, description="Build the switches and links twice, as LANs A and B"
    )
    sampled_values: Items[Annotated[SampledValuesSpec, Deferred(SampledValuesSpec)]] = Field(
        default_factory=list, description="Merging units' streams"
    )
    background: Items[Annotated[BackgroundSpec, Deferred(BackgroundSpec)]] = Field(
        default_factory=list, description="Other load"
    )

    @property
    def is_plain_bus(self) -> bool:
        """Whether each frame takes its VLAN's fixed delay. Other traffic then delays nothing."""
        return not self.switches

    @property
    def vlan_delays(self) -> dict[int, int]:
        return {vlan.id: vlan.delay for vlan in self.vlans}

    @property
    def lans(self) -> tuple[Lan | None, ...]:
        return ("A", "B") if self.prp else (None,)

    @property
    def traffic(self) -> list[SampledValuesSpec | BackgroundSpec]:
        return [*self.sampled_values, *self.background]

"""The `network` key."""

from pydantic import Field

from bus.vlan import DEFAULT_DELAY
from goosesim.scenario.fields import Items, Spec, VlanId
from plant.units import Duration


class VlanSpec(Spec):
    id: VlanId = Field(description="Decimal")
    delay: Duration = Field(DEFAULT_DELAY, description="From sending a frame to receiving it")


class NetworkSpec(Spec):
    vlans: Items[VlanSpec] = Field(
        default_factory=list, description="A VLAN that is used but not listed has the default delay"
    )

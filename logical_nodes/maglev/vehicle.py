"""The vehicle's controller (VCS)."""

from collections.abc import Mapping
from typing import NamedTuple

from pydantic import Field

from logical_nodes.maglev.messages import Order
from plant import Event, Machine, Port, Step
from plant.maglev import MAX_DISTRICTS


class Session(NamedTuple):
    home: int = 0  # the district that it obeys
    both: bool = False
    braking: bool = False


class MaglevController(Machine[Session]):
    """Reports a maglev vehicle, logs it in to each district in turn, and brakes it (VCS).

    It brakes for good on a district's order, on losing a district that it needs, and when it comes
    within `reserve` of its stop point, or reaches a handover zone without one.
    """

    districts: int = Field(2, ge=2, le=MAX_DISTRICTS, description="How many")
    vehicle: int = Field(1, ge=1, lt=2**16, description="The vehicle's number")
    reserve: float = Field(
        7600, ge=0, description="Metres that it needs to stop, with two position samples to spare"
    )

    outputs = {
        "Vehicle.stVal": Port("INT16U", "The vehicle's number"),
        "District.stVal": Port("INT16U", "The district that it is in"),
        "InZone.stVal": Port("BOOLEAN", "It is in that district's handover zone"),
        "Home.stVal": Port("INT16U", "The district that it obeys"),
        "Both.stVal": Port("BOOLEAN", "It is logged in to the next district too"),
        "Brake.stVal": Port("BOOLEAN", "To the vehicle's brake"),
        "Alm.stVal": Port("BOOLEAN", "It has braked because a district's stream was lost"),
    }

    def input_ports(self) -> Mapping[str, Port]:
        ports = {
            "distance": Port("FLOAT64", "From the vehicle"),
            "district": Port("INT16U", "From the vehicle"),
            "in_zone": Port("BOOLEAN", "From the vehicle"),
        }
        for n in range(1, self.districts + 1):
            ports[f"order{n}"] = Port(Order, "From that district", supervised=True)
            ports[f"stop_point{n}"] = Port("INT32", "From that district")
        return ports

    def initial(self) -> Session:
        return Session()

    def react(self, state: Session, event: Event) -> Step[Session] | None:
        inputs = event.inputs
        if state.braking or not inputs["district"]:
            return None
        home, both = state.home or inputs["district"], state.both
        if home < self.districts:
            if inputs[f"order{home + 1}"] == Order.LOG_IN:
                both = True
            elif both and inputs[f"order{home}"] == Order.RELEASED:
                home, both = home + 1, False
        approaching = both or (inputs["in_zone"] and inputs["district"] == home)
        needed = [f"order{n}" for n in range(home, home + 1 + approaching)]
        link_lost = not event.lost.isdisjoint(needed)
        stop_point = inputs[f"stop_point{home}"]
        # A district that has never heard the vehicle gives it no stop point, and no order either.
        too_close = stop_point <= inputs["distance"] + self.reserve if stop_point else approaching
        braking = link_lost or too_close or any(inputs[order] == Order.BRAKE for order in needed)
        outputs = {
            "Vehicle.stVal": self.vehicle,
            "District.stVal": inputs["district"],
            "InZone.stVal": inputs["in_zone"],
            "Home.stVal": home,
            "Both.stVal": both,
            "Brake.stVal": braking,
            "Alm.stVal": link_lost,
        }
        return Step(Session(home, both, braking), outputs)

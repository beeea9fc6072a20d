"""The Aeromovel vehicle. It has no motor: the air in the duct pushes its flap."""

import math

from pydantic import Field

from plant.machine import Event, Machine, Port, Step
from plant.motion import MOTION_OUTPUTS, Motion


class Vehicle(Machine[Motion]):
    """A mass with dry friction and brakes, whose acceleration is constant between events."""

    mass: float = Field(12_000, gt=0, description="Kilograms")
    friction: float = Field(400, ge=0, description="Newtons of rolling resistance")
    service_brake: float = Field(1.3, ge=0, description="The most m/s² of the service brake")
    emergency_brake: float = Field(2.0, ge=0, description="m/s² of the emergency brake")
    initially: float = Field(0, description="Metres along the line at instant 0")

    inputs = {
        "force": Port("FLOAT64", "Newtons from the air, positive up the line"),
        "brake": Port("FLOAT64", "m/s² asked of the service brake", optional=True),
        "emergency_brake": Port("BOOLEAN", "Applies it", optional=True),
    }
    outputs = MOTION_OUTPUTS
    continuous = True

    def initial(self) -> Motion:
        return Motion(self.initially)

    def react(self, state: Motion, event: Event) -> Step[Motion]:
        distance, velocity, _ = state.braked_after(event.elapsed)
        brake = min(abs(event.inputs["brake"]), self.service_brake)
        if event.inputs["emergency_brake"]:
            brake = max(brake, self.emergency_brake)
        drive, resistance = event.inputs["force"] / self.mass, brake + self.friction / self.mass
        if velocity or abs(drive) > resistance:
            motion = Motion(
                distance, velocity, drive - math.copysign(resistance, velocity or drive)
            )
        else:
            motion = Motion(distance)
        rest = motion.time_to_rest()
        return Step(motion, motion.outputs(), start={"rest": rest} if rest else {}, cancel=["rest"])

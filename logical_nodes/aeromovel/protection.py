"""Automatic train protection for a standard block."""

from enum import StrEnum

from pydantic import Field

from plant import ANY, Event, Machine, Port, Step
from plant.motion import ODOMETER


class Hazard(StrEnum):
    NONE = "none"
    OVERSPEED = "overspeed"
    OVERRUN = "overrun"
    LOST_STREAM = "lost_stream"
    GROUP_ALARM = "group_alarm"


class VehicleProtection(Machine[Hazard]):
    """Applies the emergency brake, until the vehicle is at rest and the cause has gone (ATP).

    Each input with a name of your own is any attribute of a stream that must not be lost.
    """

    length: float = Field(1000, gt=0, description="Metres from the west mark to the east one")
    limit: float = Field(15, ge=0, description="Metres past a mark that it must stop within")
    max_speed: float = Field(22, gt=0, description="m/s")
    braking: float = Field(
        1.1, gt=0, description="m/s² that the brake is sure of, against both fans"
    )

    inputs = {
        "distance": ODOMETER["distance"],
        "velocity": ODOMETER["velocity"],
        "west_alarm": Port("BOOLEAN", "From the west group", supervised=True),
        "east_alarm": Port("BOOLEAN", "From the east group", supervised=True),
        "ats_alarm": Port("BOOLEAN", "ATS has lost a stream", optional=True),
        "ato_alarm": Port("BOOLEAN", "ATO has lost a stream", optional=True),
    }
    other_inputs = Port(ANY, "Only its stream is watched", supervised=True)
    outputs = {
        "Tr.general": Port("BOOLEAN", "To the emergency brake"),
        "Cause.stVal": Port(Hazard, "Why it is applied"),
    }

    def initial(self) -> Hazard:
        return Hazard.NONE

    def react(self, state: Hazard, event: Event) -> Step[Hazard] | None:
        if state != Hazard.NONE and event.inputs["velocity"]:
            return None
        hazard = self._hazard(event)
        return Step(hazard, {"Tr.general": hazard != Hazard.NONE, "Cause.stVal": hazard})

    def _hazard(self, event: Event) -> Hazard:
        distance, velocity = event.inputs["distance"], event.inputs["velocity"]
        room = self.limit + (self.length - distance if velocity > 0 else distance)
        if event.lost or event.inputs["ats_alarm"] or event.inputs["ato_alarm"]:
            return Hazard.LOST_STREAM
        if event.inputs["west_alarm"] or event.inputs["east_alarm"]:
            return Hazard.GROUP_ALARM
        if abs(velocity) > self.max_speed:
            return Hazard.OVERSPEED
        if velocity and velocity**2 / (2 * self.braking) >= room:
            return Hazard.OVERRUN
        return Hazard.NONE

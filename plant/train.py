"""A train on a line with two tracks. As in the paper of Fang et al., it is a point."""

from collections.abc import Mapping
from enum import StrEnum
from itertools import pairwise
from typing import Annotated, Any, NamedTuple

from pydantic import AfterValidator, Field

from plant.machine import Event, Input, Machine, Port, Step
from plant.motion import MOTION_OUTPUTS, Motion
from plant.units import SECOND, Period


class Side(StrEnum):
    NONE = "none"
    DEPOT = "depot"  # not yet on the line
    A = "A"  # the track away from the first station
    B = "B"  # the track back

    @classmethod
    def sign(cls, side: str) -> int:
        return -1 if side == cls.B else 1


def _in_order(marks: tuple[float, ...]) -> tuple[float, ...]:
    if len(marks) < 2 or any(later - earlier < 1 for earlier, later in pairwise(marks)):
        raise ValueError("a line needs two stations or more, each at least 1 m past the last")
    return marks


Marks = Annotated[tuple[float, ...], AfterValidator(_in_order)]


class Run(NamedTuple):
    motion: Motion
    side: str = Side.DEPOT


class Train(Machine[Run]):
    """It has no drag, so it coasts at a steady speed. Either brake cuts the traction."""

    marks: Marks = Field(description="Where each station is, in metres along the line")
    acceleration: float = Field(0.5, gt=0, description="m/s² under traction")
    service_brake: float = Field(1.0, gt=0, description="The most m/s² of the service brake")
    emergency_brake: float = Field(1.5, gt=0, description="m/s² of the emergency brake")
    tolerance: float = Field(0.5, gt=0, description="Metres from a mark that count as at it")
    sample: Period = Field(SECOND, description="Time between updates of the outputs, in motion")

    inputs = {
        "traction": Port("BOOLEAN", "Accelerates it"),
        "service_brake": Port("BOOLEAN", "Slows it at `brake_rate`"),
        "brake_rate": Port("FLOAT64", "m/s². By default, the most", optional=True, default=1e3),
        "emergency_brake": Port("BOOLEAN", "Slows it, whatever the other inputs"),
        "side": Port(Side, "`A` or `B` puts it on that track, at once, if it is at rest"),
    }
    outputs = {
        **MOTION_OUTPUTS,
        "side": Port(Side, "The track that it is on"),
        "station": Port("INT16U", "The station at which it stands, from 1. Otherwise 0"),
    }
    continuous = True

    def initial(self) -> Run:
        return Run(Motion(self.marks[0]))

    def react(self, state: Run, event: Event) -> Step[Run]:
        distance, velocity, _ = state.motion.braked_after(event.elapsed)
        side = state.side
        if not velocity and event.inputs["side"] in (Side.A, Side.B):
            side = event.inputs["side"]
        rate = self._rate(event.inputs, bool(velocity)) if side != Side.DEPOT else 0.0
        motion = Motion(distance, velocity, rate and Side.sign(side) * rate)
        run = Run(motion, side)
        is_same = motion.acceleration == state.motion.acceleration and side == state.side
        if is_same and isinstance(event, Input):
            return Step(run)
        outputs = {**motion.outputs(), "side": side, "station": self._station(run)}
        if motion.is_at_rest:
            return Step(run, outputs, cancel=["sample"])
        wait = min(self.sample, motion.time_to_rest() or self.sample)
        return Step(run, outputs, start={"sample": wait})

    def _rate(self, inputs: Mapping[str, Any], moving: bool) -> float:
        if inputs["emergency_brake"]:
            return -self.emergency_brake if moving else 0.0
        if inputs["service_brake"]:
            return -min(abs(inputs["brake_rate"]), self.service_brake) if moving else 0.0
        return self.acceleration if inputs["traction"] else 0.0

    def _station(self, run: Run) -> int:
        if run.motion.is_at_rest and run.side != Side.DEPOT:
            for number, mark in enumerate(self.marks, 1):
                if abs(mark - run.motion.distance) <= self.tolerance:
                    return number
        return 0

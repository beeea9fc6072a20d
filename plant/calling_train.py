"""A train as one station sees it. Its run is fixed, so it has few states and can be verified."""

import math
from enum import StrEnum
from typing import NamedTuple, Self

from pydantic import Field, model_validator

from plant.machine import Event, Input, Machine, Port, Start, Step, Timeout
from plant.motion import MOTION_OUTPUTS, Motion, nanoseconds
from plant.units import SECOND, Period, Span


class Call(StrEnum):
    APPROACHING = "approaching"
    STOPPED = "stopped"
    LEAVING = "leaving"
    GONE = "gone"


class Progress(NamedTuple):
    phase: Call = Call.APPROACHING
    ns: int = 0  # into the phase, at the next sample


class CallingTrain(Machine[Progress]):
    """Slows to a platform at 0 m, leaves when it is told to, and is followed by the next train."""

    approach: float = Field(1000, gt=0, description="Metres before the platform at which it starts")
    speed: float = Field(16, gt=0, description="m/s at the start")
    rate: float = Field(0.128, gt=0, description="m/s², both slowing and leaving")
    stop_within: float = Field(0.5, ge=0, description="Metres short at which it counts as stopped")
    leave_to: float = Field(2000, gt=0, description="Metres after the platform at which it is gone")
    headway: Span = Field(Span.of("30 s"), description="From then until the next train starts")
    sample: Period = Field(10 * SECOND, description="Time between updates of the outputs")

    inputs = {"go": Port("BOOLEAN", "Starts it from the platform")}
    outputs = {**MOTION_OUTPUTS, "phase": Port(Call, "What the train is doing")}

    @model_validator(mode="after")
    def _reaches_the_platform(self) -> Self:
        if not 0 < self.approach - self.stop_within <= self.speed**2 / (2 * self.rate) + 1e-9:
            raise ValueError("at this speed and rate, the approach does not end at the platform")
        return self

    def initial(self) -> Progress:
        return Progress()

    def react(self, state: Progress, event: Event) -> Step[Progress] | None:
        match state.phase, event:
            case (_, Start()) | (Call.GONE, Timeout()):
                return self._approach(0)
            case Call.APPROACHING, Timeout():
                return self._approach(state.ns)
            case Call.STOPPED, Input("go", True):
                return self._leave(0)
            case Call.LEAVING, Timeout():
                return self._leave(state.ns)
        return None

    def _approach(self, ns: int) -> Step[Progress]:
        squared = self.speed**2 - 2 * self.rate * (self.approach - self.stop_within)
        end = nanoseconds((self.speed - math.sqrt(max(squared, 0))) / self.rate)
        if ns < end:
            start = Motion(-self.approach, self.speed, -self.rate)
            return self._sample(Call.APPROACHING, start, ns, end)
        return Step(Progress(Call.STOPPED), {**Motion().outputs(), "phase": Call.STOPPED})

    def _leave(self, ns: int) -> Step[Progress]:
        start = Motion(0.0, 0.0, self.rate)
        end = nanoseconds(math.sqrt(2 * self.leave_to / self.rate))
        if ns < end:
            return self._sample(Call.LEAVING, start, ns, end)
        outputs = {**start.after(end).outputs(), "phase": Call.GONE}
        return Step(Progress(Call.GONE), outputs, start={"run": self.headway})

    def _sample(self, phase: Call, start: Motion, ns: int, end: int) -> Step[Progress]:
        following = min(ns + self.sample, end)
        outputs = {**start.after(ns).outputs(), "phase": phase}
        return Step(Progress(phase, following), outputs, start={"run": following - ns})

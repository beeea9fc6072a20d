"""A maglev vehicle and its guideway. The run is fixed, so it has few states and can be verified."""

from collections.abc import Mapping
from enum import StrEnum
from typing import Any, NamedTuple, Self

from pydantic import Field, model_validator

from plant.machine import Choice, Event, Input, Machine, Port, Start, Step, Timeout
from plant.motion import nanoseconds
from plant.units import SECOND, Period, Span

MAX_DISTRICTS = 100


class Glide(StrEnum):
    RUNNING = "running"
    BRAKING = "braking"
    STOPPED = "stopped"
    GONE = "gone"  # past the last district


class Passage(NamedTuple):
    phase: Glide = Glide.RUNNING
    at: float = 0.0  # metres, at the last sample


class MaglevVehicle(Machine[Passage]):
    """Crosses equal districts at a steady speed. The district that it is in supplies its traction.

    It has no drag. Its brake takes hold at the next sample, and stays on.
    """

    districts: int = Field(2, ge=2, le=MAX_DISTRICTS, description="How many")
    length: float = Field(10_000, gt=0, description="Metres of each district")
    zone: float = Field(8500, gt=0, description="Metres of handover zone before each boundary")
    speed: float = Field(500 / 3.6, gt=0, description="m/s")
    brake: float = Field(1.5, gt=0, description="m/s²")
    sample: Period = Field(4 * SECOND, description="The longest time between position updates")

    outputs = {
        "distance": Port("FLOAT64", "Metres along the line", unit="m"),
        "speed": Port("FLOAT64", "m/s", unit="m/s"),
        "phase": Port(Glide, "What the vehicle is doing"),
        "district": Port("INT16U", "The district that it is in, from 1"),
        "in_zone": Port("BOOLEAN", "It is in that district's handover zone"),
        "under_traction": Port("BOOLEAN", "It is running, and that district supplies traction"),
    }

    @model_validator(mode="after")
    def _zone_fits(self) -> Self:
        if self.zone >= self.length:
            raise ValueError("the handover zone must be shorter than a district")
        return self

    def input_ports(self) -> Mapping[str, Port]:
        traction = Port("BOOLEAN", "From that district's controller")
        supplies = {f"traction{n}": traction for n in range(1, self.districts + 1)}
        return {"brake": Port("BOOLEAN", "From the vehicle controller"), **supplies}

    def initial(self) -> Passage:
        return Passage()

    def react(self, state: Passage, event: Event) -> Step[Passage]:
        if isinstance(event, Timeout):
            state = self._moved(state, event.inputs["brake"])
        timers = {}
        if isinstance(event, Start | Timeout):
            if state.phase == Glide.RUNNING:
                timers["move"] = nanoseconds((self._next_sample(state.at) - state.at) / self.speed)
            elif state.phase == Glide.BRAKING:
                timers["move"] = nanoseconds(self.speed / self.brake)
        return Step(state, self._outputs(state, event.inputs), start=timers)

    def _moved(self, state: Passage, braked: bool) -> Passage:
        if state.phase == Glide.BRAKING:
            return Passage(Glide.STOPPED, state.at + self.speed**2 / (2 * self.brake))
        at = self._next_sample(state.at)
        if at >= self.districts * self.length:
            return Passage(Glide.GONE, at)
        return Passage(Glide.BRAKING if braked else Glide.RUNNING, at)

    def _next_sample(self, at: float) -> float:
        """Samples fall on the start of each zone and on each boundary."""
        boundary = self._district(at) * self.length
        landmark = boundary - self.zone if at < boundary - self.zone else boundary
        return min(at + self.speed * self.sample / SECOND, landmark)

    def _district(self, at: float) -> int:
        return next((n for n in range(1, self.districts) if at < n * self.length), self.districts)

    def _outputs(self, state: Passage, inputs: Mapping[str, Any]) -> dict[str, Any]:
        district = self._district(state.at)
        return {
            "distance": state.at,
            "speed": 0.0 if state.phase == Glide.STOPPED else self.speed,
            "phase": state.phase,
            "district": district,
            "in_zone": district < self.districts and state.at >= district * self.length - self.zone,
            "under_traction": state.phase == Glide.RUNNING and inputs[f"traction{district}"],
        }


class Task(StrEnum):
    NONE = "none"
    ROUTE = "route"  # reserve a route for the vehicle
    STEP = "step"  # make a stop point on it reachable


class Outcome(StrEnum):
    PENDING = "pending"
    DONE = "done"
    FAILED = "failed"


class Guideway(Machine[None]):
    """A district's switches and traction supply, which take time over a task, and may fail at it.

    The verifier tries each task both ways, whatever the probabilities.
    """

    route_time: Span = Field(Span.of("200 ms .. 500 ms"), description="To reserve a route")
    step_time: Span = Field(Span.of("100 ms .. 300 ms"), description="To step the stop point")
    refusal: float = Field(0, ge=0, le=1, description="The probability that no route is free")
    step_failure: float = Field(0, ge=0, le=1, description="The probability that a step fails")

    inputs = {"task": Port(Task, "From the district controller")}
    outputs = {
        "outcome": Port(Outcome, "Of the present task"),
        "stepped": Port("BOOLEAN", "A stop point in this district has been made reachable"),
    }

    def react(self, state: None, event: Event) -> Step[None] | Choice[None] | None:
        routing = event.inputs["task"] == Task.ROUTE
        match event:
            case Input(value=Task.NONE):
                return Step(None, {"outcome": Outcome.PENDING}, cancel=["task"])
            case Input():
                time = self.route_time if routing else self.step_time
                return Step(None, {"outcome": Outcome.PENDING}, start={"task": time})
            case Timeout():
                risk = self.refusal if routing else self.step_failure
                done = Step(None, {"outcome": Outcome.DONE, "stepped": not routing})
                return Choice([done, Step(None, {"outcome": Outcome.FAILED})], [1 - risk, risk])
        return None

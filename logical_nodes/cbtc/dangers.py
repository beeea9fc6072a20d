"""The half of vehicle ATP that follows the train's motion."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from pydantic import BaseModel, ConfigDict, Field

from plant import Event, Input, Machine, Port, Step
from plant.motion import ODOMETER, ROUNDING, Motion, nanoseconds
from plant.train import Side


class Dangers(NamedTuple):
    motion: Motion = Motion()
    too_fast: bool = False
    too_close: bool = False


class DangerSettings(BaseModel):
    model_config = ConfigDict(defer_build=True)

    brake_rate: float = Field(1.5, gt=0, description="m/s² that it counts on")
    reserve: float = Field(5, ge=0, description="Metres before the limit at which it aims to stop")
    restart_room: float = Field(20, gt=0, description="Metres to spare for a train to start again")
    release_below: float = Field(2, gt=0, description="m/s under the limit that end an overspeed")

    def watch(self, state: Dangers, event: Event) -> Step[Dangers]:
        """The step has no outputs if the last findings stand."""
        state = state._replace(motion=state.motion.reckoned(event))
        if isinstance(event, Input) and event.name in ("distance", "velocity"):
            return Step(state)  # the timer stands until the acceleration changes
        motion = state.motion.seen_along(Side.sign(event.inputs["side"]))
        too_fast, until_fast = self._overspeed(state.too_fast, motion, event.inputs)
        too_close, until_close = self._closeness(state.too_close, motion, event)
        wait = min(filter(None, (until_fast, until_close)), default=None)
        return Step(
            Dangers(state.motion, too_fast, too_close),
            {"TooFast.stVal": too_fast, "TooClose.stVal": too_close},
            start={"review": wait} if wait else {},
            cancel=["review"],
        )

    def _overspeed(
        self, was: bool, motion: Motion, inputs: Mapping[str, Any]
    ) -> tuple[bool, int | None]:
        """Whether the train is too fast, and the nanoseconds until that changes."""
        limit, speed, acceleration = inputs["speed_limit"], motion.velocity, motion.acceleration
        release = max(limit - self.release_below, 0)
        if speed > limit + ROUNDING / 2 or (was and speed > release + ROUNDING) or limit <= 0:
            slows = acceleration < 0 and limit > 0
            return True, nanoseconds((release - speed) / acceleration) if slows else None
        rise = limit + ROUNDING - speed
        return False, nanoseconds(rise / acceleration) if acceleration > 0 else None

    def _closeness(self, was: bool, motion: Motion, event: Event) -> tuple[bool, int | None]:
        """Whether the train must brake for its limit of authority, or else when it must."""
        inputs = event.inputs
        if inputs["authority"] != inputs["side"] or "authority" in event.lost:
            return True, None
        room = Side.sign(inputs["side"]) * inputs["limit"] - self.reserve - motion.distance
        if was and (motion.velocity or room < self.restart_room):
            return True, None
        spare = room - motion.velocity**2 / (2 * self.brake_rate)
        if spare < ROUNDING:
            return True, None
        # Each metre that it covers also changes its braking distance.
        rate = 1 + motion.acceleration / self.brake_rate
        return False, motion.time_to_cover(spare / rate) if rate > 0 else None


class DangerWatch(DangerSettings, Machine[Dangers]):
    """The half of a `vehicle_atp` that finds a train too fast, or too close to its limit."""

    inputs = {
        **ODOMETER,
        "side": Port(Side, "From the train"),
        "speed_limit": Port("FLOAT32", "From ATS", unit="m/s"),
        "authority": Port(Side, "From the region: the track to move on", supervised=True),
        "limit": Port("FLOAT32", "From the region: the movement authority limit, in metres"),
    }
    outputs = {
        "TooFast.stVal": Port("BOOLEAN", "It is over the speed limit"),
        "TooClose.stVal": Port("BOOLEAN", "It has no authority, or no room to spare within it"),
    }
    continuous = True

    def initial(self) -> Dangers:
        return Dangers()

    def react(self, state: Dangers, event: Event) -> Step[Dangers]:
        return self.watch(state, event)

"""Automatic train operation: from platform to platform, and back at the ends of the line."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from pydantic import Field

from plant import Duration, Event, Input, Machine, Port, Start, Step, Timeout
from plant.motion import ODOMETER, ROUNDING, Motion, nanoseconds
from plant.train import Marks, Side


class Service(NamedTuple):
    motion: Motion = Motion()
    due: bool = False  # its time to enter the line has come
    served: tuple[str, int] = (Side.NONE, 0)  # the side and station of its last finished stop


class Driving(NamedTuple):
    traction: bool = False
    brake_rate: float = 0.0
    review_in: int | None = None


class TrainOperation(Machine[Service]):
    """Drives a train (ATO). It knows nothing of other trains.

    It plans from how the train really moves, so other nodes may override its commands.
    """

    marks: Marks = Field(description="Where each station is, in metres along the line")
    enters_at: Duration = Field(0, description="When it asks to enter the line")
    top_speed: float = Field(20, gt=0, description="m/s at which it stops accelerating")
    brake_from: float = Field(500, gt=0, description="Metres in which it stops from `top_speed`")

    inputs = {
        **ODOMETER,
        "side": Port(Side, "From the train"),
        "station": Port("INT16U", "From the train"),
        "depart": Port("BOOLEAN", "From the dwell controller"),
        "granted": Port(Side, "The track that the zone controller lets it join"),
    }
    outputs = {
        "Traction.stVal": Port("BOOLEAN", "To the train"),
        "Brake.stVal": Port("BOOLEAN", "To the train's service brake"),
        "BrakeRate.mag.f": Port("FLOAT64", "m/s² for the service brake", unit="m/s²"),
        "Join.stVal": Port(Side, "To the train: the track to join now"),
        "Wants.stVal": Port(Side, "To the zone controller: the track that it waits to join"),
        "Station.stVal": Port("INT16U", "The station at which the train stands, or 0"),
        "Stopped.stVal": Port("BOOLEAN", "To the dwell controller: a stop is under way"),
    }
    continuous = True

    def initial(self) -> Service:
        return Service()

    def react(self, state: Service, event: Event) -> Step[Service]:
        inputs = event.inputs
        state = Service(state.motion.reckoned(event), state.due, state.served)
        side, station = inputs["side"], inputs["station"]
        timers = {}
        match event:
            case Input("distance" | "velocity"):
                return Step(state)  # the plan stands until the acceleration changes
            case Start():
                timers["timetable"] = self.enters_at
            case Timeout("timetable"):
                state = state._replace(due=True)
            case Input("depart", True):
                state = state._replace(served=(side, station))

        stopped = bool(station) and state.served != (side, station)
        motion = state.motion.seen_along(Side.sign(side))
        remaining = self._to_next_stop(state, side)
        wants, driving = Side.NONE, Driving(brake_rate=self._rate)
        if side not in (Side.A, Side.B):
            wants = Side.A if state.due else Side.NONE
        elif remaining is not None and not stopped:
            driving = self._drive(motion, remaining)
        elif motion.is_at_rest and not stopped:
            wants = Side.B if side == Side.A else Side.A
        if driving.review_in:
            timers["review"] = driving.review_in
        outputs: Mapping[str, Any] = {
            "Traction.stVal": driving.traction,
            "Brake.stVal": driving.brake_rate > 0,
            "BrakeRate.mag.f": driving.brake_rate,
            "Join.stVal": wants if inputs["granted"] == wants else Side.NONE,
            "Wants.stVal": wants,
            "Station.stVal": station,
            "Stopped.stVal": stopped,
        }
        return Step(state, outputs, start=timers, cancel=["review"])

    @property
    def _rate(self) -> float:
        return self.top_speed**2 / (2 * self.brake_from)

    def _to_next_stop(self, state: Service, side: str) -> float | None:
        """None at the end of the line."""
        sign, here = Side.sign(side), state.motion.distance
        stops = (m for number, m in enumerate(self.marks, 1) if (side, number) != state.served)
        ahead = (sign * (mark - here) for mark in stops)
        return min((metres for metres in ahead if metres > -ROUNDING), default=None)

    def _drive(self, motion: Motion, remaining: float) -> Driving:
        """It accelerates until it meets its top speed or the braking curve, whichever is first."""
        _, speed, acceleration = motion
        spare = remaining - speed**2 / (2 * self._rate)
        if speed > 0 and spare < ROUNDING:
            return Driving(brake_rate=max(self._rate, speed**2 / (2 * max(remaining, ROUNDING))))
        traction = speed < self.top_speed - ROUNDING
        waits = []
        if acceleration > -self._rate:
            waits.append(motion.time_to_cover(spare * self._rate / (self._rate + acceleration)))
        if traction and acceleration > 0:
            waits.append(nanoseconds((self.top_speed - speed) / acceleration))
        return Driving(traction, review_in=min(filter(None, waits), default=None))

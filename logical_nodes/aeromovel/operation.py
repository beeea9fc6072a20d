"""Automatic train operation for a standard block.

    STANDING -> PREPARING -> DRIVING -> COASTING -> BRAKING -> STANDING

It never closes a throttle to slow down: that would seal a chamber, and the air in it would throw
the vehicle back. It takes the groups OFFLINE, which vents the duct, and uses the brake.
"""

from enum import StrEnum
from typing import NamedTuple

from pydantic import Field

from logical_nodes.aeromovel.dispatch import Propulsion, Stop
from logical_nodes.aeromovel.modes import Mode
from plant import Duration, Event, Machine, Port, Start, Step, Timeout
from plant.motion import ODOMETER, ROUNDING, Motion
from plant.units import MILLISECOND, SECOND, Period

_THROTTLE_STEP = 5  # per cent. Each new setting is a state change on the network


class TripPhase(StrEnum):
    STANDING = "standing"
    PREPARING = "preparing"  # holds the brake until the groups report their modes
    DRIVING = "driving"
    COASTING = "coasting"
    BRAKING = "braking"


class Trip(NamedTuple):
    motion: Motion = Motion()
    phase: TripPhase = TripPhase.COASTING  # after a restart it may be moving
    target: float | None = None
    sign: int = 1
    propulsion: str = Propulsion.PUSH
    brake: float = 0.0
    reported: float = 0.0


class VehicleOperation(Machine[Trip]):
    """Drives the vehicle with two groups' modes and throttles, and its service brake (ATO)."""

    length: float = Field(1000, gt=0, description="Metres from the west mark to the east one")
    line_speed: float = Field(20, gt=0, description="m/s at which the throttle is at its least")
    throttle_band: float = Field(3, gt=0, description="m/s below that at which it starts to close")
    least_throttle: int = Field(20, ge=5, le=100, description="Per cent")
    braking: float = Field(0.7, gt=0, description="m/s² of the braking curve")
    full_brake: float = Field(1.3, gt=0, description="The most m/s² that it asks of the brake")
    coast: Duration = Field(
        4 * SECOND, description="The groups go OFFLINE this long before braking"
    )
    tolerance: float = Field(0.3, gt=0, description="Metres from the mark that count as at it")
    period: Period = Field(200 * MILLISECOND, description="Of the control loop")
    deadband: float = Field(20, ge=0, description="Metres between reports of the position")

    inputs = {
        **ODOMETER,
        "destination": Port(Stop, "From ATS", supervised=True),
        "propulsion": Port(Propulsion, "From ATS"),
        "west": Port(Mode, "The mode that the west group has reached", supervised=True),
        "east": Port(Mode, "The mode that the east group has reached", supervised=True),
        "tripped": Port("BOOLEAN", "ATP has applied the emergency brake", supervised=True),
    }
    outputs = {
        "West.stVal": Port(Mode, "Request to the west group"),
        "East.stVal": Port(Mode, "Request to the east group"),
        "Mirrored.stVal": Port("BOOLEAN", "To both groups: the trip is westwards"),
        "Throttle.stVal": Port("INT8U", "Per cent, to the proportional valves", default=100),
        "Brake.mag.f": Port("FLOAT64", "To the service brake", unit="m/s²"),
        "At.stVal": Port(Stop, "The station at which the vehicle stands"),
        "Pos.mag.f": Port("FLOAT32", "From the west mark, within `deadband`", unit="m"),
        "Phase.stVal": Port(TripPhase, "The step under way"),
        "Alm.stVal": Port("BOOLEAN", "A stream is lost"),
        "Halt.stVal": Port("BOOLEAN", "To both groups: a stream is lost, or ATP has tripped"),
    }
    continuous = True

    def initial(self) -> Trip:
        return Trip()

    def waits(self, state: Trip) -> bool:
        return state.phase == TripPhase.PREPARING

    def react(self, state: Trip, event: Event) -> Step[Trip]:
        state = state._replace(motion=state.motion.reckoned(event))
        if not isinstance(event, Timeout):
            return Step(state, start={"loop": self.period} if isinstance(event, Start) else {})
        state = self._advance(state, event)
        distance, velocity, _ = state.motion
        standing = state.phase == TripPhase.STANDING
        if standing or abs(distance - state.reported) >= self.deadband:
            state = state._replace(reported=distance)
        state = state._replace(brake=self._brake(state))
        west, east = _modes(state)
        outputs = {
            "West.stVal": west,
            "East.stVal": east,
            "Mirrored.stVal": state.sign < 0,
            "Brake.mag.f": state.brake,
            "At.stVal": self._station(distance) if standing else Stop.NONE,
            "Pos.mag.f": state.reported,
            "Phase.stVal": state.phase,
            "Alm.stVal": bool(event.lost),
            "Halt.stVal": is_troubled(event),
        }
        if state.phase in (TripPhase.PREPARING, TripPhase.DRIVING):
            outputs["Throttle.stVal"] = self._throttle(abs(velocity))
        return Step(state, outputs, start={"loop": self.period})

    def _advance(self, state: Trip, event: Event) -> Trip:
        inputs, phase = event.inputs, state.phase
        troubled = is_troubled(event)
        reached = inputs["west"], inputs["east"]
        speed = abs(state.motion.velocity)
        spare = _remaining(state) - speed**2 / (2 * self.braking)
        match phase:
            case TripPhase.STANDING if not troubled and reached == _modes(state):
                return self._set_out(state, inputs["destination"], inputs["propulsion"])
            case TripPhase.PREPARING if troubled:
                phase = TripPhase.STANDING
            case TripPhase.PREPARING if reached == _modes(state):
                phase = TripPhase.DRIVING
            case TripPhase.DRIVING if troubled or spare < speed * self.coast / SECOND:
                phase = TripPhase.COASTING
            case TripPhase.COASTING | TripPhase.BRAKING if not speed:
                phase = TripPhase.STANDING
            case TripPhase.COASTING if spare <= 0:
                phase = TripPhase.BRAKING
        return state._replace(phase=phase)

    def _set_out(self, state: Trip, destination: str, propulsion: str) -> Trip:
        if destination in (Stop.NONE, self._station(state.motion.distance)):
            return state
        target = self.length if destination == Stop.EAST else 0.0
        sign = 1 if target > state.motion.distance else -1
        phase = TripPhase.PREPARING
        return state._replace(phase=phase, target=target, sign=sign, propulsion=propulsion)

    def _station(self, distance: float) -> Stop:
        if abs(distance) <= self.tolerance:
            return Stop.WEST
        return Stop.EAST if abs(distance - self.length) <= self.tolerance else Stop.NONE

    def _brake(self, state: Trip) -> float:
        if state.phase in (TripPhase.DRIVING, TripPhase.COASTING):
            return 0.0
        remaining = _remaining(state)
        if state.phase != TripPhase.BRAKING or remaining < ROUNDING:
            return self.full_brake
        # The air brakes too, so correct the last demand by the deceleration that is missing.
        _, speed, acceleration = state.motion.seen_along(state.sign)
        missing = speed**2 / (2 * remaining) + acceleration
        return min(max(state.brake + missing, 0.0), self.full_brake)

    def _throttle(self, speed: float) -> int:
        share = min(max((self.line_speed - speed) / self.throttle_band, 0), 1)
        closed = (1 - share) * (100 - self.least_throttle)
        return 100 - int(closed // _THROTTLE_STEP) * _THROTTLE_STEP


def is_troubled(event: Event) -> bool:
    return bool(event.lost or event.inputs["tripped"])


def _remaining(state: Trip) -> float:
    return 0.0 if state.target is None else state.sign * (state.target - state.motion.distance)


def _modes(state: Trip) -> tuple[Mode, Mode]:
    """Of the west group and the east one."""
    if state.phase not in (TripPhase.PREPARING, TripPhase.DRIVING):
        return Mode.OFFLINE, Mode.OFFLINE
    behind = Mode.OFFLINE if state.propulsion == Propulsion.PULL else Mode.PUSH
    ahead = Mode.OFFLINE if state.propulsion == Propulsion.PUSH else Mode.PULL
    return (behind, ahead) if state.sign > 0 else (ahead, behind)

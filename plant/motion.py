"""Motion at constant acceleration, solved in closed form."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple, Self

from plant.machine import Event, Input, Port, Start
from plant.units import SECOND

ROUNDING = 1e-6  # metres, or m/s: more than whole nanoseconds and floats can account for

ODOMETER = {
    "distance": Port("FLOAT64", "Metres along the line", unit="m"),
    "velocity": Port("FLOAT64", "m/s, negative towards the start of the line", unit="m/s"),
    "acceleration": Port("FLOAT64", "m/s², signed as `velocity` is", unit="m/s²"),
}
MOTION_OUTPUTS = {**ODOMETER, "speed": Port("FLOAT64", "m/s, whatever the direction", unit="m/s")}


class Motion(NamedTuple):
    distance: float = 0.0
    velocity: float = 0.0
    acceleration: float = 0.0

    @classmethod
    def read(cls, inputs: Mapping[str, Any], prefix: str = "") -> Self:
        return cls(*[inputs[prefix + name] for name in ODOMETER])

    @property
    def is_at_rest(self) -> bool:
        return not self.velocity and not self.acceleration

    def outputs(self) -> dict[str, Any]:
        return {**self._asdict(), "speed": abs(self.velocity)}

    def after(self, ns: int) -> "Motion":
        if not ns:
            return self
        distance, velocity, acceleration = self
        seconds = ns / SECOND
        gained = acceleration * seconds
        return Motion(distance + (velocity + gained / 2) * seconds, velocity + gained, acceleration)

    def braked_after(self, ns: int) -> "Motion":
        """As `after`, but it comes to rest where it would have turned round."""
        rest = self.time_to_rest()
        if rest is None or ns < rest:
            return self.after(ns)
        return Motion(self.distance - self.velocity**2 / (2 * self.acceleration))

    def reckoned(self, event: Event) -> "Motion":
        """Dead reckoning, for a machine with the ODOMETER inputs: they are stale between events."""
        if isinstance(event, Start) or (isinstance(event, Input) and event.name in ODOMETER):
            return Motion.read(event.inputs)
        return self.after(event.elapsed)

    def seen_along(self, sign: int) -> "Motion":
        """The same motion, on an axis that points the way of `sign`."""
        return self if sign > 0 else Motion(-self.distance, -self.velocity, -self.acceleration)

    def time_to_rest(self) -> int | None:
        if self.velocity * self.acceleration >= 0:
            return None
        return nanoseconds(-self.velocity / self.acceleration)

    def time_to_cover(self, metres: float) -> int | None:
        """Nanoseconds until it is so much further up the axis. None if it never will be."""
        squared = self.velocity**2 + 2 * self.acceleration * metres
        if squared < 0 or (speeds := self.velocity + math.sqrt(squared)) <= 0:
            return None
        return nanoseconds(2 * metres / speeds)


def nanoseconds(seconds: float) -> int:
    """Rounded up, so that a timer never fires before the thing that it waits for."""
    return max(1, math.ceil(seconds * SECOND))

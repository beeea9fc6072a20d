"""Inverse-time curves, and the integration of a changing current along one.

The way to a trip is counted in equal steps, each of which a timer measures at the present current.
When the current changes between two steps, a run knows how much of the step was done. A proof has
no clock, so it keeps both ends: none of it, and all of it. Every run therefore lies between a
proof's bounds, and the bounds are whole numbers of steps, of which there are few.
"""

import math
from enum import StrEnum
from typing import NamedTuple

from plant import Event, Span, Step, Timeout
from plant.units import LONGEST, SECOND

_STEP, _OPERATE, _RESET = _TIMERS = ("step", "operate", "reset")
_HIGHEST_MULTIPLE = 1e9  # keeps an absurd current from overflowing


class Curve(StrEnum):
    DEFINITE = "definite"
    IEC_STANDARD = "iec_standard_inverse"
    IEC_VERY = "iec_very_inverse"
    IEC_EXTREMELY = "iec_extremely_inverse"
    IEC_LONG_TIME = "iec_long_time_inverse"
    IEEE_MODERATELY = "ieee_moderately_inverse"
    IEEE_VERY = "ieee_very_inverse"
    IEEE_EXTREMELY = "ieee_extremely_inverse"


class Constants(NamedTuple):
    """At M times the pickup, a relay takes tms (k / (M^alpha - 1) + c) seconds."""

    k: float
    alpha: float
    c: float = 0
    reset: float | None = None  # seconds to reset with no current. IEC leaves it to the maker

    def seconds(self, multiple: float) -> float:
        excess = math.expm1(self.alpha * math.log(min(multiple, _HIGHEST_MULTIPLE)))
        return self.k / excess + self.c


CURVES = {
    Curve.IEC_STANDARD: Constants(0.14, 0.02),
    Curve.IEC_VERY: Constants(13.5, 1),
    Curve.IEC_EXTREMELY: Constants(80, 2),
    Curve.IEC_LONG_TIME: Constants(120, 1),
    Curve.IEEE_MODERATELY: Constants(0.0515, 0.02, 0.114, reset=4.85),
    Curve.IEEE_VERY: Constants(19.61, 2, 0.491, reset=21.6),
    Curve.IEEE_EXTREMELY: Constants(28.2, 2, 0.1217, reset=29.1),
}


class Pace(NamedTuple):
    """What the present current does. The default is to stand still."""

    sense: int = 0  # 1 towards the trip, -1 back from it
    step_time: int = 0
    reset_after: int | None = None  # it stands still for so long, and then all is forgotten

    @classmethod
    def of(cls, sense: int, seconds: float, steps: int) -> "Pace":
        """The whole way takes `seconds`."""
        return cls(sense, max(1, round(min(seconds * SECOND, LONGEST) / steps)))


class Travel(NamedTuple):
    """How many steps have been made: at least `least`, and at most `most`. In a run they agree."""

    least: float = 0
    most: float = 0
    pace: Pace = Pace()
    since: int = 0  # nanoseconds into the present step. Always 0 in a proof


def integrate(travel: Travel, event: Event, pace: Pace, steps: int) -> Step[Travel]:
    """The travel after `event`, from which on it moves at `pace`. At `steps`, it has arrived."""
    least, most, before, since = travel
    since += event.elapsed if before.sense else 0
    timer = event.name if isinstance(event, Timeout) else None
    if timer == _OPERATE:
        least = most = steps
    elif timer == _RESET:
        least = most = 0
    elif timer == _STEP:
        least, most = least + before.sense, most + before.sense
    elif pace == before:
        return Step(Travel(least, most, before, since))
    elif before.sense and event.timed:
        # Only the timer ends the travel, as in a proof, even if it is due in this very instant.
        made = least + before.sense * since / before.step_time
        least = most = min(made, math.nextafter(steps, 0)) if before.sense > 0 else made
    elif before.sense:
        least, most = (least, most + 1) if before.sense > 0 else (least - 1, most)
    return _set_off(min(max(least, 0), steps), min(max(most, 0), steps), pace, steps)


def _set_off(least: float, most: float, pace: Pace, steps: int) -> Step[Travel]:
    timers: dict[str, Span | int] = {}
    if pace.reset_after == 0 or (pace.sense <= 0 and most == 0):
        least = most = 0
    elif pace.reset_after is not None:
        timers[_RESET] = pace.reset_after
    elif pace.sense < 0 or (pace.sense > 0 and most + 1 < steps):
        timers[_STEP] = pace.step_time
    elif pace.sense > 0 and least < steps:
        soonest, latest = (round((steps - made) * pace.step_time) for made in (most, least))
        timers[_OPERATE] = Span(soonest, latest)
    # With nothing under way the pace is forgotten, so that a proof has one state of rest.
    return Step(Travel(least, most, pace if timers else Pace()), start=timers, cancel=_TIMERS)

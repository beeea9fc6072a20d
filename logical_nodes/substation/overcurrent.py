"""Overcurrent protection: phase or earth fault, definite or inverse time, with a direction."""

import math
from collections.abc import Mapping
from enum import StrEnum
from typing import Any, Literal, NamedTuple, Self

from pydantic import Field, model_validator

from logical_nodes.delay import AT_ONCE, Delayed, delay
from logical_nodes.substation.blocking import BLOCK, is_blocked
from logical_nodes.substation.curves import CURVES, Curve, Pace, Travel, integrate
from plant import Duration, Event, Machine, Port, Span, Step
from plant.units import SECOND


class FaultDirection(StrEnum):
    UNKNOWN = "unknown"
    FORWARD = "forward"
    BACKWARD = "backward"
    BOTH = "both"


class Stage(NamedTuple):
    started: Delayed = Delayed()
    travel: Travel = Travel()


_ANGLE = Port("FLOAT64", "Degrees by which the current lags the polarising voltage", unit="°")
_DIRECTION = Port(FaultDirection, "Where the fault is, while it is started")


class Overcurrent(Machine[Stage]):
    """Overcurrent protection (PTOC), with definite or inverse time.

    Given the residual current, it is earth-fault protection. With a `direction`, it has the input
    `angle` and the output `Str.dirGeneral`. See [Protection and control](protection.md).
    """

    pickup: float = Field(gt=0, description="Amperes above which it starts")
    delay: Span = Field(AT_ONCE, description="From start to trip. With a curve, the least time")
    reset_ratio: float = Field(0.95, gt=0, le=1, description="Share of `pickup` at which it resets")
    curve: Curve = Field(Curve.DEFINITE, description="How the time depends on the current")
    tms: float = Field(1, gt=0, le=1000, description="The curve's time multiplier, or time dial")
    reset_curve: Literal["definite", "inverse"] = Field(
        "definite", description="A curve's progress is kept for `reset_time`, or runs back"
    )
    reset_time: Duration = Field(
        0, description="For an inverse reset: its time with no current, by default IEEE's"
    )
    direction: Literal["any", "forward", "reverse"] = Field(
        "any", description="The side on which a fault must be"
    )
    characteristic_angle: float = Field(
        45, ge=-180, le=180, description="The `angle` in the middle of the forward half plane"
    )
    proof_steps: int = Field(
        20, ge=1, le=1000, description="A proof follows a curve's progress in this many steps"
    )

    inputs = {"current": Port("FLOAT64", "Amperes", unit="A"), "block": BLOCK}
    outputs = {
        "Str.general": Port("BOOLEAN", "The current is above the setting"),
        "Op.general": Port("BOOLEAN", "Trip"),
    }

    @model_validator(mode="after")
    def _fits_together(self) -> Self:
        if self.curve is Curve.DEFINITE:
            for name in ("tms", "reset_curve", "reset_time"):
                if getattr(self, name) != type(self).model_fields[name].default:
                    raise ValueError(f"{name} needs an inverse-time `curve`")
        elif self.reset_curve == "inverse" and not (self.reset_time or CURVES[self.curve].reset):
            raise ValueError("an inverse reset of an IEC curve needs a `reset_time`")
        return self

    def input_ports(self) -> Mapping[str, Port]:
        return self.inputs if self.direction == "any" else {**self.inputs, "angle": _ANGLE}

    def output_ports(self) -> Mapping[str, Port]:
        if self.direction == "any":
            return self.outputs
        return {**self.outputs, "Str.dirGeneral": _DIRECTION}

    def integrates(self) -> bool:
        return self.curve is not Curve.DEFINITE

    def initial(self) -> Stage:
        return Stage()

    def react(self, state: Stage, event: Event) -> Step[Stage]:
        current = event.inputs["current"] if self._faces_the_fault(event.inputs) else 0
        threshold = self.pickup * (self.reset_ratio if state.started.condition else 1)
        timing = delay(state.started, event, current > threshold, self.delay)
        started, due = timing.state
        moving = Step(state.travel)
        if self.integrates():
            pace = self._pace(current / self.pickup, started)
            moving = integrate(state.travel, event, pace, self.proof_steps)
            due = due and moving.state.least == self.proof_steps
        outputs: dict[str, Any] = {
            "Str.general": started,
            "Op.general": due and not is_blocked(event),
        }
        if self.direction != "any":
            side = "forward" if self.direction == "forward" else "backward"
            outputs["Str.dirGeneral"] = side if started else "unknown"
        return Step(
            Stage(timing.state, moving.state),
            outputs,
            start={**timing.start, **moving.start},
            cancel=[*timing.cancel, *moving.cancel],
        )

    def _faces_the_fault(self, inputs: Mapping[str, Any]) -> bool:
        if self.direction == "any":
            return True
        if not math.isfinite(inputs["angle"]):
            return False
        off_centre = abs(math.remainder(inputs["angle"] - self.characteristic_angle, 360))
        return off_centre < 90 if self.direction == "forward" else off_centre > 90

    def _pace(self, multiple: float, started: bool) -> Pace:
        constants = CURVES[self.curve]
        if multiple > 1:
            return Pace.of(1, self.tms * constants.seconds(multiple), self.proof_steps)
        if started:  # between the reset level and the pickup
            return Pace()
        if self.reset_curve == "definite":
            return Pace(reset_after=self.reset_time)
        unloaded = self.reset_time / SECOND or self.tms * (constants.reset or 0)
        drive = 1 - multiple**2 if multiple > 0 else 1
        return Pace.of(-1, unloaded / drive, self.proof_steps) if drive else Pace()

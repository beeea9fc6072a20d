"""Under- and overvoltage protection."""

import sys

from pydantic import Field

from logical_nodes.delay import AT_ONCE, Delayed, delay
from logical_nodes.substation.blocking import BLOCK, is_blocked
from plant import Event, Machine, Port, Span, Step


class _VoltageStage(Machine[Delayed]):
    delay: Span = Field(AT_ONCE, description="From start to trip")

    outputs = {
        "Str.general": Port("BOOLEAN", "The voltage is past the setting"),
        "Op.general": Port("BOOLEAN", "Trip"),
    }

    def initial(self) -> Delayed:
        return Delayed()

    def react(self, state: Delayed, event: Event) -> Step[Delayed]:
        starts = self._starts(event.inputs["voltage"], state.condition)
        step = delay(state, event, starts, self.delay)
        outputs = {"Str.general": starts, "Op.general": step.state.output and not is_blocked(event)}
        return Step(step.state, outputs, start=step.start, cancel=step.cancel)

    def _starts(self, voltage: float, started: bool) -> bool:
        raise NotImplementedError


class Undervoltage(_VoltageStage):
    """Definite-time undervoltage protection (PTUV). It waits for a stream's first frame."""

    pickup: float = Field(gt=0, description="Volts below which it starts")
    reset_ratio: float = Field(1.05, ge=1, description="Multiple of `pickup` at which it resets")
    dead_below: float = Field(
        0, ge=0, description="Volts below which the plant is taken as switched off, with no start"
    )

    # The usual default of 0 V would trip it before the first frame came.
    inputs = {
        "voltage": Port("FLOAT64", "Volts", default=sys.float_info.max, unit="V"),
        "block": BLOCK,
    }

    def _starts(self, voltage: float, started: bool) -> bool:
        return self.dead_below <= voltage < self.pickup * (self.reset_ratio if started else 1)


class Overvoltage(_VoltageStage):
    """Definite-time overvoltage protection (PTOV), for a phase voltage or the residual one."""

    pickup: float = Field(gt=0, description="Volts above which it starts")
    reset_ratio: float = Field(0.97, gt=0, le=1, description="Share of `pickup` at which it resets")

    inputs = {"voltage": Port("FLOAT64", "Volts", unit="V"), "block": BLOCK}

    def _starts(self, voltage: float, started: bool) -> bool:
        return voltage > self.pickup * (self.reset_ratio if started else 1)

"""The fan's motor."""

from enum import StrEnum

from pydantic import Field

from plant.machine import Event, Input, Machine, Port, Step, Timeout
from plant.units import Span


class MotorState(StrEnum):
    STOPPED = "stopped"
    STARTING = "starting"
    RUNNING = "running"


class Motor(Machine[MotorState]):
    """An induction motor that takes a while to come up to speed, and stops when it is told to."""

    start_time: Span = Field(Span.of("3 s"), description="Time to reach full speed")

    inputs = {"run": Port("BOOLEAN", "The contactor is closed")}
    outputs = {"state": Port(MotorState, "What the motor is doing")}

    def initial(self) -> MotorState:
        return MotorState.STOPPED

    def react(self, state: MotorState, event: Event) -> Step[MotorState] | None:
        match event:
            case Input("run", True):
                state = MotorState.STARTING
                return Step(state, {"state": state}, start={"start": self.start_time})
            case Input("run", False):
                return Step(MotorState.STOPPED, {"state": MotorState.STOPPED}, cancel=["start"])
            case Timeout():
                return Step(MotorState.RUNNING, {"state": MotorState.RUNNING})
        return None

"""General-purpose nodes."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Literal

from pydantic import Field

from logical_nodes.delay import AT_ONCE, Delayed, delay
from plant import ANY, Event, Machine, Port, Span, Step


class Follower(Machine[None]):
    """Repeats its input (GGIO). While the stream is lost, it keeps the last value."""

    inputs = {"in": Port(ANY, "Any attribute")}
    outputs = {"Ind1.stVal": Port(ANY, "The input's value", like="in")}

    def react(self, state: None, event: Event) -> Step[None]:
        return Step(None, {"Ind1.stVal": event.inputs["in"]})


class Logic(Machine[Delayed]):
    """A boolean gate with timers (GAPC), over inputs with names of your own."""

    gate: Literal["and", "or", "xor", "nand", "nor"] = Field("and", description="The function")
    invert: tuple[str, ...] = Field((), description="Inputs that are negated first")
    on_delay: Span = Field(AT_ONCE, description="How long the result must be true")
    off_delay: Span = Field(AT_ONCE, description="How long the result must be false")
    when_lost: bool | None = Field(
        None, description="The result while an input's stream is lost. By default, inputs are held"
    )

    other_inputs = Port("BOOLEAN", "An operand", supervised=True)
    outputs = {"Ind1.stVal": Port("BOOLEAN", "The delayed result")}

    def input_ports(self) -> Mapping[str, Port]:
        return dict.fromkeys(self.invert, Port("BOOLEAN", "A negated operand", supervised=True))

    def initial(self) -> Delayed:
        return Delayed()

    def react(self, state: Delayed, event: Event) -> Step[Delayed]:
        if event.lost and self.when_lost is not None:
            result = self.when_lost
        else:
            result = self._combine([v != (name in self.invert) for name, v in event.inputs.items()])
        step = delay(state, event, result, self.on_delay, self.off_delay)
        return replace(step, outputs={"Ind1.stVal": step.state.output})

    def _combine(self, operands: list[bool]) -> bool:
        match self.gate:
            case "and" | "nand":
                return all(operands) == (self.gate == "and")
            case "or" | "nor":
                return any(operands) == (self.gate == "or")
            case "xor":
                return sum(operands) % 2 == 1

"""General-purpose nodes."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Literal, Self

from pydantic import Field, model_validator

from logical_nodes.condition import Condition
from logical_nodes.delay import AT_ONCE, Delayed, delay
from plant import ANY, Event, Machine, Port, Span, Step


class Follower(Machine[None]):
    """Repeats its input (GGIO). While the stream is lost, it keeps the last value."""

    inputs = {"in": Port(ANY, "Any attribute")}
    outputs = {"Ind1.stVal": Port(ANY, "The input's value", like="in")}

    def react(self, state: None, event: Event) -> Step[None]:
        return Step(None, {"Ind1.stVal": event.inputs["in"]})


class Logic(Machine[Delayed]):
    """A gate or a condition, with timers (GAPC), over inputs with names of your own."""

    condition: Condition | None = Field(
        None, description="In place of a gate: as in an expectation, over inputs and references"
    )
    gate: Literal["and", "or", "xor", "nand", "nor"] = Field("and", description="The function")
    invert: tuple[str, ...] = Field((), description="Inputs that are negated first")
    on_delay: Span = Field(AT_ONCE, description="How long the result must be true")
    off_delay: Span = Field(AT_ONCE, description="How long the result must be false")
    when_lost: bool | None = Field(
        None, description="The result while an input's stream is lost. By default, inputs are held"
    )

    other_inputs = Port("BOOLEAN", "An operand", supervised=True)
    outputs = {"Ind1.stVal": Port("BOOLEAN", "The delayed result")}

    @model_validator(mode="after")
    def _has_one_function(self) -> Self:
        if self.condition and (self.invert or self.gate != "and"):
            raise ValueError("a `condition` takes the place of `gate` and `invert`")
        return self

    def input_ports(self) -> Mapping[str, Port]:
        if self.condition:
            return self.condition.ports()
        return dict.fromkeys(self.invert, Port("BOOLEAN", "A negated operand", supervised=True))

    def initial(self) -> Delayed:
        return Delayed()

    def react(self, state: Delayed, event: Event) -> Step[Delayed]:
        if event.lost and self.when_lost is not None:
            result = self.when_lost
        elif self.condition:
            result = self.condition.holds(event.inputs)
        else:
            result = self._combine(v != (name in self.invert) for name, v in event.inputs.items())
        step = delay(state, event, result, self.on_delay, self.off_delay)
        return replace(step, outputs={"Ind1.stVal": step.state.output})

    def _combine(self, operands: Iterator[bool]) -> bool:
        # Reads no more inputs than it must, so that a proof need not try the others' values.
        match self.gate:
            case "and" | "nand":
                return all(operands) == (self.gate == "and")
            case "or" | "nor":
                return any(operands) == (self.gate == "or")
            case "xor":
                return sum(operands) % 2 == 1


class Latch(Machine[bool]):
    """A set-reset memory (GAPC). It forgets when its IED restarts."""

    dominant: Literal["set", "reset"] = Field(
        "set", description="Which input wins when both are true"
    )
    initially: bool = Field(False, description="What it holds at first")

    inputs = {
        "set": Port("BOOLEAN", "Makes the output true"),
        "reset": Port("BOOLEAN", "Makes the output false", optional=True),
    }
    outputs = {"Ind1.stVal": Port("BOOLEAN", "What it holds")}

    def initial(self) -> bool:
        return self.initially

    def react(self, state: bool, event: Event) -> Step[bool]:
        sets, resets = event.inputs["set"], event.inputs["reset"]
        if sets or resets:
            state = sets and (self.dominant == "set" or not resets)
        return Step(state, {"Ind1.stVal": state})

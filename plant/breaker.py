"""Primary equipment of a substation."""

from typing import Literal

from pydantic import Field

from plant.contacts import POSITIONS, STARTING, breakers_are_starting, parted_contacts
from plant.machine import Event, Machine, Port, Start, Step, Timeout
from plant.units import Span


class Breaker(Machine[str]):
    """A circuit breaker (XCBR). Every input with a name of your own is a trip. A trip wins."""

    opening_time: Span = Field(Span.of("40 ms"), description="From trip to open")
    closing_time: Span = Field(Span.of("60 ms"), description="From command to closed")
    initially: Literal["open", "closed"] = Field("closed", description="Position at instant 0")

    inputs = {
        "close": Port("BOOLEAN", "Close command", optional=True),
        "enable_close": Port("BOOLEAN", "Release from an interlock", optional=True, default=True),
        "stuck": Port("BOOLEAN", "The mechanism does not start to move", optional=True),
    }
    other_inputs = Port("BOOLEAN", "Trip command")
    outputs = {"Pos.stVal": Port("Dbpos", "`on` closed, `off` open, `intermediate` moving")}

    def initial(self) -> str:
        return self.initially

    def react(self, state: str, event: Event) -> Step[str] | None:
        inputs = event.inputs
        before = state
        if isinstance(event, Timeout):
            state = "open" if state == "opening" else "closed"
        trip = any(value for name, value in inputs.items() if name not in self.inputs)
        timers = {}
        if not inputs["stuck"]:
            if trip and state in ("closed", "closing"):
                state, timers = "opening", {"travel": self.opening_time}
            elif not trip and state == "open" and inputs["close"] and inputs["enable_close"]:
                state, timers = "closing", {"travel": self.closing_time}
        if state == before and not isinstance(event, Start):
            return None
        return Step(state, {"Pos.stVal": POSITIONS[state]}, start=timers)


class Feeder(Machine[frozenset[str]]):
    """A line fed through breakers in series. Inputs with names of your own are their positions."""

    load_current: float = Field(400, ge=0, description="Amperes in normal service")
    fault_current: float = Field(8000, ge=0, description="Amperes during a fault")

    inputs = {"fault": Port("BOOLEAN", "The line is short-circuited")}
    other_inputs = Port("Dbpos", "A breaker's position. Current flows from `on` until `off`")
    outputs = {"current": Port("FLOAT32", "Amperes", unit="A")}

    def initial(self) -> frozenset[str]:
        return frozenset()

    def react(self, state: frozenset[str], event: Event) -> Step[frozenset[str]]:
        positions = {name: value for name, value in event.inputs.items() if name != "fault"}
        state = parted_contacts(state, positions)
        if event.inputs["fault"] and breakers_are_starting(event, positions):
            return Step(state, start={STARTING: 0})
        current = self.fault_current if event.inputs["fault"] else self.load_current
        return Step(state, {"current": 0.0 if state else current}, cancel=[STARTING])

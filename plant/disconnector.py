"""Switches that are not made to break current."""

from typing import Literal

from pydantic import Field

from plant.contacts import POSITIONS
from plant.machine import Event, Machine, Port, Start, Step, Timeout
from plant.units import Span


class Disconnector(Machine[str]):
    """A motor-driven disconnector (XSWI). Once it moves, it finishes its stroke."""

    travel_time: Span = Field(Span.of("5 s"), description="From command to the other position")
    initially: Literal["open", "closed"] = Field("open", description="Position at instant 0")

    inputs = {
        "open": Port("BOOLEAN", "Open command. With both, it stays", optional=True),
        "close": Port("BOOLEAN", "Close command", optional=True),
        "enable_open": Port("BOOLEAN", "Release from an interlock", optional=True, default=True),
        "enable_close": Port("BOOLEAN", "Release from an interlock", optional=True, default=True),
        "stuck": Port("BOOLEAN", "The mechanism does not start to move", optional=True),
    }
    outputs = {"Pos.stVal": Port("Dbpos", "`on` closed, `off` open, `intermediate` moving")}

    def initial(self) -> str:
        return self.initially

    def react(self, state: str, event: Event) -> Step[str] | None:
        inputs, before = event.inputs, state
        if isinstance(event, Timeout):
            state = "open" if state == "opening" else "closed"
        timers = {}
        if inputs["open"] != inputs["close"] and not inputs["stuck"]:
            if state == "closed" and inputs["open"] and inputs["enable_open"]:
                state, timers = "opening", {"travel": self.travel_time}
            elif state == "open" and inputs["close"] and inputs["enable_close"]:
                state, timers = "closing", {"travel": self.travel_time}
        if state == before and not isinstance(event, Start):
            return None
        return Step(state, {"Pos.stVal": POSITIONS[state]}, start=timers)


class EarthSwitch(Disconnector):
    """An earth switch (XSWI). Closed on a live bus of a `power_network`, it is a fault."""

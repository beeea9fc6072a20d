"""Protection and interlocking."""

from collections.abc import Mapping
from dataclasses import replace

from pydantic import Field

from goose.values import Dbpos
from logical_nodes.delay import AT_ONCE, Delayed, delay
from plant import Event, Machine, Port, Span, Step


class Overcurrent(Machine[Delayed]):
    """Definite-time overcurrent protection (PTOC)."""

    pickup: float = Field(gt=0, description="Amperes above which it starts")
    delay: Span = Field(AT_ONCE, description="From start to trip")
    reset_ratio: float = Field(0.95, gt=0, le=1, description="Share of `pickup` at which it resets")

    inputs = {
        "current": Port("FLOAT64", "Amperes"),
        "block": Port(
            "BOOLEAN",
            "Holds back the trip, unless its stream is lost",
            optional=True,
            supervised=True,
        ),
    }
    outputs = {
        "Str.general": Port("BOOLEAN", "The current is above the setting"),
        "Op.general": Port("BOOLEAN", "Trip"),
    }

    def initial(self) -> Delayed:
        return Delayed()

    def react(self, state: Delayed, event: Event) -> Step[Delayed]:
        threshold = self.pickup * (self.reset_ratio if state.condition else 1)
        step = delay(state, event, event.inputs["current"] > threshold, self.delay)
        blocked = event.inputs["block"] and "block" not in event.lost
        started, timed_out = step.state
        outputs = {"Str.general": started, "Op.general": timed_out and not blocked}
        return replace(step, outputs=outputs)


class BreakerFailure(Machine[Delayed]):
    """Breaker failure protection (RBRF): trips further breakers when a trip has had no effect."""

    delay: Span = Field(Span.of("150 ms"), description="How long the breaker has to open")

    inputs = {
        "start": Port("BOOLEAN", "The trip that was sent to the breaker"),
        "position": Port("Dbpos", "The breaker's position"),
    }
    outputs = {
        "Str.general": Port("BOOLEAN", "The breaker is tripped, and not yet open"),
        "OpEx.general": Port("BOOLEAN", "Trip for the breakers behind it"),
    }

    def initial(self) -> Delayed:
        return Delayed()

    def react(self, state: Delayed, event: Event) -> Step[Delayed]:
        failing = event.inputs["start"] and event.inputs["position"] != Dbpos.OFF
        step = delay(state, event, failing, self.delay)
        return replace(step, outputs={"Str.general": failing, "OpEx.general": step.state.output})


class Interlock(Machine[Delayed]):
    """Releases a switch (CILO) only while other switches are known to stand as required."""

    require: dict[str, Dbpos] = Field(
        min_length=1, description="The position that each input must show. Each key is an input"
    )
    hold_off: Span = Field(AT_ONCE, description="How long a lost stream is still trusted")

    outputs = {"EnaCls.stVal": Port("BOOLEAN", "Closing is allowed")}

    def input_ports(self) -> Mapping[str, Port]:
        return dict.fromkeys(self.require, Port("Dbpos", "A switch's position", supervised=True))

    def initial(self) -> Delayed:
        return Delayed()

    def react(self, state: Delayed, event: Event) -> Step[Delayed]:
        blind = delay(state, event, bool(event.lost), self.hold_off)
        in_place = all(event.inputs[name] == place for name, place in self.require.items())
        return replace(blind, outputs={"EnaCls.stVal": in_place and not blind.state.output})

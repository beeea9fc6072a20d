"""From protection's decisions to the breaker: trip conditioning, and breaker failure."""

from collections.abc import Mapping
from typing import NamedTuple, Self

from pydantic import Field, model_validator

from goose.values import Dbpos
from logical_nodes.delay import AT_ONCE, Delayed, delay
from plant import Event, Machine, Port, Span, Step, Timeout


class Trip(NamedTuple):
    operated: bool = False
    pulsing: bool = False
    locked_out: bool = False


class TripConditioning(Machine[Trip]):
    """Joins protection functions into one trip (PTRC), with a least length and a lockout."""

    pulse: Span = Field(Span.of("100 ms"), description="The least time for which a trip lasts")
    lockout: bool | tuple[str, ...] = Field(
        False, description="The inputs whose trip lasts until `reset`, or true for all"
    )

    inputs = {"reset": Port("BOOLEAN", "Ends a lockout, once its cause has gone", optional=True)}
    other_inputs = Port("BOOLEAN", "A protection function's `Op.general`")
    outputs = {
        "Op.general": Port("BOOLEAN", "Some function operates"),
        "Tr.general": Port("BOOLEAN", "Trip for the breaker"),
        "LockOut.stVal": Port("BOOLEAN", "The trip is held until `reset`"),
    }

    @model_validator(mode="after")
    def _reset_is_no_trip(self) -> Self:
        if "reset" in self._named_lockouts():
            raise ValueError("`reset` ends a lockout, so it cannot be listed in `lockout`")
        return self

    def input_ports(self) -> Mapping[str, Port]:
        port = Port("BOOLEAN", "An `Op.general` that locks out")
        return {**self.inputs, **dict.fromkeys(self._named_lockouts(), port)}

    def initial(self) -> Trip:
        return Trip()

    def react(self, state: Trip, event: Event) -> Step[Trip]:
        causes = [name for name, value in event.inputs.items() if value and name != "reset"]
        locking = any(self.lockout is True or name in self._named_lockouts() for name in causes)
        locked_out = locking or (state.locked_out and not event.inputs["reset"])
        begins = bool(causes) and not state.operated and self.pulse != AT_ONCE
        pulsing = begins or (state.pulsing and not isinstance(event, Timeout))
        after = Trip(bool(causes), pulsing, locked_out)
        outputs = {
            "Op.general": after.operated,
            "Tr.general": any(after),
            "LockOut.stVal": locked_out,
        }
        return Step(after, outputs, start={"pulse": self.pulse} if begins else {})

    def _named_lockouts(self) -> tuple[str, ...]:
        return () if isinstance(self.lockout, bool) else self.lockout


class Failure(NamedTuple):
    backup: Delayed = Delayed()
    retrip: Delayed = Delayed()


class BreakerFailure(Machine[Failure]):
    """Breaker failure protection (RBRF): trips further breakers when a trip has had no effect.

    With `current_above`, it has the input `current`, and `position` may be left out: the breaker
    has then failed while either says so. With `retrip_delay`, it has the output `OpIn.general`.
    """

    delay: Span = Field(Span.of("150 ms"), description="How long the breaker has to open")
    current_above: float | None = Field(
        None, ge=0, description="Amperes above which the breaker has not interrupted"
    )
    retrip_delay: Span | None = Field(None, description="When to trip the same breaker again")

    inputs = {
        "start": Port("BOOLEAN", "The trip that was sent to the breaker"),
        "position": Port("Dbpos", "The breaker's position"),
    }
    outputs = {
        "Str.general": Port("BOOLEAN", "The breaker is tripped, and not yet open"),
        "OpEx.general": Port("BOOLEAN", "Trip for the breakers behind it"),
    }

    def input_ports(self) -> Mapping[str, Port]:
        if self.current_above is None:
            return self.inputs
        position = Port("Dbpos", "The breaker's position", optional=True, default="off")
        return {
            **self.inputs,
            "position": position,
            "current": Port("FLOAT64", "Amperes", unit="A"),
        }

    def output_ports(self) -> Mapping[str, Port]:
        if self.retrip_delay is None:
            return self.outputs
        return {**self.outputs, "OpIn.general": Port("BOOLEAN", "Trip for the same breaker")}

    def initial(self) -> Failure:
        return Failure()

    def react(self, state: Failure, event: Event) -> Step[Failure]:
        inputs = event.inputs
        flows = self.current_above is not None and inputs["current"] > self.current_above
        failing = inputs["start"] and (flows or inputs["position"] != Dbpos.OFF)
        backup = delay(state.backup, event, failing, self.delay)
        outputs = {"Str.general": failing, "OpEx.general": backup.state.output}
        retrip = Step(state.retrip)
        if self.retrip_delay is not None:
            retrip = delay(state.retrip, event, failing, self.retrip_delay, timer="retrip")
            outputs["OpIn.general"] = retrip.state.output
        return Step(
            Failure(backup.state, retrip.state),
            outputs,
            start={**backup.start, **retrip.start},
            cancel=[*backup.cancel, *retrip.cancel],
        )

"""Operating switches: the interlock that releases one, and the controller that commands it."""

from collections.abc import Mapping
from enum import StrEnum
from typing import NamedTuple, Self

from pydantic import Field, model_validator

from goose.values import Dbpos
from logical_nodes.condition import Condition
from logical_nodes.delay import AT_ONCE, Delayed, delay
from plant import Event, Input, Machine, Port, Span, Step, Timeout


class Interlock(Machine[Delayed]):
    """Releases a switch (CILO) only while other switches are known to stand as required.

    With `open_condition`, it has the output `EnaOpn.stVal`.
    """

    require: dict[str, Dbpos] = Field(
        default_factory=dict,
        description="The position that each input must show for closing. Each key is an input",
    )
    close_condition: Condition | None = Field(None, description="What else closing needs")
    open_condition: Condition | None = Field(None, description="What opening needs")
    hold_off: Span = Field(AT_ONCE, description="How long a lost stream is still trusted")

    outputs = {"EnaCls.stVal": Port("BOOLEAN", "Closing is allowed")}

    @model_validator(mode="after")
    def _forbids_something(self) -> Self:
        if not (self.require or self.close_condition or self.open_condition):
            raise ValueError("an interlock needs `require`, `close_condition` or `open_condition`")
        return self

    def input_ports(self) -> Mapping[str, Port]:
        ports: dict[str, Port] = {}
        for condition in filter(None, (self.close_condition, self.open_condition)):
            ports |= condition.ports()
        position = Port("Dbpos", "A switch's position", supervised=True)
        return ports | dict.fromkeys(self.require, position)

    def output_ports(self) -> Mapping[str, Port]:
        if self.open_condition is None:
            return self.outputs
        return {**self.outputs, "EnaOpn.stVal": Port("BOOLEAN", "Opening is allowed")}

    def initial(self) -> Delayed:
        return Delayed()

    def react(self, state: Delayed, event: Event) -> Step[Delayed]:
        blind = delay(state, event, bool(event.lost), self.hold_off)
        inputs, sighted = event.inputs, not blind.state.output
        may_close = all(inputs[name] == place for name, place in self.require.items())
        if self.close_condition:
            may_close = may_close and self.close_condition.holds(inputs)
        outputs = {"EnaCls.stVal": sighted and may_close}
        if self.open_condition:
            outputs["EnaOpn.stVal"] = sighted and self.open_condition.holds(inputs)
        return Step(blind.state, outputs, start=blind.start, cancel=blind.cancel)


class Action(StrEnum):
    OPEN = "open"
    CLOSE = "close"


class Command(NamedTuple):
    action: Action | None = None
    operating: bool = False


_GOALS = {Action.OPEN: Dbpos.OFF, Action.CLOSE: Dbpos.ON}


class SwitchController(Machine[Command]):
    """Takes an operator's commands for a switch (CSWI): it selects, checks and then operates.

    A command is the rise of its input. One that is not released, or that comes while another is
    under way, is dropped. The selection lasts until the switch has arrived, so other bays'
    interlocks can take it as a reservation.
    """

    select_time: Span = Field(
        AT_ONCE, description="How long the release must last after the selection, before operating"
    )
    operate_time: Span = Field(Span.of("30 s"), description="How long the switch has to arrive")

    inputs = {
        "open": Port("BOOLEAN", "The operator's command", optional=True),
        "close": Port("BOOLEAN", "The operator's command", optional=True),
        "position": Port("Dbpos", "The switch's position"),
        "enable_open": Port("BOOLEAN", "Release from an interlock", optional=True, default=True),
        "enable_close": Port("BOOLEAN", "Release from an interlock", optional=True, default=True),
    }
    outputs = {
        "SelOpn.stVal": Port("BOOLEAN", "The switch is selected for opening"),
        "SelCls.stVal": Port("BOOLEAN", "The switch is selected for closing"),
        "OpOpn.general": Port("BOOLEAN", "Open command for the switch"),
        "OpCls.general": Port("BOOLEAN", "Close command for the switch"),
    }

    def initial(self) -> Command:
        return Command()

    def react(self, state: Command, event: Event) -> Step[Command] | None:
        action, operating = state
        if action is None:
            if not (isinstance(event, Input) and event.name in _GOALS and event.value):
                return None
            action = Action(event.name)
        expired = isinstance(event, Timeout)
        arrived = event.inputs["position"] == _GOALS[action]
        if arrived or (expired if operating else not event.inputs[f"enable_{action}"]):
            return self._step(Command(), {})
        if not operating and (expired or self.select_time == AT_ONCE):
            return self._step(Command(action, operating=True), {"operate": self.operate_time})
        if state.action is None:
            return self._step(Command(action), {"select": self.select_time})
        return None

    def _step(self, command: Command, timers: Mapping[str, Span]) -> Step[Command]:
        opens, closes = command.action is Action.OPEN, command.action is Action.CLOSE
        outputs = {
            "SelOpn.stVal": opens,
            "SelCls.stVal": closes,
            "OpOpn.general": opens and command.operating,
            "OpCls.general": closes and command.operating,
        }
        return Step(command, outputs, start=timers, cancel=["select", "operate"])

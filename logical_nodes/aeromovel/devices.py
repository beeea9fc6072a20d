"""The controllers of the single devices in a power train group.

A valve that loses its commands stays as it is: it cannot know that any move is safe. It raises
an alarm, and the group is made safe by stopping the fan.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from pydantic import Field

from goose.values import Dbpos
from logical_nodes.aeromovel.modes import Command
from logical_nodes.delay import Delayed, delay
from plant import Event, Machine, Port, Span, Step
from plant.motor import MotorState
from plant.valve import Position

_COMMAND = Port(Command, "From the group controller", supervised=True)
_ALARM = Port("BOOLEAN", "The commands have been lost for longer than `hold_off`")


class _DeviceController(Machine[Delayed]):
    hold_off: Span = Field(Span.of("100 ms"), description="How long a lost stream is tolerated")

    def initial(self) -> Delayed:
        return Delayed()

    def react(self, state: Delayed, event: Event) -> Step[Delayed]:
        step = delay(state, event, bool(event.lost), self.hold_off, timer="hold_off")
        alarm = step.state.output
        return replace(step, outputs={"Alm.stVal": alarm, **self._control(event.inputs, alarm)})

    def _control(self, inputs: Mapping[str, Any], alarm: bool) -> dict[str, Any]:
        raise NotImplementedError


class ValveController(_DeviceController):
    """Drives an on-off valve and reports its position (KVLV)."""

    inputs = {"command": _COMMAND, "position": Port(Position, "From the valve")}
    outputs = {
        "Pos.stVal": Port("Dbpos", "`off` closed, `on` open, `intermediate` moving"),
        "Alm.stVal": _ALARM,
        "OpOpn.general": Port("BOOLEAN", "To the valve's piston"),
    }

    def _control(self, inputs: Mapping[str, Any], alarm: bool) -> dict[str, Any]:
        position = inputs["position"]
        if inputs["command"] == Command.HOLD:
            drive = position in (Position.OPEN, Position.OPENING)
        else:
            drive = inputs["command"] == Command.OPEN
        ends = {Position.OPEN: Dbpos.ON, Position.CLOSED: Dbpos.OFF}
        return {"Pos.stVal": ends.get(position, Dbpos.INTERMEDIATE), "OpOpn.general": drive}


class ProportionalValveController(_DeviceController):
    """Drives a proportional valve and reports its position (KVLV)."""

    inputs = {
        "command": _COMMAND,
        "throttle": Port(
            "INT8U", "Per cent that `open` stands for", optional=True, default=100, unit="%"
        ),
        "opening": Port("INT8U", "From the valve"),
        "moving": Port("BOOLEAN", "From the valve"),
    }
    outputs = {
        "Pos.stVal": Port("Dbpos", "`off` closed, `on` open as asked, `intermediate` moving"),
        "PosPct.stVal": Port("INT8U", "Per cent open", unit="%"),
        "Alm.stVal": _ALARM,
        "PosSpt.stVal": Port("INT8U", "To the valve's positioner", unit="%"),
    }

    def _control(self, inputs: Mapping[str, Any], alarm: bool) -> dict[str, Any]:
        command, opening = inputs["command"], inputs["opening"]
        setpoints = {Command.OPEN: min(inputs["throttle"], 100), Command.CLOSE: 0}
        setpoint = setpoints.get(command, opening)
        if inputs["moving"] or opening != setpoint:
            position = Dbpos.INTERMEDIATE
        else:
            position = Dbpos.ON if opening or command == Command.OPEN else Dbpos.OFF
        return {"Pos.stVal": position, "PosPct.stVal": opening, "PosSpt.stVal": setpoint}


class MotorController(_DeviceController):
    """Drives the fan's motor (ZMOT). It stops the motor when it loses its commands."""

    inputs = {
        "run": Port("BOOLEAN", "From the group controller", supervised=True),
        "state": Port(MotorState, "From the motor"),
    }
    outputs = {
        "St.stVal": Port(MotorState, "What the motor is doing"),
        "Alm.stVal": _ALARM,
        "OpRun.general": Port("BOOLEAN", "To the motor's contactor"),
    }

    def _control(self, inputs: Mapping[str, Any], alarm: bool) -> dict[str, Any]:
        return {"St.stVal": inputs["state"], "OpRun.general": inputs["run"] and not alarm}

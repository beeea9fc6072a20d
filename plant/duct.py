"""The air in an Aeromovel standard block: two chambers, with the vehicle's flap between them.

Each chamber has one pressure. Air passes to and from it through a vent, through leaks, and through
the fan of the group at its end, which blows by V2, V3 and VP1 and sucks by V6, V7 and VP0. Every
such path loses pressure with the square of its flow, and so does the fan along its curve.
"""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from pydantic import Field

from plant.machine import Event, Machine, Port, Start, Step, Timeout
from plant.motion import ODOMETER, Motion
from plant.motor import MotorState
from plant.units import MILLISECOND, SECOND, Period
from plant.valve import Position

AIR_DENSITY = 1.2  # kg/m³
AIR_STIFFNESS = 1.4 * 101_325  # Pa: the bulk modulus, with no time for heat to flow
_PRECISION = 1e-3  # Pa

# A valve reports only that it is in mid-stroke, and a motor that it is starting.
_OPENING = {Position.CLOSED: 0.0, Position.OPENING: 0.5, Position.CLOSING: 0.5, Position.OPEN: 1.0}
_FAN_SPEED = {MotorState.STOPPED: 0.0, MotorState.STARTING: 0.5, MotorState.RUNNING: 1.0}
_FAN_PATHS = ((1, "V2", "V3", "VP1"), (-1, "V6", "V7", "VP0"))

_GROUP = {
    "segment": Port(Position, "The valve between this chamber and the fan"),
    "vent": Port(Position, "The valve between this chamber and the air"),
    **dict.fromkeys(("V2", "V3", "V6", "V7"), Port(Position, "The group's valve of that name")),
    **dict.fromkeys(("VP0", "VP1"), Port("INT8U", "Per cent open")),
    "motor": Port(MotorState, "The fan's motor"),
}


class Path(NamedTuple):
    """Its flow into the chamber is `conductance` × √(`source` − the chamber's pressure)."""

    conductance: float
    source: float = 0.0


class Air(NamedTuple):
    vehicle: Motion = Motion()
    west: float = 0.0
    east: float = 0.0


class Duct(Machine[Air]):
    """The duct between a west station at 0 m and an east one, and the force on the vehicle."""

    length: float = Field(1000, gt=0, description="Metres between the stations' marks")
    overrun: float = Field(20, gt=0, description="Metres of duct beyond each mark")
    area: float = Field(1, gt=0, description="m² of the duct and the flap")
    valve_area: float = Field(1, gt=0, description="m² of a group's connecting duct and valves")
    valve_loss: float = Field(1, gt=0, description="Dynamic pressures lost in one open valve")
    fan_pressure: float = Field(5000, ge=0, description="Pa with no flow")
    fan_flow: float = Field(1e6 / 3600, gt=0, description="m³/s with no pressure")
    leakage: float = Field(3e-5, ge=0, description="m² of leak in each metre of duct")
    wall_friction: float = Field(0.02, ge=0, description="The duct's Darcy friction factor")
    body_drag: float = Field(3, ge=0, description="Newtons on the vehicle's body per (m/s)²")
    step: Period = Field(100 * MILLISECOND, description="Of the integration")

    inputs = {
        **ODOMETER,
        **{f"{end}_{name}": port for end in ("west", "east") for name, port in _GROUP.items()},
    }
    outputs = {
        "west_pressure": Port("FLOAT64", "Pa above the atmosphere", unit="Pa"),
        "east_pressure": Port("FLOAT64", "Pa above the atmosphere", unit="Pa"),
        "force": Port(
            "FLOAT64", "Newtons on the vehicle, eastwards, after the air's drag", unit="N"
        ),
    }
    continuous = True

    def initial(self) -> Air:
        return Air()

    def react(self, state: Air, event: Event) -> Step[Air]:
        vehicle = state.vehicle.reckoned(event)
        if not isinstance(event, Timeout):
            timers = {"step": self.step} if isinstance(event, Start) else {}
            return Step(Air(vehicle, state.west, state.east), start=timers)
        at, velocity, _ = vehicle
        west = self._pressure("west", state.west, at, velocity, event.inputs)
        east = self._pressure("east", state.east, self.length - at, -velocity, event.inputs)
        force = (west - east) * self.area - self._drag() * velocity * abs(velocity)
        outputs = {"west_pressure": west, "east_pressure": east, "force": force}
        return Step(Air(vehicle, west, east), outputs, start={"step": self.step})

    def _drag(self) -> float:
        """Newtons per (m/s)². The whole column of air moves with the flap, and rubs the walls."""
        diameter = math.sqrt(4 * self.area / math.pi)
        walls = self.wall_friction * (self.length + 2 * self.overrun) / diameter
        return walls * AIR_DENSITY / 2 * self.area + self.body_drag

    def _pressure(
        self, end: str, before: float, to_mark: float, growth: float, inputs: Mapping[str, Any]
    ) -> float:
        """A chamber's pressure after one step, in which it lengthens at `growth` m/s."""
        metres = max(to_mark + self.overrun, 1.0)  # a vehicle past the end still leaves some air
        paths = [
            Path(self.leakage * metres * math.sqrt(2 / AIR_DENSITY)),
            Path(self._conductance([_OPENING[inputs[f"{end}_vent"]]])),
        ]
        pressure = self.fan_pressure * _FAN_SPEED[inputs[f"{end}_motor"]] ** 2
        fan_loss = self.fan_pressure / self.fan_flow**2
        for sign, *valves, throttle in _FAN_PATHS:
            openings = [_OPENING[inputs[f"{end}_{valve}"]] for valve in (*valves, "segment")]
            openings.append(inputs[f"{end}_{throttle}"] / 100)
            paths.append(Path(self._conductance(openings, fan_loss), sign * pressure))
        gain = AIR_STIFFNESS / (self.area * metres) * self.step / SECOND
        open_paths = [path for path in paths if path.conductance]
        return _settle(before - gain * self.area * growth, gain, open_paths)

    def _conductance(self, openings: Sequence[float], other_loss: float = 0.0) -> float:
        """Of valves in series."""
        if not all(openings):
            return 0.0
        loss = self.valve_loss * AIR_DENSITY / (2 * self.valve_area**2)
        return 1 / math.sqrt(other_loss + sum(loss / opening**2 for opening in openings))


def _settle(sealed: float, gain: float, paths: Sequence[Path]) -> float:
    """Solves p = sealed + gain × inflow(p), by bisection.

    The step is implicit because an open vent empties a short chamber in far less than a step.
    """
    bounds = [sealed, *(path.source for path in paths)]
    low, high = min(bounds), max(bounds)
    for _ in range(math.ceil(math.log2(max((high - low) / _PRECISION, 1)))):
        middle, inflow = (low + high) / 2, 0.0
        for conductance, source in paths:
            drop = source - middle
            inflow += conductance * (math.sqrt(drop) if drop > 0 else -math.sqrt(-drop))
        if middle < sealed + gain * inflow:
            low = middle
        else:
            high = middle
    return min(max(0.0, low), high)  # the end nearer to zero, so that still air comes to rest

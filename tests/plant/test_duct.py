"""The duct and the vehicle, with the valves set by hand, against closed-form answers."""

import json
import math

import pytest

from plant import Rig
from plant.vehicle import Vehicle
from tests.support import history, run, write

RHO, FAN, FRICTION, BODY = 1.2, 5000, 400, 3
FAN_LOSS = FAN / (1e6 / 3600) ** 2
VALVE_LOSS = RHO / 2

BLOW = {"V2": "open", "V3": "open", "V6": "closed", "V7": "closed", "VP0": 0, "VP1": 100}
SUCK = {"V2": "closed", "V3": "closed", "V6": "open", "V7": "open", "VP0": 100, "VP1": 0}
PUSH = {**BLOW, "segment": "open", "vent": "closed", "motor": "running"}
PULL = {**SUCK, "segment": "open", "vent": "closed", "motor": "running"}
OFFLINE = {**BLOW, "segment": "closed", "vent": "open", "motor": "running"}
TYPES = {
    int: {"type": "INT8U"},
    "position": {"type": "Enum", "enum": ["closed", "open"]},
    "motor": {"type": "Enum", "enum": ["stopped", "running"]},
}


def bench(west, east, duration, vehicle=(), **duct):
    data, inputs = {}, {p: f"plant/VEHICLE.{p}" for p in ("distance", "velocity", "acceleration")}
    for end, valves in (("west", west), ("east", east)):
        for name, value in valves.items():
            kind = TYPES.get(type(value)) or TYPES.get(name) or TYPES["position"]
            data[f"{end}_{name}"] = {**kind, "value": value}
            inputs[f"{end}_{name}"] = f"plant/HAND.{end}_{name}"
    plant = [
        {"name": "HAND", "data": data},
        {"name": "DUCT", "type": "duct", "settings": duct, "inputs": inputs},
        {
            "name": "VEHICLE",
            "type": "vehicle",
            "settings": dict(vehicle),
            "inputs": {"force": "plant/DUCT.force"},
        },
    ]
    return run(write(json.dumps({"plant": plant})), duration=duration)


@pytest.mark.parametrize(
    ("west", "east", "fans", "valves"),
    [(PUSH, OFFLINE, 1, 5), (OFFLINE, PULL, 1, 5), (PUSH, PULL, 2, 8)],
    ids=["push", "pull", "push-pull"],
)
def test_steady_speed(west, east, fans, valves):
    length, darcy = 6000, 0.003
    result, _ = bench(west, east, "250 s", length=length, leakage=0, wall_friction=darcy)
    walls = darcy * (length + 40) / math.sqrt(4 / math.pi) * RHO / 2
    losses = fans * FAN_LOSS + valves * VALVE_LOSS + walls + BODY
    expected = math.sqrt((fans * FAN - FRICTION) / losses)
    assert result.values["plant/VEHICLE.speed"] == pytest.approx(expected, rel=2e-3)


@pytest.mark.parametrize("throttle", [100, 10])
def test_a_held_vehicle_has_the_pressure_at_which_the_fan_feeds_the_leaks(throttle):
    held = {"friction": 1e6, "initially": 480}
    result, _ = bench({**PUSH, "VP1": throttle}, OFFLINE, "60 s", held, leakage=2e-4)
    leak_loss = RHO / 2 / (2e-4 * 500) ** 2
    feed_loss = FAN_LOSS + VALVE_LOSS * (3 + (100 / throttle) ** 2)
    expected = FAN * leak_loss / (leak_loss + feed_loss)
    assert result.values["plant/DUCT.force"] == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize("fan", [BLOW, SUCK])
def test_an_offline_group_exerts_no_force_with_its_fan_running(fan):
    offline = {**OFFLINE, **fan}
    result, events = bench(offline, offline, "20 s", {"friction": 0, "initially": 300})
    assert history(events, "plant/DUCT.force") == [(0, 0)]
    assert result.values["plant/VEHICLE.distance"] == 300


def test_an_offline_groups_fan_makes_no_difference_to_a_moving_vehicle():
    running, stopped = (
        bench(PUSH, {**OFFLINE, "motor": motor}, "20 s")[0].values["plant/VEHICLE.distance"]
        for motor in ("running", "stopped")
    )
    assert running == stopped > 50


def test_a_vent_left_open_spoils_the_push():
    held = {"friction": 1e6}
    result, _ = bench({**PUSH, "vent": "open"}, OFFLINE, "5 s", held, leakage=0)
    expected = FAN * VALVE_LOSS / (5 * VALVE_LOSS + FAN_LOSS)
    assert result.values["plant/DUCT.force"] == pytest.approx(expected, rel=1e-4)


def test_a_brake_stops_the_vehicle_and_does_not_reverse_it():
    rig = Rig(Vehicle(friction=0), force=-12_000.0, brake=0.0, emergency_brake=False)
    rig.wait("10 s")
    rig.set(emergency_brake=True)
    rig.wait("60 s")
    assert rig.outputs == pytest.approx(
        {"distance": -100, "velocity": 0, "acceleration": 0, "speed": 0}
    )

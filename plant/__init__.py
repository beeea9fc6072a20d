"""The machine contract, and the physical things that are written against it."""

from plant.machine import (
    ANY,
    Choice,
    Event,
    Input,
    Lost,
    Machine,
    Port,
    Restored,
    Start,
    Step,
    Timeout,
)
from plant.rig import Rig
from plant.units import Duration, Span

__all__ = [
    "ANY",
    "Choice",
    "Duration",
    "Event",
    "Input",
    "Lost",
    "Machine",
    "Port",
    "Restored",
    "Rig",
    "Span",
    "Start",
    "Step",
    "Timeout",
]

"""From the positions that switches show to whether their main contacts touch."""

from collections.abc import Mapping

from plant.machine import Event, Start

POSITIONS = {"open": "off", "closed": "on", "opening": "intermediate", "closing": "intermediate"}
STARTING = "starting"  # a timer of no length, for a switch that never shows an end position


def parted_contacts(before: frozenset[str], positions: Mapping[str, str]) -> frozenset[str]:
    """Contacts meet at the end of a closing stroke, and part at the end of an opening one."""
    return frozenset(
        name
        for name, position in positions.items()
        if position == "off" or (name in before and position != "on")
    )


def breakers_are_starting(event: Event, positions: Mapping[str, str]) -> bool:
    """Plant starts before the IEDs' breakers do. A guess at their positions could trip a relay."""
    return isinstance(event, Start) and "intermediate" in positions.values()

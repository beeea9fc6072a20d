"""The blocking input of a protection function."""

from plant import Event, Port

BLOCK = Port(
    "BOOLEAN", "Holds back the trip, unless its stream is lost", optional=True, supervised=True
)


def is_blocked(event: Event) -> bool:
    """A failed link must not leave the plant unprotected."""
    return event.inputs["block"] and "block" not in event.lost

"""Supervision of streams whose values the IED has other uses for."""

from plant import ANY, Event, Machine, Port, Step


class StreamWatch(Machine[None]):
    """Raises an alarm while any stream is lost. Each input is any attribute of one of them."""

    other_inputs = Port(ANY, "Only its stream is watched", supervised=True)
    outputs = {"Alm.stVal": Port("BOOLEAN", "One of the streams is lost")}

    def react(self, state: None, event: Event) -> Step[None]:
        return Step(None, {"Alm.stVal": bool(event.lost)})

"""Looking into a run under way."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from goose.values import Value
from goosesim.engines.simulation.engine import Simulation
from goosesim.engines.simulation.event_log import Record


class Readings:
    """A run keeps an LGOS node up only if something reads it, so those are asked of the client."""

    def __init__(self, simulation: Simulation) -> None:
        self._simulation = simulation
        self._unkept = {s.subscription.lgos: s for s in simulation.subscribers if not s.shows_lgos}

    def value(self, ref: str) -> Value:
        node, _, name = ref.partition(".")
        if node in self._unkept and name in (lgos := self._unkept[node].client.lgos()):
            return lgos[name]
        return self._simulation.steps.circuit.values[ref]

    @contextmanager
    def watched(self, look: Callable[[], None]) -> Iterator[None]:
        """Within it, `look` is called after all that could change a value, ours or a user's."""
        clock, sinks = self._simulation.clock, self._simulation.journal.sinks
        step = clock.step

        def step_and_look() -> None:
            step()
            look()

        # A switched network takes many steps in one of the clock's, and a wire takes some in none.
        def hear(event: Record) -> None:
            if event["kind"] in ("value", "receive", "lost"):
                look()

        sinks.append(hear)
        vars(clock)["step"] = step_and_look
        try:
            yield
        finally:
            del vars(clock)["step"]
            sinks.remove(hear)

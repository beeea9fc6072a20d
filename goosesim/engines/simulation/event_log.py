"""The event stream of a run."""

from collections.abc import Callable
from typing import Any

from goose.clock import Clock

Record = dict[str, Any]
Sink = Callable[[Record], None]


class Journal:
    """Hands each event, as it happens, to the sinks. It is false if nobody listens."""

    def __init__(self, clock: Clock, sinks: list[Sink]) -> None:
        self.sinks = sinks
        self._clock = clock

    def __bool__(self) -> bool:
        return bool(self.sinks)

    def emit(self, kind: str, /, **fields: Any) -> None:
        if self.sinks:
            record = {"t_ns": self._clock.now, "kind": kind, **fields}
            for sink in self.sinks:
                sink(record)

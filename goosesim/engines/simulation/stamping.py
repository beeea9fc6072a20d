"""Sets a data object's `t` in the step that changes its value or its quality."""

from collections.abc import Collection

from goose.clock import Clock
from goose.values import Timestamp
from goosesim.model.circuit import Circuit
from goosesim.model.model import System
from goosesim.model.stamps import stamp_of


class Stamper:
    """A real IED's stamps come with its frames, so only plant and the `local` IEDs get ours."""

    def __init__(self, system: System, clock: Clock, start_ns: int, local: Collection[str]) -> None:
        self.given: set[str] = set()  # what the present step has set, and is to stay so
        self._attributes, self._clock, self._start_ns = system.attributes, clock, start_ns
        self._owners = {None, *local}
        self._stamps: dict[str, str | None] = {}  # by what changes, found when it first does

    def finish(self, circuit: Circuit, changed: list[str]) -> list[str]:
        """Takes what a step has changed so far, and returns all that it changes."""
        everything = dict.fromkeys(changed)
        # A node may read a stamp, and change more.
        while stamps := [t for t in map(self._stamp, changed) if t and t not in self.given]:
            now = Timestamp.from_ns(self._start_ns + self._clock.now)
            for ref in stamps:
                circuit.write(ref, now)
            changed = circuit.settle()
            everything |= dict.fromkeys(changed)
        self.given.clear()
        return list(everything)

    def _stamp(self, ref: str) -> str | None:
        if ref not in self._stamps:
            stamp = stamp_of(self._attributes, ref)
            self._stamps[ref] = stamp.ref if stamp and stamp.ied in self._owners else None
        return self._stamps[ref]

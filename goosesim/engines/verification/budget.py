"""The limits of a proof, and the count of what it has used."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from goosesim.engines.verification.events import LimitReached
from plant.units import SECOND, format_duration

DEFAULT_MAX_STATES = 500_000
DEFAULT_MAX_MEGABYTES = 900
STATES_AFTER_A_VIOLATION = 10_000
_TICKS_PER_LOOK = 256


@dataclass(frozen=True)
class Limits:
    """With no `states`, a search also ends soon after its first violation, or for its memory."""

    states: int | None = None
    time: int = 300 * SECOND
    ends_at_violation: bool = False


class Spent(LimitReached):
    """The whole proof must end, and not just one of its searches."""

    def __init__(self, reason: str, is_too_large: bool = False) -> None:
        super().__init__(reason)
        self.is_too_large = is_too_large


class Budget:
    """`progress` is called with the count of states, and returns true to stop."""

    def __init__(self, limits: Limits, progress: Callable[[int], bool]) -> None:
        self.states, self.most_states = 0, limits.states or DEFAULT_MAX_STATES
        self._limits, self._progress = limits, progress
        self._deadline = time.monotonic_ns() + limits.time
        self._most_megabytes = _peak_megabytes() + DEFAULT_MAX_MEGABYTES
        self._is_violated = False
        self._ticks = 0

    def tick(self, new_states: int) -> None:
        self.states += new_states
        self._ticks += 1
        if self._is_violated and self._limits.ends_at_violation:
            raise Spent("the search ended at the first violation")
        if self.states > (most := self.most_states):
            raise Spent(f"the limit of {most:,} states was reached (--max-states)", True)
        if self._ticks % _TICKS_PER_LOOK == 0:
            self.look()
            if self._limits.states is None and _peak_megabytes() > self._most_megabytes:
                limit = f"the limit of {DEFAULT_MAX_MEGABYTES} MB was reached"
                raise Spent(f"{limit} (--max-states lifts it)", True)

    def allowance(self, states: int) -> Callable[[int], None]:
        """A `tick` for a search that is worth only so many states."""
        end = self.states + states

        def tick(new_states: int) -> None:
            self.tick(new_states)
            if self.states > end:
                raise LimitReached(f"it was given {states:,} states")

        return tick

    @contextmanager
    def if_affordable(self) -> Iterator[None]:
        """Gives up what it encloses at a limit of its own, but not at the proof's."""
        try:
            yield
        except Spent:
            raise
        except LimitReached:
            pass

    def note_violation(self) -> None:
        self._is_violated = True

    def until_violated(self) -> Callable[[int], None]:
        """A `tick` for a search that goes on as long as need be, unless the proof has failed."""
        left = STATES_AFTER_A_VIOLATION

        def tick(new_states: int) -> None:
            nonlocal left
            self.tick(new_states)
            if self._is_violated and self._limits.states is None:
                left -= new_states
                if left < 0:
                    raise LimitReached(
                        f"the search stops {STATES_AFTER_A_VIOLATION:,} states after a violation, "
                        "unless --max-states is given"
                    )

        return tick

    def look(self) -> None:
        """Shows progress. Raises Spent if the time is up, or the user says stop."""
        if time.monotonic_ns() > self._deadline:
            limit = format_duration(self._limits.time)
            raise Spent(f"the limit of {limit} was reached (--max-time)", True)
        if self._progress(self.states):
            raise Spent("the search was interrupted")


def _peak_megabytes() -> int:
    """Of this process. 0 where that is not known."""
    if sys.platform == "win32":
        return 0
    import resource

    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak // (1_000_000 if sys.platform == "darwin" else 977)

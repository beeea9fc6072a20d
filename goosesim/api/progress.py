"""How a long call tells of its work, and how it is stopped."""

from collections.abc import Callable
from typing import NamedTuple, Protocol


class Progress(NamedTuple):
    """What `on_progress` is given, many times a second."""

    task: str
    done: float
    total: float | None  # None if it is not known
    note: str = ""  # the same in words, such as "1,200 states"


OnProgress = Callable[[Progress], object]


class Stop(Protocol):
    """Such as a `threading.Event`. Once it is set, the call ends early, with its files whole."""

    def is_set(self) -> bool: ...


class Reporter:
    """Joins a call's `on_progress` and `stop`, either of which may be left out."""

    def __init__(self, on_progress: OnProgress | None, stop: Stop | None = None) -> None:
        self._on_progress, self._stop = on_progress, stop

    @property
    def stopped(self) -> bool:
        return self._stop is not None and self._stop.is_set()

    def tell(self, task: str, done: float, total: float | None, note: str = "") -> bool:
        """True if the work is to stop."""
        if self._on_progress:
            self._on_progress(Progress(task, done, total, note))
        return self.stopped

"""The timeline of one run."""

from collections.abc import Callable, Sequence
from functools import partial

from goose.clock import Clock, Rank, Timer
from goosesim.model.model import Action


class Timeline:
    """Calls `perform` with an entry's index, each time that the entry is due.

    One timer goes through the entries in the order of their times, since a recording can have
    hundreds of thousands. Only an entry that repeats gets a timer of its own.
    """

    def __init__(
        self, actions: Sequence[Action], clock: Clock, perform: Callable[[int], None], ordered: bool
    ) -> None:
        """If it is not `ordered`, as in a replay, no entry waits to be the last of its instant."""
        self._actions, self._clock, self._perform = actions, clock, perform
        self._repeats: dict[int, Timer] = {}
        for rank in (Rank.TIMELINE, Rank.LAST):
            chosen = (
                i for i, a in enumerate(actions) if (ordered and a.last) == (rank is Rank.LAST)
            )
            if waiting := sorted(chosen, key=lambda index: actions[index].at):
                self._go_through(waiting[::-1], rank)

    def _go_through(self, waiting: list[int], rank: Rank) -> None:
        def take_next() -> None:
            self._take(waiting.pop())
            if waiting:
                timer.set(self._actions[waiting[-1]].at)

        timer = Timer(self._clock, rank, take_next)
        timer.set(self._actions[waiting[-1]].at)

    def _take(self, index: int) -> None:
        self._perform(index)
        action = self._actions[index]
        if not action.every:
            return
        following = self._clock.now + action.every
        if action.until is None or following < action.until:
            if index not in self._repeats:
                self._repeats[index] = Timer(self._clock, _REPEAT, partial(self._take, index))
            self._repeats[index].set(following)


_REPEAT = Rank.TIMELINE + 0.25  # after the entries that are due for the first time

"""The timeline as a few clocks: one for all the single entries, and one for each repeated entry."""

from collections.abc import Sequence, Set
from itertools import pairwise

from goosesim.model.model import Action

Turn = tuple[int, int]  # an entry, and how often it has happened if that matters


class Timeline:
    """Entries that change nothing in `read` are left out."""

    def __init__(self, actions: Sequence[Action], read: Set[str]) -> None:
        self.actions = actions
        kept = [(i, a) for i, a in enumerate(actions) if not read.isdisjoint((a.target, *a.values))]
        singles = sorted((a.at, a.last, index) for index, a in kept if a.every is None)
        order = [index for *_, index in singles]
        self._next_single = dict(pairwise(order))
        self._first = order[:1] + [index for index, action in kept if action.every]

    def first(self) -> list[tuple[Turn, int]]:
        """The turns that are pending at instant 0, each with the time until it."""
        return [((index, 0), self.actions[index].at) for index in self._first]

    def after(self, turn: Turn) -> list[tuple[Turn, int]]:
        index, count = turn
        action = self.actions[index]
        if action.every is None:
            following = self._next_single.get(index)
            if following is None:
                return []
            return [((following, 0), self.actions[following].at - action.at)]
        if action.until is None:
            return [(turn, action.every)]
        in_time = action.at + (count + 1) * action.every < action.until
        return [((index, count + 1), action.every)] if in_time else []

"""A deterministic automaton as plain data."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple


class Size(NamedTuple):
    states: int
    transitions: int


@dataclass(frozen=True)
class Automaton:
    """`states` gives each state's next state by event. The first is the initial state."""

    name: str
    events: frozenset[str]
    states: Mapping[str, Mapping[str, str]]
    marked: frozenset[str]

    @property
    def size(self) -> Size:
        return Size(len(self.states), sum(map(len, self.states.values())))

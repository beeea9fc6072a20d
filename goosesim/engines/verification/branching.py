"""Runs a function once for every way in which its choices can go."""

from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

T = TypeVar("T")


class Branches:
    def __init__(self) -> None:
        self._path: list[list[int]] = []  # of each choice so far: the option taken, and how many
        self._depth = 0

    def pick(self, options: Sequence[T]) -> T:
        if self._depth == len(self._path):
            self._path.append([0, len(options)])
        self._depth += 1
        return options[self._path[self._depth - 1][0]]

    def again(self, function: Callable[[], T]) -> T:
        """Has `function` pick as it just did."""
        self._depth = 0
        return function()

    def each(self, function: Callable[[], T]) -> Iterator[T]:
        """`function` must depend on nothing but what it picks."""
        path = self._path = []
        while True:
            self._depth = 0
            yield function()
            while path and path[-1][0] + 1 == path[-1][1]:
                path.pop()
            if not path:
                return
            path[-1][0] += 1

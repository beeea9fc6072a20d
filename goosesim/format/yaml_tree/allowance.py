"""Limits on size, which keep any scenario within 1 GB unless the user allows it more."""

import os

from goosesim.errors import InputError, Place

VARIABLE = "GOOSESIM_MEMORY_GB"
CHARACTERS_PER_NODE = 100  # a long text counts as several nodes


def gigabytes() -> int:
    given = os.environ.get(VARIABLE, "").strip() or "1"
    if not given.isdecimal() or len(given) > 6 or not int(given):
        raise InputError(f"{VARIABLE} must be a whole number of gigabytes, not {given!r}")
    return int(given)


def too_large(cause: str, place: Place) -> InputError:
    return InputError(f"{cause}. To allow more, set {VARIABLE}={2 * gigabytes()}", place)


class NodeCount:
    """The keys, values, lists and mappings of a scenario, over all its files."""

    def __init__(self) -> None:
        self._limit = self.left = 2_000_000 * gigabytes()

    def add(self, nodes: int, place: Place) -> None:
        self.left -= nodes
        if self.left < 0:
            cause = f"the scenario is past the limit of {self._limit:,} keys and values"
            raise too_large(cause, place)

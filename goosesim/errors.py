"""Bad input: where it is, and what is wrong with it."""

import difflib
import re
from collections.abc import Iterable
from typing import NamedTuple


class Place(NamedTuple):
    file: str
    line: int | None = None

    def __str__(self) -> str:
        return self.file if self.line is None else f"{self.file}:{self.line}"


class InputError(Exception):
    """A file or a call cannot be used. Its text is `file:line: cause`, one line for each fault."""

    def __init__(self, cause: str, place: Place | None = None) -> None:
        super().__init__(cause, place)
        self.cause = cause
        self.place = place

    def __str__(self) -> str:
        return f"{self.place}: {self.cause}" if self.place else self.cause


def suggest(name: str, valid: Iterable[str]) -> str:
    """A sentence to end a message with: the nearest valid name, or all of a few."""
    by_lower_case = {candidate.lower(): candidate for candidate in valid}
    wanted = name.lower()[:200]
    pool = list(by_lower_case)
    if len(pool) > 2000:
        # difflib is slow, and a misspelt reference nearly always keeps its start or its end.
        alike = [c for c in pool if c[:8] == wanted[:8] or c[-12:] == wanted[-12:]]
        pool = sorted(alike, key=lambda c: sum(map(str.__ne__, c, wanted)))[:2000]
    if nearest := difflib.get_close_matches(wanted, pool, n=1):
        return f". Did you mean {by_lower_case[nearest[0]]!r}?"
    if 0 < len(by_lower_case) <= 16:
        return f". Use one of: {', '.join(by_lower_case.values())}"
    return ""


def decimal_comma(value: object) -> str:
    """A sentence to end a message with, if the value is a number written with a comma."""
    if isinstance(value, str) and re.fullmatch(r"[-+]?[0-9]+,[0-9]+[^,]{0,30}", value):
        return f". Use a decimal point, as in {value.replace(',', '.')}, and no commas in thousands"
    return ""

"""The values of `--vary`, and the grid that they span."""

import itertools
import math
import re
from collections.abc import Iterable, Mapping, Sequence

from goosesim.errors import InputError

MAX_POINTS = 10_000


def parse_axes(varied: Iterable[str], fixed: Iterable[str] = ()) -> dict[str, list[str]]:
    """Each `PATH=A,B` as a path and its values. `fixed` are the paths that have one value."""
    axes: dict[str, list[str]] = {}
    taken = dict.fromkeys(map(_spelling, fixed), "it is also given a fixed value")
    for axis in varied:
        path, equals, listed = (part.strip() for part in axis.partition("="))
        if not path or not equals:
            raise InputError(f"--vary: expected PATH=A,B, got {axis!r}")
        if _spelling(path) in taken:
            raise InputError(f"--vary {path}: {taken[_spelling(path)]}")
        taken[_spelling(path)] = "it is varied twice. List all its values once, as in PATH=A,B"
        axes[path] = values = _split(listed)
        if "" in values:
            raise InputError(f"--vary {axis}: a value is empty")
        if len(set(values)) < len(values):
            raise InputError(f"--vary {axis}: a value is given twice")
    return axes


def grid(axes: Mapping[str, Sequence[str]]) -> list[dict[str, str]]:
    """Every combination. The last axis changes fastest; with no axes there is one point."""
    size = math.prod(map(len, axes.values()))
    if size > MAX_POINTS:
        raise InputError(f"--vary: the grid has {size:,} points, past the limit of {MAX_POINTS:,}")
    return [dict(zip(axes, values, strict=True)) for values in itertools.product(*axes.values())]


def _spelling(path: str) -> str:
    return re.sub(r"\[([^\]]*)\]", r".\1", path).removeprefix("params.")


def _split(listed: str) -> list[str]:
    """At the commas that are not inside brackets, so that a value can be a list or a mapping."""
    values, depth = [""], 0
    for character in listed:
        depth += (character in "[{(") - (character in "]})")
        if character == "," and depth <= 0:
            values.append("")
        else:
            values[-1] += character
    return [value.strip() for value in values]

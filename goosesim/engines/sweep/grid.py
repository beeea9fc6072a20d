"""The values of `--vary`, and the grid that they span."""

import itertools
import json
import math
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence

from goosesim.errors import InputError, Place
from goosesim.format.yaml_tree.tree import from_plain

MAX_POINTS = 10_000


Axes = Mapping[str, Iterable[object]] | Iterable[str]


def parse_axes(varied: Axes, fixed: Iterable[str] = ()) -> dict[str, list[str]]:
    """Each path and its values, from a mapping or from texts such as `PATH=A,B`.

    `fixed` are the paths that have one value.
    """
    axes: dict[str, list[str]] = {}
    taken = dict.fromkeys(map(_spelling, fixed), "it is also given a fixed value")
    for path, values in _listed(varied):
        if _spelling(path) in taken:
            raise InputError(f"--vary {path}: {taken[_spelling(path)]}")
        taken[_spelling(path)] = "it is varied twice. List all its values once, as in PATH=A,B"
        axes[path], axis = values, f"{path}={','.join(values)}"
        if "" in values or not values:
            raise InputError(f"--vary {axis}: a value is empty")
        if len(set(values)) < len(values):
            raise InputError(f"--vary {axis}: a value is given twice")
    return axes


def as_text(value: object) -> str:
    """What `--set` takes for a Python value."""
    tree = from_plain(value, Place(""))
    return str(tree) if isinstance(tree, str) else json.dumps(tree, ensure_ascii=False)


def _listed(varied: Axes) -> Iterator[tuple[str, list[str]]]:
    if isinstance(varied, Mapping):
        for path, values in varied.items():
            if isinstance(values, str | Mapping) or not isinstance(values, Iterable):
                raise InputError(f"vary: {path} needs a list of values, such as [{values!r}]")
            yield path, [as_text(value) for value in itertools.islice(values, MAX_POINTS + 1)]
        return
    for axis in [varied] if isinstance(varied, str) else varied:
        path, equals, listed = (part.strip() for part in axis.partition("="))
        if not path or not equals:
            raise InputError(f"--vary: expected PATH=A,B, got {axis!r}")
        yield path, _split(listed)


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

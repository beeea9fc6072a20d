"""The values of `--vary`, and the grid that they span."""

import itertools
import json
import math
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence

from goosesim.errors import InputError, Place
from goosesim.format.ranges import is_range, parse_range
from goosesim.format.yaml_tree.tree import from_plain

MAX_POINTS = 10_000


Axes = Mapping[str, Iterable[object]] | Iterable[str]


def parse_axes(
    varied: Axes, fixed: Iterable[str] = (), steps: Sequence[str] = ()
) -> dict[str, list[str]]:
    """Each path and its values, from a mapping or from texts such as `PATH=A,B`.

    `fixed` are the paths that have one value. With `steps`, one for all or one for each, a value
    `LOW..HIGH` is a range. Without, it is a single value, such as a timer's span.
    """
    axes: dict[str, list[str]] = {}
    taken = dict.fromkeys(map(spelling, fixed), "it is also given a fixed value")
    for path, values in _stepped(list(_listed(varied)), steps):
        if spelling(path) in taken:
            raise InputError(f"--vary {path}: {taken[spelling(path)]}")
        taken[spelling(path)] = "it is varied twice. List all its values once, as in PATH=A,B"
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
            if isinstance(values, str) and is_range(values):
                values = [values]
            if isinstance(values, str | Mapping) or not isinstance(values, Iterable):
                raise InputError(f"vary: {path} needs a list of values, such as [{values!r}]")
            yield path, [as_text(value) for value in itertools.islice(values, MAX_POINTS + 1)]
        return
    for axis in [varied] if isinstance(varied, str) else varied:
        path, equals, listed = (part.strip() for part in axis.partition("="))
        if not path or not equals:
            raise InputError(f"--vary: expected PATH=A,B, got {axis!r}")
        yield path, _split(listed)


def _stepped(
    axes: list[tuple[str, list[str]]], steps: Sequence[str]
) -> Iterator[tuple[str, list[str]]]:
    count = sum(is_range(value) for _, values in axes for value in values)
    if steps and not count:
        raise InputError("--step: no --vary has a range, such as PATH=LOW..HIGH")
    if len(steps) > 1 and len(steps) != count:
        raise InputError(f"--step: give one for all the ranges, or one for each of the {count}")
    each = itertools.cycle(steps)
    for path, values in axes:
        listed: list[str] = []
        for value in values:
            listed += _expanded(path, value, next(each)) if steps and is_range(value) else [value]
        yield path, listed


def _expanded(path: str, text: str, step: str) -> list[str]:
    try:
        values = parse_range(text, step)
    except ValueError as error:
        raise InputError(f"--vary {path}={text}: {error}") from None
    if values.count > MAX_POINTS:
        cause = f"it has {values.count:,} points, past the limit of {MAX_POINTS:,}"
        raise InputError(f"--vary {path}={text}: {cause}")
    return [values.value(index) for index in range(values.count)]


def grid(axes: Mapping[str, Sequence[str]]) -> list[dict[str, str]]:
    """Every combination. The last axis changes fastest; with no axes there is one point."""
    size = math.prod(map(len, axes.values()))
    if size > MAX_POINTS:
        raise InputError(f"--vary: the grid has {size:,} points, past the limit of {MAX_POINTS:,}")
    return [dict(zip(axes, values, strict=True)) for values in itertools.product(*axes.values())]


def spelling(path: str) -> str:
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

"""Checks of the arguments that several calls share."""

import operator
from collections.abc import Iterable
from datetime import timedelta
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from goosesim.errors import InputError

if TYPE_CHECKING:
    from goosesim.model.catalogue import NodeSource

Nodes: TypeAlias = "NodeSource | Iterable[NodeSource]"
Duration = str | timedelta


def node_sources(nodes: Nodes) -> "tuple[NodeSource, ...]":
    return (nodes,) if isinstance(nodes, str | Path | type) else tuple(nodes)


def names(given: str | Iterable[str]) -> tuple[str, ...]:
    return (given,) if isinstance(given, str) else tuple(given)


def whole_number(name: str, given: Any, least: int | None = None, most: int | None = None) -> int:
    """A plain int, from any kind of integer, such as numpy's."""
    try:
        number = operator.index(given)
    except TypeError:
        raise InputError(f"{name}: expected a whole number, got {given!r}") from None
    if least is not None and number < least:
        raise InputError(f"{name}: it must be at least {least}, and is {number}")
    if most is not None and number > most:
        raise InputError(f"{name}: it must be at most {most}, and is {number}")
    return number


def to_nanoseconds(duration: Duration) -> int:
    """A duration such as `2.5 s`, in the unit of `Run.now_ns` and `Run.env`. Raises InputError."""
    return nanoseconds("duration", duration)


def nanoseconds(name: str, given: object) -> int:
    """From text with a unit. A bare number could be seconds as well, so it is refused."""
    from plant.units import parse_duration

    if isinstance(given, timedelta):
        given = f"{given // timedelta(microseconds=1)} us"
    try:
        return parse_duration(str(given))
    except ValueError as error:
        raise InputError(f"{name}: {error}") from None

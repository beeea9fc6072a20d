"""Data sets that fit a frame only while their strings are short, as name plates mostly are."""

from collections.abc import Iterator
from dataclasses import replace

from goose.basic_types import OctetsType, TextType
from goose.errors import InvalidValueError
from goose.scl.values import read_value
from goosesim.loading.scl_import.devices import Typed
from goosesim.loading.scl_import.members import Resolved


def shortened(members: list[Resolved]) -> Iterator[tuple[int, list[Resolved]]]:
    """The members with less and less room for strings, but always enough for their own values."""
    for room in (64, 32, 16, 8, 0):
        yield (
            room,
            [m._replace(leaves=[_held(m, leaf, room) for leaf in m.leaves]) for m in members],
        )


def _held(member: Resolved, leaf: Typed, room: int) -> Typed:
    basic = leaf.type
    if not isinstance(basic, TextType | OctetsType):
        return leaf
    given = member.resolver.value(leaf.position)
    try:
        value = read_value(basic, given.text) if given else basic.default
    except InvalidValueError:
        value = basic.default
    assert isinstance(value, str | bytes)
    needed = len(value.encode() if isinstance(value, str) else value)
    if max(room, needed) >= basic.max_length:
        return leaf
    return Typed(leaf.position, replace(basic, max_length=max(room, needed)), held=True)

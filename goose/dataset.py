"""Data sets. Their values travel as a flat tuple of leaves; the layout gives the nesting."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from goose import ber
from goose.basic_types import BasicType
from goose.data import Data, Kind, tag_of
from goose.errors import InvalidValueError
from goose.values import Value


@dataclass(frozen=True, slots=True)
class Leaf:
    ref: str
    type: BasicType


@dataclass(frozen=True, slots=True)
class Group:
    """A structure or an array."""

    ref: str
    kind: Kind
    members: tuple["Leaf | Group", ...]


Member = Leaf | Group


@dataclass(frozen=True)
class DataSet:
    """`unresolved` has the position and name of each member whose type is not known.

    Our frames go without those members. A real device's have them, and they are passed over.
    """

    ref: str
    members: tuple[Member, ...]
    unresolved: tuple[tuple[int, str], ...] = ()

    @cached_property
    def leaves(self) -> tuple[Leaf, ...]:
        return tuple(_leaves(self.members))

    @cached_property
    def max_length(self) -> int:
        """The most bytes that the contents of allData can take."""
        return _max_length(self.members)

    @cached_property
    def _is_flat(self) -> bool:
        return self.members == self.leaves

    def assemble(self, encoded_leaves: Sequence[bytes]) -> bytes:
        """The contents of allData."""
        if self._is_flat:
            return b"".join(encoded_leaves)
        return _assemble(self.members, iter(encoded_leaves))

    def read(self, all_data: tuple[Data, ...]) -> tuple[Value, ...]:
        """The leaves of a received frame. InvalidValueError names a member that does not fit."""
        if self.unresolved and len(all_data) != len(self.members):
            places = self.places(len(all_data))
            pairs = zip(places, all_data, strict=True)
            all_data = tuple(data for member, data in pairs if member)
        return tuple(_read(self.ref, self.members, all_data))

    def places(self, count: int) -> Sequence[Member | None]:
        """What each of a frame's `count` members is, or None if it is unresolved.

        Raises InvalidValueError.
        """
        if count == len(self.members):
            return self.members
        places: list[Member | None] = [*self.members]
        for position, _ in self.unresolved:
            places.insert(position, None)
        if count != len(places):
            raise InvalidValueError(f"{self.ref}: expected {len(places)} members, got {count}")
        return places


def _leaves(members: tuple[Member, ...]) -> Iterator[Leaf]:
    for member in members:
        if isinstance(member, Leaf):
            yield member
        else:
            yield from _leaves(member.members)


def _max_length(members: tuple[Member, ...]) -> int:
    return sum(
        ber.element_size(m.type.max_length if isinstance(m, Leaf) else _max_length(m.members))
        for m in members
    )


def _assemble(members: tuple[Member, ...], leaves: Iterator[bytes]) -> bytes:
    return b"".join(
        next(leaves)
        if isinstance(member, Leaf)
        else ber.element(tag_of(member.kind), _assemble(member.members, leaves))
        for member in members
    )


def _read(ref: str, members: tuple[Member, ...], received: tuple[Data, ...]) -> Iterator[Value]:
    if len(members) != len(received):
        raise InvalidValueError(f"{ref}: expected {len(members)} members, got {len(received)}")
    for member, data in zip(members, received, strict=True):
        if isinstance(member, Leaf):
            try:
                yield member.type.from_data(data)
            except InvalidValueError as error:
                raise InvalidValueError(f"{member.ref}: {error}") from None
        elif data.kind is member.kind:
            yield from _read(member.ref, member.members, data.value)
        else:
            raise InvalidValueError(f"{member.ref}: expected {member.kind}, got {data.kind}")

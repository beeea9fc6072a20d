"""What a GSE control block fixes: names, addresses and the retransmission curve."""

import math
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property
from typing import NamedTuple, Self, TypeVar

from goose.clock import MILLISECOND
from goose.dataset import DataSet
from goose.errors import InvalidValueError
from goose.pdu import MAX_COUNTER

T = TypeVar("T")


class Check(StrEnum):
    """A field in which a frame must agree with its block. Each is named by its scenario key."""

    CONF_REV = "conf_rev"
    MAC = "mac"
    APPID = "appid"
    DAT_SET = "dat_set"
    GO_ID = "go_id"


@dataclass(frozen=True)
class Curve:
    """The gaps, in nanoseconds, after each frame of a state. The last is the heartbeat."""

    gaps: tuple[int, ...]
    tal_factor: float = 2

    def __post_init__(self) -> None:
        if not self.gaps or min(self.gaps) <= 0:
            raise InvalidValueError("a gap of no time would retransmit for ever in one instant")
        if not 0 < max(self.gaps) * self.tal_factor / MILLISECOND <= MAX_COUNTER:
            raise InvalidValueError("timeAllowedtoLive must be from 1 ms to 2**32 - 1 ms")

    @classmethod
    def doubling(cls, min_time: int, max_time: int, tal_factor: float = 2) -> Self:
        gaps = [min(min_time, max_time)]
        while 0 < gaps[-1] < max_time:
            gaps.append(min(2 * gaps[-1], max_time))
        return cls(tuple(gaps), tal_factor)

    def gap(self, index: int) -> int:
        """The time from frame `index` of a state, counted from 0, to the next."""
        return self.gaps[min(index, len(self.gaps) - 1)]

    def time_allowed_to_live(self, index: int) -> int:
        """In whole milliseconds, rounded up."""
        return math.ceil(round(self.tal_factor * self.gap(index) / MILLISECOND, 7)) or 1


class Address(NamedTuple):
    """How a block is sent on one subnetwork. A MAC address or APPID that is not given is None."""

    destination: bytes | None
    appid: int | None
    vlan: int | None
    priority: int
    curve: Curve


@dataclass(frozen=True, kw_only=True)
class ControlBlock:
    """`assumed` fields were made up so that it can be sent. A real device's may well differ."""

    gocb_ref: str
    dataset: DataSet
    go_id: str | None
    appid: int
    destination: bytes
    source: bytes
    vlan: int | None = 0  # None sends no tag
    priority: int = 4
    conf_rev: int = 1
    curve: Curve = Curve.doubling(2 * MILLISECOND, 1024 * MILLISECOND)  # noqa: RUF009
    first_sq_num: int = 0
    simulation: bool = False
    nds_com: bool = False
    fixed_offs: bool = False  # frames have the fixed-length encoding
    assumed: frozenset[Check] = frozenset()
    other_addresses: tuple[Address, ...] = ()  # as right as its own, but we do not send to them

    def given(self, check: Check, value: T) -> T | None:
        return None if check in self.assumed else value

    @property
    def dat_set(self) -> str:
        return self.dataset.ref

    @cached_property
    def addresses(self) -> tuple[Address, ...]:
        """Its own comes first."""
        mac, appid = self.given(Check.MAC, self.destination), self.given(Check.APPID, self.appid)
        return Address(mac, appid, self.vlan, self.priority, self.curve), *self.other_addresses

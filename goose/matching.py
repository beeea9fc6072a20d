"""Whether a frame is the one that a control block describes. Clients and inspections both ask."""

from collections.abc import Collection, Sequence
from typing import NamedTuple, Protocol

from goose.control_block import Address, Check, ControlBlock
from goose.frame import format_mac

_NAMES = {
    Check.CONF_REV: "confRev",
    Check.MAC: "MAC",
    Check.APPID: "APPID",
    Check.DAT_SET: "datSet",
    Check.GO_ID: "goID",
}
_LONGEST_SHOWN = 140


class Header(Protocol):
    """What a frame says of itself. None stands for a field that is absent, or was not captured."""

    @property
    def appid(self) -> int | None: ...
    @property
    def dat_set(self) -> str | None: ...
    @property
    def go_id(self) -> str | None: ...
    @property
    def conf_rev(self) -> int | None: ...


class Mismatch(NamedTuple):
    check: Check
    seen: str
    wanted: str

    @property
    def field(self) -> str:
        """As the standard spells it."""
        return _NAMES[self.check]


def mismatches(
    block: ControlBlock, header: Header, destination: bytes | None, ignored: Collection[Check] = ()
) -> list[Mismatch]:
    """The fields that differ from what the configuration gives. Tags are not among them."""
    address = nearest_addresses(block, destination, header.appid, ignored)[0]
    return [
        Mismatch(check, _shown(check, seen), _shown(check, wanted))
        for check, seen, wanted in (
            (Check.CONF_REV, header.conf_rev, block.given(Check.CONF_REV, block.conf_rev)),
            (Check.MAC, destination, address.destination),
            (Check.APPID, header.appid, address.appid),
            (Check.DAT_SET, header.dat_set, block.given(Check.DAT_SET, block.dataset.ref)),
            (Check.GO_ID, header.go_id, block.given(Check.GO_ID, block.go_id)),
        )
        if _differ(seen, wanted) and check not in ignored
    ]


def nearest_addresses(
    block: ControlBlock,
    destination: bytes | None,
    appid: int | None,
    ignored: Collection[Check] = (),
) -> Sequence[Address]:
    """Those that a frame is held to. It may not take its MAC and its APPID from two."""
    if not block.other_addresses:
        return block.addresses

    def distance(address: Address) -> int:
        return (Check.MAC not in ignored and _differ(destination, address.destination)) + (
            Check.APPID not in ignored and _differ(appid, address.appid)
        )

    least = min(map(distance, block.addresses))
    return [address for address in block.addresses if distance(address) == least]


def _differ(seen: object, wanted: object) -> bool:
    return seen != wanted and seen is not None and wanted is not None


def _shown(check: Check, value: object) -> str:
    if isinstance(value, bytes):
        return format_mac(value)
    return f"{value:04X}" if check is Check.APPID else str(value)[:_LONGEST_SHOWN] or "empty"

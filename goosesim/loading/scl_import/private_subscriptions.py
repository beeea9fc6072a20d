"""Subscriptions that a vendor keeps in Private elements, with their own copy of the block."""

import re
from collections.abc import Callable, Iterator

from goose.scl import model
from goosesim.loading.scl_import.blocks import Block, Blocks


def wanted_name(wanted: model.PrivateSubscription) -> str:
    spelled = f"{wanted.ied}{wanted.ld_inst}/LLN0$GO${wanted.block}"
    return wanted.fields.get("gocbref") or (
        spelled if wanted.block else wanted.fields.get("datsetref", "")
    )


def find_block(wanted: model.PrivateSubscription, blocks: Blocks) -> Block | None:
    named = blocks.by_key.get((wanted.ied, wanted.ld_inst, wanted.block))
    return named or blocks.streams.get(wanted.fields.get("gocbref", ""))


def stale_fields(wanted: model.PrivateSubscription, block: Block) -> list[str]:
    """Words for each field in which the copy differs from what the file gives for the block."""
    return [
        f"{name} {wanted.fields[name.lower()][:140]} (it is {right[0]})"
        for name, right, fits in _comparisons(block)
        if (text := wanted.fields.get(name.lower()))
        and right
        and not any(fits(text, r) for r in right)
    ]


def _comparisons(block: Block) -> Iterator[tuple[str, list[str], Callable[[str, str], bool]]]:
    keys, control = block.keys, block.source
    addresses = [keys, *keys.get("other_addresses", ())]
    yield "confRev", [str(keys["conf_rev"])] if "conf_rev" in keys else [], _same_number
    yield "datSet", [control.dataset], str.__eq__
    yield (
        "datSetRef",
        [keys.get("dat_set", f"{block.device.name}/LLN0${keys['dataset']}")],
        str.__eq__,
    )
    yield "goCbRef", [block.ref], str.__eq__
    yield "goId", [control.go_id] if control.go_id else [], str.__eq__
    yield "mAddr", [address["mac"] for address in addresses if "mac" in address], _same_number
    yield "APPID", [address["appid"] for address in addresses if "appid" in address], _same_appid


def _same_number(one: str, other: str) -> bool:
    return len({re.sub(r"[-:.\s]", "", text).upper().lstrip("0X") for text in (one, other)}) == 1


def _same_appid(text: str, hexadecimal: str) -> bool:
    """Four digits are hexadecimal, as in SCL. Of any other number, either reading will do."""
    return _same_number(text, hexadecimal) or (len(text) != 4 and text == str(int(hexadecimal, 16)))

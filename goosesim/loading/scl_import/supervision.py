"""The file's own LGOS nodes, which then show the subscriptions that they name."""

import re
from collections.abc import Iterable

from goose.errors import GooseError
from goosesim.loading.scl_import.blocks import Block
from goosesim.loading.scl_import.data import typed
from goosesim.loading.scl_import.devices import IedEntry, NodeEntry
from goosesim.model.subscriptions import LGOS_TYPES, can_show


def assign_supervision(ieds: Iterable[IedEntry], streams: Iterable[Block]) -> None:
    blocks = {block.ref: block for block in streams}
    by_name = {(block.device.wire_name, block.source.name): ref for ref, block in blocks.items()}
    for ied in ieds:
        supervised: set[str] = set()
        for device in ied.devices.values():
            for name in [n for n, source in device.sources.items() if source.ln_class == "LGOS"]:
                node = device.node(name)
                target = node.source.values.get("GoCBRef.setSrcRef")
                named = target and re.fullmatch(
                    r"(.+)/[^.$]+(?:[.$]GO)?[.$](.+)", target.text.strip()
                )
                if not target or not named:
                    continue
                stream = by_name.get((named[1], named[2]), named[0])
                if stream not in ied.subscribes:
                    fault = f"{ied.name} does not take it"
                elif stream in supervised:
                    fault = "another node does so already"
                elif not _has_usual_types(ied, node):
                    fault = "its attributes are not of the usual types"
                else:
                    node.supervises = stream
                    supervised.add(stream)
                    _check_revision(ied, f"{device.name}/{node.name}", node, blocks[stream])
                    continue
                message = f"{device.name}/{node.name} is to supervise {stream}, but {fault}"
                ied.notes.warn("idle_supervision", message, target.line)


def _check_revision(ied: IedEntry, name: str, node: NodeEntry, block: Block) -> None:
    given, right = node.source.values.get("ConfRevNum.stVal"), block.keys.get("conf_rev")
    expected = given.text.strip().lstrip("+0") if given else ""
    if given and expected and right is not None and expected != str(right):
        message = f"{name} expects confRev {expected[:40]} of {block.ref}, which has {right}"
        ied.notes.warn("stale_subscription", message, given.line)


def _has_usual_types(ied: IedEntry, node: NodeEntry) -> bool:
    resolver = ied.resolver(node.source)
    for path in LGOS_TYPES:
        try:
            basic = typed(ied, resolver.find(path)).type
        except GooseError:
            continue
        if not can_show(path, basic):
            return False
    return True

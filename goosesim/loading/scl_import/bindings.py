"""Subscriptions, from ExtRef and IEDName elements."""

import re
from collections.abc import Mapping

from goose.errors import GooseError
from goose.scl import model
from goose.scl.errors import TypeLimitError, UnresolvedError
from goosesim.loading.scl_import.blocks import Block, Blocks
from goosesim.loading.scl_import.data import typed
from goosesim.loading.scl_import.devices import IedEntry
from goosesim.loading.scl_import.members import find_node

_INDEX = re.compile(r"[(\[][0-9]+[)\]]")
# Names that have one type in every common data class.
_FIXED_TYPES = {"q": "Quality", "t": "Timestamp", "general": "BOOLEAN", "f": "FLOAT32"}

_Signal = tuple[IedEntry, str, str, str]  # ldInst, node, and a path with no indices


class Binder:
    """Fills in each IED's `subscribes`."""

    def __init__(self, ieds: Mapping[str, IedEntry], blocks: Blocks) -> None:
        self._ieds, self._blocks = ieds, blocks
        self._carriers: dict[_Signal, dict[Block, None]] = {}
        self._types: dict[_Signal, str] = {}
        self._by_name: dict[tuple[str, str], list[Block]] = {}
        self._other_controls = {
            (name, control)
            for name, ied in ieds.items()
            for node in ied.all_nodes()
            for control in node.other_controls
        }
        for (ied, _, name), block in blocks.by_key.items():
            self._by_name.setdefault((ied, name), []).append(block)
        for block in blocks.streams.values():
            self._index(block)

    def bind(self) -> None:
        for block in self._blocks.streams.values():
            for name, line, _ in block.source.subscribers:
                if name in self._ieds:
                    self._ieds[name].subscribes.setdefault(block.ref, line)
                elif name:
                    message = f"{block.ref} is meant for {name}, which is not in the file"
                    notes = block.ied.notes
                    notes.warn("unknown_ied", message + notes.hint(name, self._ieds), line)
        for ied in self._ieds.values():
            inputs = [(node, ref) for node in ied.all_nodes() for ref in node.inputs]
            # Those that name their block go first: the others then prefer streams already taken.
            for node, ref in sorted(inputs, key=lambda pair: not pair[1].src_block):
                if ref.ied:
                    self._bind(ied, node, ref)
            unbound = [
                ref
                for _, ref in inputs
                if not ref.ied and "GOOSE" in (ref.service or ref.expected_service).upper()
            ]
            if unbound:
                message = f"{ied.name} has GOOSE inputs that are bound to nothing: {len(unbound)}"
                ied.notes.inform("unbound_input", message, unbound[0].line)

    def _index(self, block: Block) -> None:
        for member in block.members:
            owner = block.ied, member.device.source.inst, member.node.source.name
            for position, basic, _ in member.leaves:
                path = _INDEX.sub("", position.path)
                self._types[*owner, path] = basic.name
                while block not in (carriers := self._carriers.setdefault((*owner, path), {})):
                    carriers[block] = None
                    path = path.rpartition(".")[0]

    def _bind(self, ied: IedEntry, node: model.LogicalNode, ref: model.ExtRef) -> None:
        notes, service = ied.notes, ref.service.upper()
        publisher = ied if ref.ied == "@" else self._ieds.get(ref.ied)
        wants = f"{ied.name} wants {str(ref.data) or 'data'} of {ref.ied}"
        expected = ref.expected_service.upper()
        if service and expected and (service == "GOOSE") != (expected == "GOOSE"):
            message = f"{wants} by {ref.service}, but its input takes {ref.expected_service}"
            notes.warn("mistyped_subscription", message, ref.line)
        if publisher is None or not publisher.devices:
            if service in ("", "GOOSE"):
                hint = "" if publisher else notes.hint(ref.ied, self._ieds)
                message = f"{ied.name} listens to {ref.ied}, which the file does not describe"
                notes.warn("unknown_ied", message + hint, ref.line)
            return
        named = self._named_block(publisher, ref)
        by_other_block = (publisher.source.name, ref.src_block) in self._other_controls
        if service not in ("", "GOOSE") or (not service and not named and by_other_block):
            if named and not by_other_block and service != "POLL":
                message = f"{wants} by {ref.service}, but {named.ref} is a GOOSE block"
                notes.warn("mistyped_subscription", message, ref.line)
            return
        if publisher is ied and not service and not named:
            return  # a wire within the IED
        ld_inst = ref.data.ld_inst or ref.src_ld_inst
        signal = publisher, ld_inst, ref.data.node, _INDEX.sub("", ref.data.path)
        if block := self._choose(ied, ref, named, signal, wants):
            ied.subscribes.setdefault(block.ref, ref.line)
            self._check_type(ied, node, ref, signal, f"{wants} from {block.ref}")

    def _named_block(self, publisher: IedEntry, ref: model.ExtRef) -> Block | None:
        name = publisher.source.name
        exact = self._blocks.by_key.get((name, ref.src_ld_inst or ref.data.ld_inst, ref.src_block))
        alike = self._by_name.get((name, ref.src_block), [])
        return exact or (alike[0] if len(alike) == 1 and not ref.src_ld_inst else None)

    def _choose(
        self, ied: IedEntry, ref: model.ExtRef, named: Block | None, signal: _Signal, wants: str
    ) -> Block | None:
        notes, carriers = ied.notes, self._carriers.get(signal, {})
        if named and not named.published:
            message = f"{ied.name} listens to {named.ref}, which is left out"
            notes.warn("dangling_subscription", message, ref.line)
            return None
        if named:
            # An LGOS node's input asks for the block itself: it has no doName, or the block's.
            if ref.data.path not in ("", ref.src_block) and named not in carriers:
                message = f"{wants} from {named.ref}, which does not carry it"
                notes.error("dangling_subscription", message + self._why(signal), ref.line)
            return named
        if not carriers:
            block = f", and there is no block {ref.src_block!r}" if ref.src_block else ""
            message = f"{wants}, but no stream carries it{block}{self._why(signal)}"
            # With no service type, it may well come by a report or by polling.
            (notes.error if ref.service else notes.warn)("dangling_subscription", message, ref.line)
            return None
        chosen = next((b for b in carriers if b.ref in ied.subscribes), next(iter(carriers)))
        if ref.src_block:
            message = (
                f"{ied.name} names the block {ref.src_block!r} of {ref.ied}, which is not there"
            )
            notes.warn(
                "unknown_block", f"{message}. It is bound by member to {chosen.ref}", ref.line
            )
        elif len(carriers) > 1 and chosen.ref not in ied.subscribes:
            message = f"{wants}, which {len(carriers)} streams carry. It is bound to {chosen.ref}"
            notes.inform("ambiguous_subscription", message, ref.line)
        return chosen

    def _why(self, signal: _Signal) -> str:
        """Words to end a message with, if the data does not even exist."""
        publisher, ld_inst, name, path = signal
        try:
            _, node = find_node(publisher, ld_inst, name)
            publisher.resolver(node.source).find(path, "0")
        except UnresolvedError as error:
            return f": {error}{publisher.notes.hint(error.name, error.known)}" if name else ""
        except TypeLimitError:
            pass
        return ""

    def _check_type(
        self, ied: IedEntry, node: model.LogicalNode, ref: model.ExtRef, signal: _Signal, wants: str
    ) -> None:
        sent = self._types.get(signal)
        expected = sent and _expected_type(ied, node, ref)
        if expected and expected != sent:
            message = f"{wants}, which is {sent}, but its input takes {expected}"
            ied.notes.warn("mistyped_subscription", message, ref.line)


def _expected_type(ied: IedEntry, node: model.LogicalNode, ref: model.ExtRef) -> str | None:
    """From pDO and pDA, or from an intAddr that names an attribute of the input's own node."""
    paths = [f"{ref.expected_do}.{ref.expected_da}"] if ref.expected_da else []
    if "." in ref.int_addr:
        paths.append(ref.int_addr.rpartition("/")[2].removeprefix(f"{node.name}."))
    for path in paths:
        try:
            return typed(ied, ied.resolver(node).find(path)).type.name
        except GooseError:
            continue
    return _FIXED_TYPES.get(ref.expected_da.rpartition(".")[2])

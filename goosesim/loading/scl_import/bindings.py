"""Subscriptions, from ExtRef and IEDName elements."""

import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from goose.errors import GooseError
from goose.scl import model
from goose.scl.errors import TypeLimitError, UnresolvedError
from goosesim.loading.scl_import.blocks import Block, Blocks
from goosesim.loading.scl_import.data import typed
from goosesim.loading.scl_import.devices import IedEntry, usable_name
from goosesim.loading.scl_import.members import find_node
from goosesim.loading.scl_import.private_subscriptions import find_block, stale_fields, wanted_name
from goosesim.model.scl_record import UNDESCRIBED, Input

_INDEX = re.compile(r"[(\[][0-9]+[)\]]")
# Names that have one type in every common data class.
_FIXED_TYPES = {"q": "Quality", "t": "Timestamp", "general": "BOOLEAN", "f": "FLOAT32"}

_Signal = tuple[IedEntry, str, str, str]  # ldInst, node, and a path with no indices


class _Binding(NamedTuple):
    """As in `Input`."""

    stream: str = ""
    fault: str = ""
    guessed: bool = False


class Binder:
    """Fills in each IED's `subscribes`, and lists the `inputs` that GOOSE feeds, or should."""

    def __init__(self, ieds: Mapping[str, IedEntry], blocks: Blocks) -> None:
        self.inputs: list[Input] = []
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
            for wanted in ied.source.subscriptions:
                self._bind_private(ied, wanted)
            inputs = [(name, node, ref) for name, node in _named_nodes(ied) for ref in node.inputs]
            # Those that name their block go first: the others then prefer streams already taken.
            for name, node, ref in sorted(inputs, key=lambda found: not found[2].src_block):
                if binding := self._bind(ied, node, ref) if ref.ied else _Binding():
                    source = self._source(ied, ref)
                    place = ied.notes.place(ref.line)
                    self.inputs.append(
                        Input(
                            ied.name, name, ref.int_addr, source, *binding, ref.description, place
                        )
                    )
            unbound = [
                ref
                for _, _, ref in inputs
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

    def _source(self, ied: IedEntry, ref: model.ExtRef) -> str:
        """What an ExtRef names, as a reference. Empty if it is bound to nothing."""
        if not ref.ied:
            return ""
        publisher = ied if ref.ied == "@" else self._ieds.get(ref.ied)
        inst = ref.data.ld_inst or ref.src_ld_inst
        device = publisher.devices.get(inst) if publisher else None
        name = device.name if device else ref.ied + inst
        if ref.src_block and ref.data.path in ("", ref.src_block):
            return f"{name}/LLN0$GO${ref.src_block}"
        path = ref.data.path.replace("[", "(").replace("]", ")")
        return f"{name}/{usable_name(ref.data.node)}.{path}".rstrip(".")

    def _bind_private(self, ied: IedEntry, wanted: model.PrivateSubscription) -> None:
        notes, name, line = ied.notes, wanted_name(wanted), wanted.line
        block, publisher = find_block(wanted, self._blocks), self._ieds.get(wanted.ied)
        listens, binding = f"{ied.name} listens to {name}", _Binding()
        if block and block.published:
            ied.subscribes.setdefault(block.ref, line)
            name, binding = block.ref, _Binding(block.ref)
            if stale := ", ".join(stale_fields(wanted, block)):
                binding = _Binding(block.ref, f"it expects {stale}")
                message = f"{ied.name} takes {name}, but expects {stale}"
                ending = "The device will refuse the frames, which a run of this file does not"
                notes.error("stale_subscription", f"{message}. {ending}", line)
        elif block:
            binding = _Binding(fault="the block is left out")
            notes.warn("dangling_subscription", f"{listens}, which is left out", line)
        elif publisher and publisher.devices:
            binding = _Binding(fault="there is no such block")
            hint = notes.hint(name, self._blocks.streams)
            notes.error("dangling_subscription", f"{listens}, which is not there{hint}", line)
        else:
            binding = _Binding(fault=UNDESCRIBED)
            notes.warn("unknown_ied", f"{listens}, whose IED the file does not describe", line)
        place = notes.place(line)
        self.inputs.append(Input(ied.name, "", "GooseSubscription", name, *binding, "", place))

    def _bind(self, ied: IedEntry, node: model.LogicalNode, ref: model.ExtRef) -> _Binding | None:
        """None if it is fed in some other way than by GOOSE."""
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
                return _Binding(fault=UNDESCRIBED)
            return None
        named = self._named_block(publisher, ref)
        by_other_block = (publisher.source.name, ref.src_block) in self._other_controls
        if service not in ("", "GOOSE") or (not service and not named and by_other_block):
            if named and not by_other_block and service != "POLL":
                message = f"{wants} by {ref.service}, but {named.ref} is a GOOSE block"
                notes.warn("mistyped_subscription", message, ref.line)
            return None
        if publisher is ied and not service and not named:
            return None  # a wire within the IED
        ld_inst = ref.data.ld_inst or ref.src_ld_inst
        signal = publisher, ld_inst, ref.data.node, _INDEX.sub("", ref.data.path)
        binding = self._choose(ied, ref, named, signal, wants)
        if binding.stream:
            ied.subscribes.setdefault(binding.stream, ref.line)
            self._check_type(ied, node, ref, signal, f"{wants} from {binding.stream}")
        return binding

    def _named_block(self, publisher: IedEntry, ref: model.ExtRef) -> Block | None:
        name = publisher.source.name
        exact = self._blocks.by_key.get((name, ref.src_ld_inst or ref.data.ld_inst, ref.src_block))
        alike = self._by_name.get((name, ref.src_block), [])
        return exact or (alike[0] if len(alike) == 1 and not ref.src_ld_inst else None)

    def _choose(
        self, ied: IedEntry, ref: model.ExtRef, named: Block | None, signal: _Signal, wants: str
    ) -> _Binding:
        notes, carriers = ied.notes, self._carriers.get(signal, {})
        if named and not named.published:
            message = f"{ied.name} listens to {named.ref}, which is left out"
            notes.warn("dangling_subscription", message, ref.line)
            return _Binding(fault=f"{named.ref} is left out")
        if named:
            # An LGOS node's input asks for the block itself: it has no doName, or the block's.
            if ref.data.path not in ("", ref.src_block) and named not in carriers:
                message = f"{wants} from {named.ref}, which does not carry it"
                notes.error("dangling_subscription", message + self._why(signal), ref.line)
                return _Binding(named.ref, f"{named.ref} does not carry it")
            return _Binding(named.ref)
        if not carriers:
            block = f", and there is no block {ref.src_block!r}" if ref.src_block else ""
            message = f"{wants}, but no stream carries it{block}{self._why(signal)}"
            # With no service type, it may well come by a report or by polling.
            (notes.error if ref.service else notes.warn)("dangling_subscription", message, ref.line)
            return _Binding(fault="no stream carries it")
        chosen = next((b for b in carriers if b.ref in ied.subscribes), next(iter(carriers)))
        if ref.src_block:
            message = (
                f"{ied.name} names the block {ref.src_block!r} of {ref.ied}, which is not there"
            )
            notes.warn(
                "unknown_block", f"{message}. It is bound by member to {chosen.ref}", ref.line
            )
            return _Binding(chosen.ref, f"there is no block {ref.src_block!r}", len(carriers) > 1)
        if len(carriers) > 1 and chosen.ref not in ied.subscribes:
            message = f"{wants}, which {len(carriers)} streams carry. It is bound to {chosen.ref}"
            notes.inform("ambiguous_subscription", message, ref.line)
        return _Binding(chosen.ref, guessed=len(carriers) > 1)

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


def _named_nodes(ied: IedEntry) -> Iterator[tuple[str, model.LogicalNode]]:
    """Those that have inputs, with their references."""
    owners = [(ied.devices[device.inst].name, device.nodes) for device in ied.source.devices]
    for owner, nodes in (*owners, (ied.name, ied.source.client_nodes)):
        yield from ((f"{owner}/{usable_name(node.name)}", node) for node in nodes if node.inputs)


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

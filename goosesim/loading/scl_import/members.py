"""A data set's FCDA elements as members."""

from typing import NamedTuple

from goose.dataset import Leaf, Member
from goose.scl import model
from goose.scl.errors import TypeLimitError, UnresolvedError
from goose.scl.resolving import Resolver
from goosesim.loading.scl_import.data import CONSTRAINT, typed
from goosesim.loading.scl_import.devices import DeviceEntry, IedEntry, NodeEntry, Selection, Typed
from goosesim.model.streams import nest

# Far more than a frame holds, so that the size of a merely oversized data set can still be told.
MAX_LEAVES = 20_000


class Resolved(NamedTuple):
    device: DeviceEntry
    node: NodeEntry
    resolver: Resolver
    path: str
    fc: str
    leaves: list[Typed]
    line: int

    def text(self, within: DeviceEntry) -> str:
        """As a scenario writes it."""
        owner = "" if self.device is within else f"{self.device.name}/"
        name = f"{owner}{self.node.name}.{self.path}".rstrip(".")
        return f"{name} [{self.fc}]" if self.fc else name

    def layout(self) -> Member:
        leaves = [Leaf(f".{leaf.position.path}", leaf.type) for leaf in self.leaves]
        return nest(f".{self.path}".rstrip("."), leaves)


def resolve_members(
    ied: IedEntry, device: DeviceEntry, dataset: model.DataSet, stream: str
) -> tuple[list[Resolved], dict[int, model.Fcda]]:
    """Those that lead somewhere, and the others by their positions. Raises TypeLimitError."""
    members, unresolved, leaves = [], {}, 0
    for position, fcda in enumerate(dataset.members):
        try:
            members.append(_resolve(ied, device, fcda, stream))
        except UnresolvedError as error:
            unresolved[position] = fcda
            message = f"{stream}: the member {fcda.data} is left out, as {error}"
            hint = ied.notes.hint(error.name, error.known)
            ied.notes.error("dangling_member", message + hint, fcda.line)
        except TypeLimitError as error:
            raise TypeLimitError(f"the member {fcda.data} is refused, as {error}") from None
        else:
            leaves += len(members[-1].leaves)
            if leaves > MAX_LEAVES:
                raise TypeLimitError(f"its data set is past the limit of {MAX_LEAVES:,} attributes")
    return members, unresolved


def find_node(ied: IedEntry, ld_inst: str, name: str) -> tuple[DeviceEntry, NodeEntry]:
    """Raises UnresolvedError."""
    device = ied.devices.get(ld_inst)
    if device is None:
        cause = f"{ied.name} has no logical device {ld_inst!r}"
        raise UnresolvedError(cause, ld_inst, ied.devices)
    if name not in device.sources:
        raise UnresolvedError(f"{device.name} has no node {name!r}", name, device.sources)
    return device, device.node(name)


def _resolve(ied: IedEntry, home: DeviceEntry, fcda: model.Fcda, stream: str) -> Resolved:
    device, node = find_node(ied, fcda.data.ld_inst or home.source.inst, fcda.data.node)
    resolver = ied.resolver(node.source)
    key = node.source.type, fcda.data.path, fcda.ix, fcda.fc
    selection = ied.selections.get(key) or _select(ied, resolver, fcda)
    if not resolver.used_instance:
        ied.selections[key] = selection
    path, fc, leaves, doubt = selection
    if doubt:
        ied.notes.warn("wrong_constraint", f"{stream}: the member {fcda.data} {doubt}", fcda.line)
    return Resolved(device, node, resolver, path, fc, leaves, fcda.line)


def _select(ied: IedEntry, resolver: Resolver, fcda: model.Fcda) -> Selection:
    start, fc, doubt = resolver.find(fcda.data.path, fcda.ix), fcda.fc.upper(), ""
    if start.part.b_type:  # an attribute has one constraint, so its name says all
        if fc and start.fc and fc != start.fc and {fc, start.fc} != {"SE", "SG"}:
            doubt = f"has fc {fc}, but its type has {start.fc}. It is sent all the same"
        fc = ""
    elif not fc:
        doubt = "has no fc, so all its attributes are sent"
    elif not CONSTRAINT.fullmatch(fc):
        raise UnresolvedError(f"{fc!r} is not a functional constraint")
    leaves = [typed(ied, leaf) for leaf in resolver.leaves(start, fc)]
    if not leaves:
        raise UnresolvedError("it has no attribute" + (f" with fc {fc}" if fc else ""))
    return Selection(start.path, fc, leaves, doubt)

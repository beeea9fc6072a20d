"""What the stages of wiring share: the parts made so far, and how to point at a line."""

from collections.abc import Container, Iterable
from dataclasses import dataclass, field

from goose.basic_types import BasicType
from goose.errors import InvalidValueError
from goose.values import Value
from goosesim.errors import InputError, Place, suggest
from goosesim.format.keys.ieds import IedSpec, LDeviceSpec
from goosesim.format.yaml_tree.tree import Map, Path, locate
from goosesim.model.memory import MemoryEstimate
from goosesim.model.model import Attribute, Stream

PLANT = "plant"
UNKNOWN_SOURCE = "unknown_source"  # the kind of fault of an input that names nothing


@dataclass(frozen=True)
class Device:
    """A logical device, and where it stands in the document."""

    name: str
    ied: IedSpec
    spec: LDeviceSpec
    path: Path


@dataclass
class Draft:
    document: Map
    attributes: dict[str, Attribute] = field(default_factory=dict)
    by_node: dict[str, list[Attribute]] = field(default_factory=dict)
    streams: dict[str, Stream] = field(default_factory=dict)
    ied_of: dict[str, str] = field(default_factory=dict)  # by logical device
    # If it is a list, faults in the GOOSE engineering go into it with their kinds, unraised.
    faults: list[tuple[str, InputError]] | None = None
    memory: MemoryEstimate = field(default_factory=MemoryEstimate)

    def count(self, what: str, count: int) -> None:
        self.memory.add(what, count, self.document.place)

    def fault(self, kind: str, error: InputError) -> None:
        """If this returns, wiring goes on past the faulty part."""
        if self.faults is None:
            raise error
        self.faults.append((kind, error))

    def place(self, path: Path) -> Place:
        return locate(self.document, path)

    def error(self, path: Path, cause: str) -> InputError:
        return InputError(cause, self.place(path))

    def unknown(self, path: Path, what: str, name: str, known: Iterable[str]) -> InputError:
        return self.error(path, f"unknown {what} {name!r}{suggest(name, known)}")

    def require_new(self, path: Path, what: str, name: str, taken: Container[str]) -> None:
        if name in taken:
            raise self.error(path, f"the {what} {name!r} is defined twice")

    def add(self, node: str, attribute: Attribute) -> None:
        self.attributes[attribute.ref] = attribute
        self.by_node[node].append(attribute)

    def attribute(self, path: Path, ref: str) -> Attribute:
        if ref in self.attributes:
            return self.attributes[ref]
        if parts := self.parts(ref):
            raise self.error(path, f"{ref} is not one attribute: name a part, such as {parts[0]}")
        raise self.unknown(path, "reference", ref, self.attributes)

    def source(self, path: Path, ref: str) -> Attribute | None:
        """As `attribute`, for an input. That there is none is a fault."""
        try:
            return self.attribute(path, ref)
        except InputError as error:
            self.fault(UNKNOWN_SOURCE, error)
            return None

    def parts(self, ref: str) -> list[str]:
        """The attributes inside a node, a structure or an array."""
        inside = self.by_node.get(ref.partition(".")[0], ())
        return [part.ref for part in inside if part.ref.startswith((f"{ref}.", f"{ref}("))]

    def stream(self, path: Path, ref: str) -> Stream:
        if ref not in self.streams:
            raise self.unknown(path, "stream", ref, self.streams)
        return self.streams[ref]

    def coerce(self, path: Path, ref: str, basic: BasicType, value: object) -> Value:
        try:
            return basic.coerce(value)
        except InvalidValueError as error:
            raise self.error(path, f"{ref}: {error}") from None


def absolute(ref: str, device: str) -> str:
    """A reference with no slash is in the same logical device."""
    return ref if "/" in ref else f"{device}/{ref}"

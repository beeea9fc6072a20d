"""What an IED that may do anything can make an input hold."""

from collections.abc import Sequence

from goose.basic_types import BasicType, BooleanType, CodedType, EnumType
from goose.values import Value
from goosesim.model.guarded import Guarded
from goosesim.model.model import Connection, Node, System


def domain(basic: BasicType) -> Sequence[Value]:
    """The named values of a type that has few. Empty for any other."""
    if isinstance(basic, BooleanType):
        return (False, True)
    if isinstance(basic, EnumType):
        return [name for _, name in basic.literals]
    return [basic.coerce(name) for name in basic.names] if isinstance(basic, CodedType) else ()


def input_domain(system: System, connection: Connection) -> Sequence[Value]:
    """Every value that frames can give an input, its default first. Empty if there are too many.

    The wire can carry an Enum's numbers that have no name, and only a StrEnum port keeps them out.
    """
    if isinstance(connection.type, EnumType) and connection.names is None:
        return ()
    source = system.attributes[str(connection.source)].type
    # With no conversion a node gets the sender's own objects: plain text, perhaps, for a StrEnum.
    values = domain(source if source == connection.type else connection.type)
    distinct = {(type(value), value): value for value in (connection.default, *values)}
    return list(distinct.values()) if values else ()


def can_be_open(system: System, node: Node, connection: Connection) -> bool:
    """Whether all that frames can make an input hold can be tried.

    A guard remembers each input in several ways, so open ones would cost more than the real IED.
    """
    return bool(input_domain(system, connection)) and not isinstance(node.machine, Guarded)


def can_be_free(system: System, ied: str) -> bool:
    return all(
        can_be_open(system, node, connection)
        for node in system.nodes
        for connection in node.inputs
        if connection.stream and system.streams[connection.stream].ied == ied != node.ied
    )

"""Opening the interface that a user has named."""

from collections.abc import Iterable

from bus.interface import Interface, InterfaceError, NoSuchInterfaceError, Traffic
from bus.sockets import open_interface
from goosesim.errors import InputError, suggest


def open_wire(name: str, hears: Traffic, groups: Iterable[bytes] = ()) -> Interface:
    """Sends nothing. Raises InputError."""
    try:
        return open_interface(name, groups, hears)
    except NoSuchInterfaceError as error:
        raise InputError(f"{error}{suggest(name, error.known)}") from None
    except InterfaceError as error:
        raise InputError(str(error)) from None

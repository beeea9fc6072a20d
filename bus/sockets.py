"""Opens an interface with the kind of socket that this system has."""

import socket
from collections.abc import Iterable

from bus.interface import Interface

HAS_PACKET_SOCKETS = hasattr(socket, "AF_PACKET")


def open_interface(name: str, groups: Iterable[bytes]) -> Interface:
    """`groups` are the multicast addresses to join. Raises InterfaceError."""
    if HAS_PACKET_SOCKETS:
        from bus.packet_socket import PacketSocket

        return PacketSocket(name, groups)
    from bus.scapy_socket import open_through_scapy

    return open_through_scapy(name)

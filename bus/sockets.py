"""Opens an interface with the kind of socket that this system has."""

import socket
from collections.abc import Iterable

from bus.interface import Interface, Traffic

HAS_PACKET_SOCKETS = hasattr(socket, "AF_PACKET")


def open_interface(name: str, groups: Iterable[bytes], hears: Traffic = Traffic.GOOSE) -> Interface:
    """`groups` are the multicast addresses to join. Raises InterfaceError."""
    if HAS_PACKET_SOCKETS:
        from bus.packet_socket import PacketSocket

        return PacketSocket(name, groups, hears)
    from bus.scapy_socket import open_through_scapy

    return open_through_scapy(name)

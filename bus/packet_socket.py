"""An interface on Linux. scapy's socket would block, join no groups and count no overflows."""

import contextlib
import ctypes
import errno
import fcntl
import select
import socket
import struct
import sys
from collections.abc import Iterable

from bus.interface import InterfaceError, NoSuchInterfaceError, Traffic
from bus.kernel_filter import make_filter
from goose.frame import VLAN_ETHERTYPES

# From linux/if_packet.h, if_arp.h, if.h, sockios.h and asm-generic/socket.h.
_SOL_PACKET = 263
_ADD_MEMBERSHIP, _STATISTICS, _AUXDATA, _IGNORE_OUTGOING = 1, 6, 8, 23
_MULTICAST, _PROMISCUOUS = 0, 1
_SO_ATTACH_FILTER, _SO_SNDBUFFORCE, _SO_RCVBUFFORCE, _SO_TIMESTAMPNS = 26, 32, 33, 35
_VLAN_VALID, _TPID_VALID = 0x10, 0x40
_ALL_PROTOCOLS = 3
_ETHERNET, _LOOPBACK = 1, 772
_GET_FLAGS, _UP, _RUNNING = 0x8913, 0x1, 0x40

_AUXILIARY = struct.Struct("I12xHH")  # status, and the tag that the kernel took off
_TIMESPEC = struct.Struct("ll")
_ANCILLARY_SIZE = socket.CMSG_SPACE(_AUXILIARY.size) + socket.CMSG_SPACE(_TIMESPEC.size)
_LARGEST_FRAME = 16384
_BUFFER_SIZE = 2 << 20
_GONE = (errno.ENETDOWN, errno.ENXIO, errno.ENODEV)
_CAUSES = {
    errno.EMSGSIZE: "longer than the interface's MTU",
    errno.EAGAIN: "the interface's queue was full",
    errno.ENOBUFS: "the interface had no link, or its queue was full",
}


class PacketSocket:
    def __init__(self, name: str, groups: Iterable[bytes], hears: Traffic) -> None:
        self.name = name
        self._overflows: int = 0
        try:
            self._index = socket.if_nametoindex(name)
        except (OSError, ValueError):
            raise NoSuchInterfaceError(name, (n for _, n in socket.if_nameindex())) from None
        try:
            # With no protocol it hears nothing, until it is bound to its one interface.
            self._socket = socket.socket(socket.AF_PACKET, socket.SOCK_RAW, 0)
        except PermissionError:
            raise InterfaceError(
                f"no privilege to send raw frames on {name}, or to hear them: "
                "run as root, or with the capability CAP_NET_RAW"
            ) from None
        try:
            self._configure(groups, hears)
        except (InterfaceError, OSError) as error:
            self.close()
            if isinstance(error, InterfaceError):
                raise
            raise InterfaceError(f"{name} cannot be opened: {error.strerror}") from None

    def send(self, frame: bytes) -> str | None:
        try:
            self._socket.send(frame)
        except OSError as error:
            if error.errno in _GONE:
                raise self._gone() from None
            return _CAUSES.get(error.errno or 0, str(error.strerror))
        return None

    def receive(self) -> tuple[bytes, int | None] | None:
        try:
            frame, ancillary, _, _ = self._socket.recvmsg(_LARGEST_FRAME, _ANCILLARY_SIZE)
        except BlockingIOError:
            return None
        except OSError:
            raise self._gone() from None
        arrived = None
        for level, _, data in ancillary:
            if level == _SOL_PACKET:
                status, control, protocol = _AUXILIARY.unpack(data)
                if status & _VLAN_VALID:
                    protocol = protocol if status & _TPID_VALID else VLAN_ETHERTYPES[0]
                    frame = frame[:12] + (protocol << 16 | control).to_bytes(4) + frame[12:]
            else:
                seconds, nanoseconds = _TIMESPEC.unpack(data)
                arrived = seconds * 10**9 + nanoseconds
        return frame, arrived

    def wait(self, seconds: float) -> None:
        # poll and epoll would round the time up to a millisecond.
        select.select((self._socket,), (), (), seconds)

    def has_link(self) -> bool:
        try:
            return bool(self._flags() & _RUNNING)
        except OSError:
            return False

    def overflows(self) -> int:
        # Reading the kernel's count resets it.
        self._overflows += int.from_bytes(
            self._socket.getsockopt(_SOL_PACKET, _STATISTICS, 8)[4:], sys.byteorder
        )
        return self._overflows

    def close(self) -> None:
        self._socket.close()

    def _configure(self, groups: Iterable[bytes], hears: Traffic) -> None:
        raw, name = self._socket, self.name
        if not self._flags() & _UP:
            raise InterfaceError(f"{name} is down: bring it up with `ip link set {name} up`")
        raw.setblocking(False)
        raw.setsockopt(_SOL_PACKET, _AUXDATA, 1)
        raw.setsockopt(socket.SOL_SOCKET, _SO_TIMESTAMPNS, 1)
        for forced, plain in (
            (_SO_RCVBUFFORCE, socket.SO_RCVBUF),
            (_SO_SNDBUFFORCE, socket.SO_SNDBUF),
        ):
            raw.setsockopt(socket.SOL_SOCKET, plain, _BUFFER_SIZE)
            with contextlib.suppress(PermissionError):  # then the system's limit stands
                raw.setsockopt(socket.SOL_SOCKET, forced, _BUFFER_SIZE)
        self._take_only(hears)
        # A socket that is bound to the GOOSE EtherType is not told the VLAN tags.
        raw.bind((name, _ALL_PROTOCOLS))
        hardware = raw.getsockname()[3]
        if hardware == _LOOPBACK:
            raw.setsockopt(_SOL_PACKET, _IGNORE_OUTGOING, 1)  # each frame comes back in, too
        elif hardware != _ETHERNET:
            raise InterfaceError(f"{name} is not an Ethernet interface, so it cannot carry GOOSE")
        for group in sorted(set(groups)):
            if group[0] & 1:
                self._join(_MULTICAST, group)
        if hears:  # many cards otherwise drop the VLANs that the system is not on
            self._join(_PROMISCUOUS)

    def _join(self, kind: int, address: bytes = b"") -> None:
        request = struct.pack("iHH8s", self._index, kind, len(address), address)
        self._socket.setsockopt(_SOL_PACKET, _ADD_MEMBERSHIP, request)

    def _take_only(self, traffic: Traffic) -> None:
        program = make_filter(traffic, _LARGEST_FRAME)
        code = ctypes.create_string_buffer(program)
        request = struct.pack("HP", len(program) // 8, ctypes.addressof(code))
        self._socket.setsockopt(socket.SOL_SOCKET, _SO_ATTACH_FILTER, request)

    def _flags(self) -> int:
        request = struct.pack(
            "16s24x", socket.if_indextoname(self._index).encode(errors="surrogateescape")
        )
        flags: int = struct.unpack_from("H", fcntl.ioctl(self._socket, _GET_FLAGS, request), 16)[0]
        return flags

    def _gone(self) -> InterfaceError:
        return InterfaceError(f"{self.name} went down")

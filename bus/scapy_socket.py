"""An interface through scapy, which knows BPF on macOS and the BSDs, and Npcap on Windows."""

import ctypes
import errno
import sys
from typing import Any

from bus.interface import InterfaceError, NoSuchInterfaceError

_TRANSIENT = (errno.EAGAIN, errno.ENOBUFS, errno.EMSGSIZE)


def open_through_scapy(name: str) -> "ScapySocket":
    import scapy.arch
    import scapy.layers.l2  # noqa: F401  (these two fill in `conf`)
    from scapy.config import conf
    from scapy.error import Scapy_Exception

    known = list(conf.ifaces.values())
    found = [i for i in known if name in (i.name, i.network_name, i.description)]
    if not name or not found:  # scapy would fall back on a default interface
        raise NoSuchInterfaceError(name, (interface.name for interface in known))
    try:
        socket = conf.L2socket(iface=found[0], promisc=True)
    except (OSError, RuntimeError, Scapy_Exception) as error:
        raise InterfaceError(
            f"{name} cannot be opened: {error}. Raw frames need the privilege of root or "
            "an administrator, and on Windows they need Npcap"
        ) from None
    return (PcapSocket if hasattr(socket, "pcap_fd") else ScapySocket)(name, socket)


class ScapySocket:
    """It is promiscuous, in place of joining groups, and knows nothing of link or overflows."""

    def __init__(self, name: str, socket: Any) -> None:
        self.name = name
        self._socket = socket

    def send(self, frame: bytes) -> str | None:
        try:
            self._socket.send(frame)
        except OSError as error:
            if error.errno not in _TRANSIENT:
                raise self._gone() from None
            return str(error.strerror)
        return None

    def receive(self) -> tuple[bytes, int | None] | None:
        try:
            while self._socket.select([self._socket], 0):
                if received := self._read():
                    return received
                if self._socket.nonblocking_socket:  # such a one always claims to be ready
                    break
        except OSError:
            raise self._gone() from None
        return None

    def wait(self, seconds: float) -> None:
        self._socket.select([self._socket], seconds)

    def has_link(self) -> bool:
        return True

    def overflows(self) -> int:
        return 0

    def close(self) -> None:
        self._socket.close()

    def _read(self) -> tuple[bytes, int | None] | None:
        _, frame, seconds = self._socket.recv_raw()
        return (frame, round(seconds * 1e9) if seconds else None) if frame else None

    def _gone(self) -> InterfaceError:
        return InterfaceError(f"{self.name} went down")


class PcapSocket(ScapySocket):
    """scapy's socket on libpcap or Npcap. It raises nothing, and would block for 100 ms."""

    def __init__(self, name: str, socket: Any) -> None:
        from scapy.libs import winpcapy

        super().__init__(name, socket)
        self._library: Any = winpcapy
        self._handle = socket.pcap_fd.pcap
        socket.pcap_fd.setnonblock(True)
        if sys.platform == "win32":
            ctypes.windll.winmm.timeBeginPeriod(1)  # or every wait ends on a tick of 15.6 ms

    def send(self, frame: bytes) -> str | None:
        if self._socket.send(frame) >= 0:
            return None
        cause = self._library.pcap_geterr(self._handle).decode(errors="replace")
        return str(cause or "the driver refused it")

    def receive(self) -> tuple[bytes, int | None] | None:
        # Not by `select`: on Windows that says "ready" until a read has found nothing.
        return self._read()

    def overflows(self) -> int:
        counts = self._library.pcap_stat()
        failed = self._library.pcap_stats(self._handle, ctypes.byref(counts))
        return 0 if failed else int(counts.ps_drop)

    def close(self) -> None:
        super().close()
        if sys.platform == "win32":
            ctypes.windll.winmm.timeEndPeriod(1)

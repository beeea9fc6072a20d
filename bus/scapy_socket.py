"""An interface through scapy, which knows BPF on macOS and the BSDs, and Npcap on Windows."""

import errno
from typing import Any

from bus.interface import InterfaceError, NoSuchInterfaceError

_TRANSIENT = (errno.EAGAIN, errno.ENOBUFS, errno.EMSGSIZE)


class ScapySocket:
    """It is promiscuous, in place of joining groups, and knows nothing of link or overflows."""

    def __init__(self, name: str) -> None:
        import scapy.arch
        import scapy.layers.l2  # noqa: F401  (these two fill in `conf`)
        from scapy.config import conf
        from scapy.error import Scapy_Exception

        self.name = name
        known = list(conf.ifaces.values())
        found = [i for i in known if name in (i.name, i.network_name, i.description)]
        if not name or not found:  # scapy would fall back on a default interface
            raise NoSuchInterfaceError(name, (interface.name for interface in known))
        try:
            self._socket: Any = conf.L2socket(iface=found[0], promisc=True)
        except (OSError, RuntimeError, Scapy_Exception) as error:
            raise InterfaceError(
                f"{name} cannot be opened: {error}. Raw frames need the privilege of root or "
                "an administrator, and on Windows they need Npcap"
            ) from None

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
                _, frame, seconds = self._socket.recv_raw()
                if frame:
                    return frame, round(seconds * 1e9) if seconds else None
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

    def _gone(self) -> InterfaceError:
        return InterfaceError(f"{self.name} went down")

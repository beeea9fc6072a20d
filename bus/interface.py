"""A real Ethernet interface, as a source and a sink of frames."""

from collections.abc import Iterable
from enum import Flag, auto
from typing import Protocol


class Traffic(Flag):
    """What an interface is opened to hear. Only Linux leaves the rest out."""

    NOTHING = 0
    GOOSE = auto()  # at layer 2
    SAMPLED_VALUES = auto()  # likewise
    ROUTED = auto()  # either, over UDP


class InterfaceError(Exception):
    """The interface cannot be used, or no longer. The text is a whole message."""


class NoSuchInterfaceError(InterfaceError):
    def __init__(self, name: str, known: Iterable[str]) -> None:
        super().__init__(f"there is no interface {name!r}")
        self.known = tuple(known)


class Interface(Protocol):
    """Only `wait` blocks. `send` and `receive` raise InterfaceError once it has gone down."""

    name: str

    def send(self, frame: bytes) -> str | None:
        """Returns the cause, if the frame could not leave."""

    def receive(self) -> tuple[bytes, int | None] | None:
        """The next frame that may be GOOSE, with its VLAN tag, or None if none is waiting.

        With it comes its time of arrival in nanoseconds since 1970, if the system tells that.
        """

    def wait(self, seconds: float) -> None:
        """Returns when a frame arrives, if that is sooner."""

    def has_link(self) -> bool:
        """False while the cable is out."""

    def overflows(self) -> int:
        """How many frames have been lost so far because they were not received in time."""

    def close(self) -> None: ...

"""What every kind of network offers to the IEDs on it."""

from collections.abc import Callable
from typing import Protocol

from bus.port import Port
from goose.control_block import ControlBlock
from goose.message import Message


class Network(Protocol):
    def connect(self, port: Port) -> None:
        """Plugs in an IED. Its clients, VLANs and taps are all set by then."""

    def sender(self, port: Port, block: ControlBlock) -> Callable[[Message], None]:
        """The way out for one stream's frames. Called after every port is connected."""

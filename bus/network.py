"""What every kind of network offers to the IEDs on it.

A real wire needs only `Network`. It sends `message.encode()`, and gives what it hears to
`Port.receive_decoded`. Publishers' faults act before its sender, and receivers' faults in the port.
"""

from collections.abc import Callable
from typing import Protocol

from bus.packet import Flow, Packet
from bus.port import Port
from goose.control_block import ControlBlock
from goose.message import Message


class Network(Protocol):
    def connect(self, port: Port) -> None:
        """Plugs in an IED. Its clients, VLANs and taps are all set by then."""

    def sender(self, port: Port, block: ControlBlock) -> Callable[[Message], None]:
        """The way out for one stream's frames. Called after every port is connected."""


class SimulatedNetwork(Network, Protocol):
    """One that carries any frames, and not only GOOSE."""

    def outlet(self, port: Port, flow: Flow) -> Callable[[Packet], None]:
        """Like `sender`, for packets."""

    def sender(self, port: Port, block: ControlBlock) -> Callable[[Message], None]:
        send = self.outlet(
            port, Flow(block.gocb_ref, block.destination, block.vlan, block.priority)
        )
        return lambda message: send(Packet.of(message))

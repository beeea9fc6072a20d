"""The way from the simulated servers to the wire."""

from collections import Counter, defaultdict, deque
from collections.abc import Callable, Mapping, Sequence
from functools import partial

from bus.event_queue import Agenda
from bus.faults import Fault, LinkDown
from bus.interface import Interface
from bus.packet import Inlet, Packet
from bus.port import Port
from bus.vlan import VlanNetwork, in_turn
from goose.clock import MILLISECOND, Clock
from goose.control_block import ControlBlock
from goose.frame import read_tags
from goose.message import Message
from goosesim.engines.live.capture import Capture
from goosesim.engines.live.pacing import TOO_LATE, RealTime, add_lateness
from goosesim.engines.live.scope import Scope
from goosesim.engines.live.simulation_flag import Flagger, keep_flag
from goosesim.engines.simulation.event_log import Journal
from goosesim.engines.simulation.observers import Send
from goosesim.engines.simulation.random_draws import Chance
from goosesim.engines.simulation.receiver_faults import Gates
from goosesim.engines.simulation.transfer_times import TransferTimes
from goosesim.model.model import System

SWITCH_DELAY = MILLISECOND // 10  # between simulated IEDs, in place of the scenario's switches
_REMEMBERED = 64  # frames of each stream, to know them if they come back


def bus_delays(system: System) -> Mapping[int, int]:
    """By VLAN, for a bus that joins only the simulated IEDs."""
    network = system.spec.network
    if network.is_plain_bus:
        return network.vlan_delays
    return {stream.block.vlan or 0: SWITCH_DELAY for stream in system.streams.values()}


class Outbound:
    """A network that gives each frame to the wire, and to the simulated IEDs on a bus of their own.

    So this host's delays cannot make one simulated IED lose another. Nothing leaves before `open`.
    `onlookers` get each message with the time at which it really left.
    """

    def __init__(
        self,
        scope: Scope,
        interface: Interface,
        real: RealTime,
        capture: Capture,
        onlookers: Sequence[Send],
        seed: int,
        flagged: bool,
        changeable: bool,
    ) -> None:
        self.sent = self.too_late = 0
        self.unsent: Counter[str] = Counter()  # by cause
        self.lateness = TransferTimes()
        self._scope, self._interface, self._now = scope, interface, real.now
        self._capture, self._onlookers, self._flagged = capture, onlookers, flagged
        self._chance = Chance(seed)
        self.gates = Gates(scope.system, switched=False, changeable=changeable)
        self._listeners: dict[str, list[str]] = defaultdict(list)  # real IEDs, by stream
        for subscription in scope.system.subscriptions:
            if subscription.ied not in scope.local:
                self._listeners[subscription.stream].append(subscription.ied)
        self._recent: dict[str, deque[bytes]] = {}
        self._held: list[Callable[[], None]] | None = []

    def on(self, clock: Clock) -> "Outbound":
        """Takes the run's clock."""
        self._bus, self._agenda = VlanNetwork(clock, bus_delays(self._scope.system)), Agenda(clock)
        return self

    def open(self, journal: Journal) -> None:
        """Sends the frames of instant 0."""
        self._journal = journal
        held, self._held = self._held or (), None
        for send in held:
            send()

    def connect(self, port: Port) -> None:
        if self._flagged:
            port.taps[:] = map(_showing_flag, port.taps)
        self._bus.connect(port)

    def sender(self, port: Port, block: ControlBlock) -> Send:
        stream, now, capture = block.gocb_ref, self._now, self._capture
        recent = self._recent[stream] = deque(maxlen=_REMEMBERED)
        flag = Flagger() if self._flagged else None
        gate = self._gate(stream)

        def send(message: Message) -> None:
            if self._held is not None:
                (flag(message) if flag else message).encode()  # now, while there is time
                self._held.append(partial(send, message))
                return
            if flag:
                message = flag(message)
            frame = message.encode()
            moment = now()
            if gate:
                gate(Packet.of(message), message.sent_at)
            else:
                self._transmit(frame, moment - message.sent_at)
            capture.sent(frame, moment)
            recent.append(frame)
            for show in self._onlookers:
                show(Message(message.state, message.sq_num, message.time_allowed_to_live, moment))

        return in_turn(send, self._bus.sender(port, block))

    def is_echo(self, stream: str, frame: bytes) -> bool:
        """Whether the network has sent back a frame of ours, perhaps with another tag."""
        return any(
            sent[6:12] == frame[6:12] and sent[read_tags(sent)[3] :] in frame
            for sent in reversed(self._recent[stream])
        )

    def _transmit(self, frame: bytes, late: int) -> None:
        if cause := self._interface.send(frame):
            self.unsent[cause] += 1
            return
        self.sent += 1
        self.too_late += late > TOO_LATE
        add_lateness(self.lateness, late)

    def _gate(self, stream: str) -> Inlet | None:
        """The wire stands for every real receiver, so their faults act before a frame leaves."""
        victims: dict[str, str] = {}  # by the kind of fault

        def source(fault: Fault) -> str | None:
            if ied := self._victim(fault, stream):
                victims[fault.kind] = ied
            return ied and f"{ied}/{stream}"

        def report(kind: str, packet: Packet, lost: bool) -> None:
            st_num, sq_num = packet.counters
            names = {"fault": kind, "ied": victims[kind], "stream": stream}
            self._journal.emit("fault", **names, st_num=st_num, sq_num=sq_num)

        def leave(packet: Packet, due: int) -> None:
            frame = packet.encode()
            if packet.message and packet.message.state.block.simulation and not packet.intact:
                frame = keep_flag(frame, packet.message)
            self._transmit(frame, self._now() - due)

        gate = self.gates.make(self._chance, source, self._agenda, report, leave)
        return gate.inlet() if gate else None

    def _victim(self, fault: Fault, stream: str) -> str | None:
        """The first real IED that the fault hits, or else the interface, or None if neither."""
        if fault.lan or fault.stream not in (None, stream):
            return None
        hit = [ied for ied in self._listeners[stream] if fault.covers(ied, stream)]
        hits_all = fault.ied is None or (isinstance(fault, LinkDown) and stream in fault.sends)
        return hit[0] if hit else self._interface.name if hits_all else None


def _showing_flag(tap: Inlet) -> Inlet:
    """A tap sees the frames of simulated IEDs as they are on the wire."""
    flag = Flagger()

    def show(packet: Packet, now: int) -> None:
        tap(Packet.of(flag(packet.message)) if packet.message and packet.intact else packet, now)

    return show

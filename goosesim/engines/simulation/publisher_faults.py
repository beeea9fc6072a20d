"""Faults that change what is sent. They stand between a server and whatever network there is."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from bus.packet import MarkedMessage
from goose.clock import Clock, Rank, Timer
from goose.control_block import ControlBlock
from goose.message import Encoder, Message, State
from goose.pdu import MAX_COUNTER
from goose.server import Server, ServerState
from goosesim.engines.simulation.fault_log import FaultLog
from goosesim.engines.simulation.observers import Send
from goosesim.format.keys.faults import (
    ConfRevSpec,
    FaultSpec,
    PublisherFaultSpec,
    SecondPublisherSpec,
    StNumJumpSpec,
)
from goosesim.model.model import Stream
from goosesim.model.streams import source_mac


class FaultyPublisher:
    """The way out for one stream. `frames` counts those that really leave.

    Give it the stream's server with `attach`, and then its faults with `put`.
    """

    def __init__(self, stream: Stream, onward: Send, log: FaultLog) -> None:
        self.frames = 0
        self._stream, self._onward, self._log = stream, onward, log
        self._faults: dict[int, FaultSpec] = {}  # by their number in the scenario
        self._seconds: dict[int, Server] = {}
        self._timers: dict[tuple[int, str], Timer] = {}
        self._cause: list[str] = []  # of the frame that the server is about to send
        self._encoders: dict[tuple[int, bool], Encoder] = {}

    def __call__(self, message: Message) -> None:
        active = [fault for fault in self._faults.values() if _is_active(fault, message.sent_at)]
        kinds, self._cause = self._cause, []
        conf_rev, nds_com = self._stream.block.conf_rev, self._stream.block.nds_com
        for fault in active:
            if fault.kind == "silence" or (fault.kind == "restart" and fault.until):
                self._log.at_publisher(fault.kind, self._stream.ied, message, lost=True)
                return
            if isinstance(fault, ConfRevSpec):
                following = (self._stream.block.conf_rev + 1) & MAX_COUNTER
                conf_rev = following if fault.conf_rev is None else fault.conf_rev
                kinds.append(fault.kind)
            elif fault.kind == "nds_com":
                nds_com = True
                kinds.append(fault.kind)
        self._send(kinds, self._reconfigured(message, conf_rev, nds_com))

    def attach(self, server: Server, clock: Clock, start_ns: int, position: int) -> None:
        """`position` is the stream's among all, by which faults of one instant take their turns."""
        self._server, self._clock, self._start_ns = server, clock, start_ns
        self._rank = Rank.FAULT + (position + 1) / 2**20

    def put(self, number: int, fault: FaultSpec) -> None:
        """Adds a fault, or moves the window of the one with that number."""
        stream, server = self._stream, self._server
        if not (
            isinstance(fault, PublisherFaultSpec)
            and fault.covers(stream.ied, stream.block.gocb_ref)
        ):
            return
        self._faults[number] = fault
        at = partial(self._set_timer, number)
        if isinstance(fault, StNumJumpSpec):
            at("begin", fault.at, partial(self._renumber, server, fault.kind, fault.by))
            at("end", fault.until, partial(self._renumber, server, fault.kind, -fault.by))
        elif isinstance(fault, SecondPublisherSpec):
            if number not in self._seconds:
                block, send = self._second_block(fault), partial(self._send, [fault.kind])
                self._seconds[number] = Server(
                    self._clock, block, server.values, send, self._start_ns
                )
            second = self._seconds[number]
            at("begin", fault.at, partial(self._start_second, second, server, fault))
            at("end", fault.until, second.disable)
        elif fault.kind == "restart":
            at("end", fault.until or fault.at, partial(self._renumber, server, fault.kind, None))

    def _set_timer(
        self, number: int, edge: str, due: int | None, action: Callable[[], None]
    ) -> None:
        timer = self._timers.get((number, edge))
        if timer is None and due is not None:
            timer = Timer(self._clock, self._rank + number / 2**40, action)
            self._timers[number, edge] = timer
        elif timer is None or timer.due is None:  # there is nothing to do, or it has been done
            return
        timer.cancel() if due is None else timer.set(due)

    def _send(self, kinds: list[str], message: Message) -> None:
        self.frames += 1
        for kind in kinds:
            self._log.at_publisher(kind, self._stream.ied, message)
        self._onward(MarkedMessage(message, tuple(kinds)))

    def _reconfigured(self, message: Message, conf_rev: int, nds_com: bool) -> Message:
        state, key = message.state, (conf_rev, nds_com)
        if key == (state.block.conf_rev, state.block.nds_com):
            return message
        if key not in self._encoders:
            self._encoders[key] = Encoder(replace(state.block, conf_rev=conf_rev, nds_com=nds_com))
        wrong = State(self._encoders[key], state.st_num, state.values, state.changed_at, state.t_ns)
        return Message(wrong, message.sq_num, message.time_allowed_to_live, message.sent_at)

    def _renumber(self, server: Server, kind: str, by: int | None) -> None:
        """Begins a state `by` counts on, or else from 1. A disabled stream stays so."""
        if server.phase is not ServerState.NON_EXISTENT:
            self._cause = [kind]
            server.disable()
            server.enable(1 if by is None else (server.state.st_num + by - 1) % MAX_COUNTER + 1)

    def _second_block(self, fault: SecondPublisherSpec) -> ControlBlock:
        position = list(self._faults.values()).index(fault)
        source = fault.mac or source_mac(f"second publisher {position}")
        return replace(self._stream.block, source=source, simulation=fault.simulation)

    def _start_second(self, second: Server, first: Server, fault: SecondPublisherSpec) -> None:
        leaves = zip(self._stream.block.dataset.leaves, first.values, strict=True)
        second.publish(
            tuple(
                leaf.type.coerce(fault.set[leaf.ref]) if leaf.ref in fault.set else value
                for leaf, value in leaves
            )
        )
        second.enable(fault.st_num)


def _is_active(fault: FaultSpec, now: int) -> bool:
    return fault.at <= now and (fault.until is None or now < fault.until)

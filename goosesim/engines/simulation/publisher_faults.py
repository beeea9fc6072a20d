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
from goosesim.model.model import Stream, System
from goosesim.model.streams import source_mac


class FaultyPublisher:
    """The way out for one stream. `frames` counts those that really leave."""

    def __init__(self, system: System, stream: Stream, onward: Send, log: FaultLog) -> None:
        self.frames = 0
        self._stream, self._onward, self._log = stream, onward, log
        self._faults = [
            fault
            for fault in system.spec.faults
            if isinstance(fault, PublisherFaultSpec)
            and fault.covers(stream.ied, stream.block.gocb_ref)
        ]
        self._cause: list[str] = []  # of the frame that the server is about to send
        self._encoders: dict[tuple[int, bool], Encoder] = {}

    def __call__(self, message: Message) -> None:
        active = [fault for fault in self._faults if _is_active(fault, message.sent_at)]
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

    def schedule(self, server: Server, clock: Clock, start_ns: int) -> None:
        """Sets the times at which faults act on the stream's server, or start another."""

        def at(due: int | None, action: Callable[[], None]) -> None:
            if due is not None:
                Timer(clock, Rank.FAULT, action).set(due)

        for fault in self._faults:
            if isinstance(fault, StNumJumpSpec):
                at(fault.at, partial(self._renumber, server, fault.kind, fault.by))
                at(fault.until, partial(self._renumber, server, fault.kind, -fault.by))
            elif isinstance(fault, SecondPublisherSpec):
                send = partial(self._send, [fault.kind])
                second = Server(clock, self._second_block(fault), server.values, send, start_ns)
                at(fault.at, partial(self._start_second, second, server, fault))
                at(fault.until, second.disable)
            elif fault.kind == "restart":
                at(fault.until or fault.at, partial(self._renumber, server, fault.kind, None))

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
        source = fault.mac or source_mac(f"second publisher {self._faults.index(fault)}")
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

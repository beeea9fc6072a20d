"""The GOOSE server: sends a state at once, and again along the retransmission curve."""

from collections.abc import Callable
from enum import Enum

from goose.clock import Clock, Rank, Timer
from goose.control_block import ControlBlock
from goose.message import Encoder, Message, State
from goose.pdu import MAX_COUNTER
from goose.sequence import following
from goose.values import Value


class ServerState(Enum):
    NON_EXISTENT = "NON-EXISTENT"
    RETRANSMIT_PENDING = "RETRANSMIT-PENDING"
    RETRANSMIT = "RETRANSMIT"


_PENDING, _RETRANSMIT = ServerState.RETRANSMIT_PENDING, ServerState.RETRANSMIT


class Server:
    """Publishes one control block through `send`.

    It is NON-EXISTENT until `enable`. From then it is in RETRANSMIT while it sends a frame, and
    in RETRANSMIT-PENDING until the next. `resend`, if given, takes the retransmissions instead.
    `start_ns` is the UTC time of the clock's instant 0.
    """

    def __init__(
        self,
        clock: Clock,
        block: ControlBlock,
        values: tuple[Value, ...],
        send: Callable[[Message], None],
        start_ns: int = 0,
        resend: Callable[[Message], None] | None = None,
    ) -> None:
        self.phase = ServerState.NON_EXISTENT
        self.frames = 0
        self._send, self._resend = send, resend or send
        self.values = values
        self._clock = clock
        self._start_ns = start_ns
        self._timer = Timer(clock, Rank.RETRANSMISSION, self._transmit)
        curve = block.curve
        self._curve = [(gap, curve.time_allowed_to_live(i)) for i, gap in enumerate(curve.gaps)]
        self._steps = iter(self._curve)
        self.state = State(Encoder(block), 0, values, 0, start_ns)
        self.next_sq_num = 0

    def enable(self, st_num: int = 1, since: int | None = None) -> None:
        if self.phase is ServerState.NON_EXISTENT:
            self._begin(st_num, since)

    def disable(self) -> None:
        self.phase = ServerState.NON_EXISTENT
        self._timer.cancel()

    def publish(self, values: tuple[Value, ...], since: int | None = None) -> None:
        """Takes the data set's leaves. The same values again are no new state.

        `since` is when they changed, if that was before now.
        """
        if values != self.values:
            self.values = values
            if self.phase is not ServerState.NON_EXISTENT:
                self._begin(following(self.state.st_num), since)

    def _begin(self, st_num: int, since: int | None) -> None:
        at = self._clock.now if since is None else since
        self.state = State(self.state.encoder, st_num, self.values, at, self._start_ns + at)
        self.next_sq_num = self.state.block.first_sq_num
        self._steps = iter(self._curve)
        self._transmit(is_first=True)

    def _transmit(self, is_first: bool = False) -> None:
        self.phase = _RETRANSMIT
        now, sq_num = self._clock.now, self.next_sq_num
        gap, time_allowed_to_live = next(self._steps, None) or self._curve[-1]
        self.next_sq_num = sq_num + 1 if sq_num < MAX_COUNTER else following(sq_num)
        self.frames += 1
        self._timer.set(now + gap)
        send = self._send if is_first else self._resend
        send(Message(self.state, sq_num, time_allowed_to_live, now))
        self.phase = _PENDING

"""The simulation flag. It is set at the way out, so that no frame can leave without it."""

from dataclasses import replace

from goose.frame import read_tags
from goose.message import Encoder, Message, State
from goose.pdu import SIMULATION_BIT

_FLAG_FIELD = b"\x87\x01\x01"
_RESERVED1 = 4  # its offset after the EtherType


class Flagger:
    """For the messages of one stream."""

    def __init__(self) -> None:
        # Faults send under control blocks of their own.
        self._encoders: dict[Encoder, Encoder] = {}
        self._last: tuple[State, State] | None = None

    def __call__(self, message: Message) -> Message:
        state = message.state
        if self._last is None or self._last[0] is not state:
            encoder = self._encoders.get(state.encoder)
            if encoder is None:
                encoder = Encoder(replace(state.block, simulation=True))
                self._encoders[state.encoder] = encoder
            flagged = State(encoder, state.st_num, state.values, state.changed_at, state.t_ns)
            self._last = state, flagged
        return Message(self._last[1], message.sq_num, message.time_allowed_to_live, message.sent_at)


def keep_flag(corrupted: bytes, original: Message) -> bytes:
    """Undoes whatever a fault has done to the two flags of a frame."""
    assert original.state.parts
    frame = bytearray(corrupted)
    frame[read_tags(corrupted)[3] + _RESERVED1] |= SIMULATION_BIT >> 8
    field = len(frame) - len(original.state.parts[1])  # it comes first after sqNum
    frame[field : field + len(_FLAG_FIELD)] = _FLAG_FIELD
    return bytes(frame)

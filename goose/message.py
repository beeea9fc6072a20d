"""What a server sends. Bytes are made only when someone asks, and most of them once a state."""

from itertools import compress, count
from operator import is_not

from goose import ber
from goose.control_block import ControlBlock
from goose.fixed_length import fixed_counter_field, padded
from goose.frame import ethernet_header
from goose.pdu import (
    MAX_COUNTER,
    SIMULATION_BIT,
    CounterField,
    counter_field,
    name_fields,
    pdu_header,
    setting_fields,
    state_fields,
    text_field,
)
from goose.values import Value, instant_bytes

_SMALL_SQ_NUMS = [counter_field(0x86, number) for number in range(128)]
_FIXED_SQ_NUMS = [fixed_counter_field(0x86, number) for number in range(128)]


class Encoder:
    """Keeps the parts of a stream's frames that do not change from state to state."""

    def __init__(self, block: ControlBlock) -> None:
        self.block = block
        self.heads: dict[int, dict[int, bytes]] = {}  # by the length of the rest, then the life
        self.counter: CounterField = fixed_counter_field if block.fixed_offs else counter_field
        self.small_sq_nums = _FIXED_SQ_NUMS if block.fixed_offs else _SMALL_SQ_NUMS
        self._dataset = padded(block.dataset) if block.fixed_offs else block.dataset
        self._names = name_fields(block.dataset.ref, block.go_id)
        entries = len(block.dataset.members)
        self._settings = setting_fields(
            block.simulation, block.conf_rev, block.nds_com, entries, self.counter
        )
        self._values: tuple[Value | None, ...] = (None,) * len(block.dataset.leaves)
        self._leaves = [b""] * len(self._values)

    def head(self, time_allowed_to_live: int, rest_length: int) -> bytes:
        """Everything up to and including timeAllowedtoLive."""
        block = self.block
        fields = text_field(0x80, block.gocb_ref) + self.counter(0x81, time_allowed_to_live)
        reserved1 = SIMULATION_BIT if block.simulation else 0
        head = self.heads.setdefault(rest_length, {})[time_allowed_to_live] = (
            ethernet_header(block.destination, block.source, block.vlan, block.priority)
            + pdu_header(block.appid, len(fields) + rest_length, reserved1)
            + fields
        )
        return head

    def around_sq_num(self, state: "State") -> tuple[bytes, bytes]:
        """The fields between timeAllowedtoLive and sqNum, and those after sqNum."""
        dataset, values = self._dataset, state.values
        for index in compress(count(), map(is_not, values, self._values)):
            self._leaves[index] = dataset.leaves[index].type.encode(values[index])
        self._values = values
        return (
            self._names + state_fields(instant_bytes(state.t_ns), state.st_num, self.counter),
            self._settings + ber.element(0xAB, dataset.assemble(self._leaves)),
        )

    def max_frame_size(self) -> int:
        """The size of the largest frame that this stream could ever send."""
        block = self.block
        counters = state_fields(instant_bytes(0), MAX_COUNTER) + counter_field(0x86, MAX_COUNTER)
        rest = len(self._names + counters + self._settings)
        rest += ber.element_size(self._dataset.max_length)
        longest = max(map(block.curve.time_allowed_to_live, range(len(block.curve.gaps))))
        # The Length field has 16 bits, so an absurd data set has no header to measure.
        return len(self.head(longest, min(rest, 60_000))) + rest


class State:
    """One stNum of a stream. `changed_at` is on the run's clock, and `t_ns` counts from 1970."""

    __slots__ = ("block", "changed_at", "encoder", "parts", "st_num", "t_ns", "values")

    def __init__(
        self, encoder: Encoder, st_num: int, values: tuple[Value, ...], changed_at: int, t_ns: int
    ) -> None:
        self.encoder = encoder
        self.block = encoder.block
        self.st_num = st_num
        self.values = values
        self.changed_at = changed_at
        self.t_ns = t_ns
        self.parts: tuple[bytes, bytes] | None = None


class Message:
    """One transmission of a state."""

    __slots__ = ("sent_at", "sq_num", "state", "time_allowed_to_live")

    def __init__(self, state: State, sq_num: int, time_allowed_to_live: int, sent_at: int) -> None:
        self.state = state
        self.sq_num = sq_num
        self.time_allowed_to_live = time_allowed_to_live
        self.sent_at = sent_at

    def encode(self) -> bytes:
        """The Ethernet frame."""
        state, sq_num = self.state, self.sq_num
        parts, encoder = state.parts, state.encoder
        if parts is None:
            parts = state.parts = encoder.around_sq_num(state)
        counter = encoder.small_sq_nums[sq_num] if sq_num < 128 else encoder.counter(0x86, sq_num)
        rest = counter.join(parts)
        try:
            return encoder.heads[len(rest)][self.time_allowed_to_live] + rest
        except KeyError:
            return encoder.head(self.time_allowed_to_live, len(rest)) + rest

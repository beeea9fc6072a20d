"""A captured PDU, read as far as allData, which stays as bytes.

Unlike `Pdu.decode`, it reads what is left of a frame that the capture cut short, and goes by the
BER lengths when the header's Length is wrong, as Wireshark does.
"""

import struct
from collections.abc import Callable
from functools import lru_cache
from typing import Any, NamedTuple

from goose import ber
from goose.data import read_timestamp
from goose.errors import DecodeError
from goose.pdu import SIMULATION_BIT, Fields

_MOST_REMEMBERED = 20_000
_MOST_MISSING = 65_535
OPENING_OF_T = b"\x84\x08"
_COUNTED_FIELDS = frozenset((0x81, 0x84, 0x85, 0x86))


class Settings(NamedTuple):
    """The fields that a control block fixes. None stands for one that is absent or cut off."""

    gocb_ref: str
    appid: int
    dat_set: str | None
    go_id: str | None
    conf_rev: int | None
    num_entries: int | None
    simulation: bool
    nds_com: bool
    simulation_bit: bool  # in the header, where Edition 2 repeats `simulation`


class Counters(NamedTuple):
    st_num: int
    sq_num: int
    t: bytes
    time_allowed_to_live: int  # milliseconds


# Then where the contents of allData start and end, and where the PDU ends. The counters and the
# span are None if the capture cut them off.
Envelope = tuple[Settings, Counters | None, tuple[int, int] | None, int]


class _Layout(NamedTuple):
    """What follows `t` in the frames that are alike before it, and what they mean.

    Only the last two bytes of a counter are read. The rest are among the fixed bytes.
    """

    unpack: Callable[[bytes, int], tuple[Any, ...]]
    before_st_num: bytes
    before_sq_num: bytes
    before_data: bytes
    st_num_base: int
    sq_num_base: int
    time_allowed_to_live: int
    settings: Settings
    data_start: int  # from the opening of t, as is the next
    end: int


class EnvelopeReader:
    """Remembers each stream's fixed bytes, so that only the counters are decoded again."""

    def __init__(self) -> None:
        self._layouts: dict[bytes, _Layout] = {}

    def read(self, raw: bytes, offset: int, missing: int = 0) -> Envelope | None:
        """`missing` bytes were not captured. None if the gocbRef was among them.

        Raises DecodeError.
        """
        at = raw.find(OPENING_OF_T, offset + 8)
        if layout := self._layouts.get(raw[offset:at]):
            unpack, to_st, to_sq, to_data, st_base, sq_base, to_live, settings, start, end = layout
            end += at
            if at > 0 and end <= len(raw):
                t, one, st_num, two, sq_num, three = unpack(raw, at)
                if one == to_st and two == to_sq and three == to_data:
                    counters = st_base + st_num, sq_base + sq_num, t, to_live
                    # As `Counters(*counters)`, in a third of the time.
                    return settings, tuple.__new__(Counters, counters), (at + start, end), end
        return self._read_anew(raw, offset, min(missing, _MOST_MISSING))

    def _read_anew(self, raw: bytes, offset: int, missing: int) -> Envelope | None:
        kept = len(raw) if missing > 0 else None
        if kept is not None:
            if kept < offset + 12:
                return None
            raw += bytes(missing)
        if offset + 8 > len(raw):
            raise DecodeError("the GOOSE header is cut off", len(raw))
        if raw[offset + 8 : offset + 9] not in (b"\x61", b""):
            raise DecodeError(
                f"tag {raw[offset + 8]:02X} where a goosePdu (61) belongs", offset + 8
            )
        _, start, end = ber.read_header(raw, offset + 8, len(raw))
        fields = Fields(raw, start, end, kept)
        spans = fields.spans
        if 0x80 not in spans:
            return None
        header_says_simulated = bool(raw[offset + 4] << 8 & SIMULATION_BIT)
        settings = Settings(
            fields.text(0x80),
            int.from_bytes(raw[offset : offset + 2]),
            fields.text(0x82) if 0x82 in spans else None,
            fields.text(0x83) if 0x83 in spans else None,
            fields.counter(0x88) if 0x88 in spans else None,
            fields.counter(0x8A) if 0x8A in spans else None,
            fields.flag(0x87) if 0x87 in spans or 0x88 in spans else header_says_simulated,
            fields.flag(0x89),
            header_says_simulated,
        )
        if not spans.keys() >= _COUNTED_FIELDS:
            return settings, None, None, end
        read_timestamp(raw, *spans[0x84])
        t = raw[slice(*spans[0x84])]
        counters = Counters(fields.counter(0x85), fields.counter(0x86), t, fields.counter(0x81))
        if 0xAB in spans and spans[0xAB][1] == end and kept is None:
            self._remember(raw, offset, spans, settings, counters)
        return settings, counters, spans.get(0xAB), end

    def _remember(
        self,
        raw: bytes,
        offset: int,
        spans: dict[int, tuple[int, int]],
        settings: Settings,
        counters: Counters,
    ) -> None:
        at, t_end = spans[0x84][0] - 2, spans[0x84][1]
        if raw.find(OPENING_OF_T, offset + 8) != at:
            return
        (st_start, st_end), (sq_start, sq_end), (start, end) = spans[0x85], spans[0x86], spans[0xAB]
        st_size, sq_size = min(st_end - st_start, 2), min(sq_end - sq_start, 2)
        fixed = raw[t_end : st_end - st_size], raw[st_end : sq_end - sq_size], raw[sq_end:start]
        if len(self._layouts) >= _MOST_REMEMBERED:
            self._layouts.clear()
        self._layouts[raw[offset:at]] = _Layout(
            _unpacker(st_size, sq_size, *map(len, fixed)),
            *fixed,
            counters.st_num >> 16 << 16,
            counters.sq_num >> 16 << 16,
            counters.time_allowed_to_live,
            settings,
            start - at,
            end - at,
        )


@lru_cache(256)
def _unpacker(st_size: int, sq_size: int, *fixed: int) -> Callable[[bytes, int], tuple[Any, ...]]:
    st_num, sq_num = "BH"[st_size - 1], "BH"[sq_size - 1]
    return struct.Struct(f">2x8s{fixed[0]}s{st_num}{fixed[1]}s{sq_num}{fixed[2]}s").unpack_from

"""A captured PDU, read as far as allData, which stays as bytes.

Unlike `Pdu.decode`, it reads what is left of a frame that the capture cut short, and goes by the
BER lengths when the header's Length is wrong, as Wireshark does.
"""

from typing import NamedTuple

from goose import ber
from goose.data import read_timestamp
from goose.errors import DecodeError
from goose.pdu import MAX_COUNTER, SIMULATION_BIT, Fields

_MOST_REMEMBERED = 20_000
_MOST_MISSING = 65_535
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


class Counters(NamedTuple):
    st_num: int
    sq_num: int
    t: bytes
    time_allowed_to_live: int  # milliseconds


# Then where the contents of allData start and end, and where the PDU ends. The counters and the
# span are None if the capture cut them off.
Envelope = tuple[Settings, Counters | None, tuple[int, int] | None, int]


class _Known(NamedTuple):
    """The bytes that a stream's frames share, and what they mean."""

    appid: bytes
    names: bytes  # from datSet to the length of t
    tail: bytes  # from after sqNum to the tag of allData
    settings: Settings


class EnvelopeReader:
    """Remembers each stream's fixed bytes, so that only the counters are decoded again."""

    def __init__(self) -> None:
        self._known: dict[bytes, _Known] = {}

    def read(self, raw: bytes, offset: int, missing: int = 0) -> Envelope | None:
        """`missing` bytes were not captured. None if the gocbRef was among them.

        Raises DecodeError.
        """
        try:
            envelope = self._read_known(raw, offset)
        except (IndexError, DecodeError):
            envelope = None
        return envelope or self._read_anew(raw, offset, min(missing, _MOST_MISSING))

    def _read_known(self, raw: bytes, offset: int) -> Envelope | None:
        tag, start, end = ber.read_header(raw, offset + 8, len(raw))
        tal_at = start + 2 + raw[start + 1]
        known = self._known.get(raw[start:tal_at])
        if known is None or tag != 0x61:
            return None
        appid, names, tail, settings = known
        names_at = tal_at + 2 + raw[tal_at + 1]
        t_at = names_at + len(names)
        st_at = t_at + 8
        sq_at = st_at + 2 + raw[st_at + 1]
        tail_at = sq_at + 2 + raw[sq_at + 1]
        if not (
            raw.startswith(appid, offset)
            and raw.startswith(names, names_at)
            and raw.startswith(tail, tail_at)
            and (raw[tal_at], raw[st_at], raw[sq_at]) == (0x81, 0x85, 0x86)
            and 0 < raw[tal_at + 1] < 6
            and 0 < raw[st_at + 1] < 6
            and 0 < raw[sq_at + 1] < 6
        ):
            return None
        tal = int.from_bytes(raw[tal_at + 2 : names_at])
        st_num = int.from_bytes(raw[st_at + 2 : sq_at])
        sq_num = int.from_bytes(raw[sq_at + 2 : tail_at])
        _, first, last = ber.read_header(raw, tail_at + len(tail) - 1, end)
        if last != end or tal | st_num | sq_num > MAX_COUNTER:
            return None
        return settings, Counters(st_num, sq_num, raw[t_at:st_at], tal), (first, last), end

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
        )
        if not spans.keys() >= _COUNTED_FIELDS:
            return settings, None, None, end
        read_timestamp(raw, *spans[0x84])
        t = raw[slice(*spans[0x84])]
        counters = Counters(fields.counter(0x85), fields.counter(0x86), t, fields.counter(0x81))
        if 0xAB in spans and 0x8A in spans:
            if len(self._known) >= _MOST_REMEMBERED:
                self._known.clear()
            self._known[raw[start : spans[0x80][1]]] = _Known(
                raw[offset : offset + 2],
                raw[spans[0x81][1] : spans[0x84][0]],
                raw[spans[0x86][1] : spans[0x8A][1] + 1],
                settings,
            )
        return settings, counters, spans.get(0xAB), end

"""Most frames only repeat a state, and need not be decoded in full again."""

from collections.abc import Collection
from dataclasses import replace
from typing import NamedTuple

from goose.ber import read_header
from goose.data import Data
from goose.dataset import DataSet
from goose.errors import DecodeError
from goose.pdu import Fields, Pdu
from goose.values import Value
from goosesim.model.model import Stream

_LONGEST_COUNTER = 4  # bytes that cannot exceed 32 bits


class _Known(NamedTuple):
    pdu: Pdu
    addressing: bytes  # the header, less Length
    middle: bytes  # between timeAllowedtoLive and sqNum
    tail: bytes  # after sqNum


class Decoder:
    """Gives what `Pdu.decode` gives, and remembers the last state of each of `streams`."""

    def __init__(self, streams: Collection[str]) -> None:
        self._streams = streams
        self._known: dict[str, _Known] = {}

    def decode(self, frame: bytes, offset: int) -> Pdu:
        try:
            if repeat := self._repeat(frame, offset):
                return repeat
        except DecodeError:
            pass  # the full decoder knows what to call it
        pdu = Pdu.decode(frame, offset)
        if pdu.gocb_ref in self._streams:
            _, start, end = read_header(frame, offset + 8, len(frame))
            spans = Fields(frame, start, end).spans
            middle, tail = frame[spans[0x81][1] : spans[0x85][1]], frame[spans[0x86][1] : end]
            self._known[pdu.gocb_ref] = _Known(pdu, _addressing(frame, offset), middle, tail)
        return pdu

    def _repeat(self, frame: bytes, offset: int) -> Pdu | None:
        limit = offset + int.from_bytes(frame[offset + 2 : offset + 4])
        if limit > len(frame):
            return None
        pdu_tag, start, end = read_header(frame, offset + 8, limit)
        name_tag, name, after_name = read_header(frame, start, end)
        known = self._known.get(frame[name:after_name].decode("latin-1"))
        if known is None:
            return None
        life_tag, life, after_life = read_header(frame, after_name, end)
        if not frame.startswith(known.middle, after_life):
            return None
        count_tag, count, after_count = read_header(frame, after_life + len(known.middle), end)
        if (
            (pdu_tag, name_tag, life_tag, count_tag) != (0x61, 0x80, 0x81, 0x86)
            or frame[after_count:end] != known.tail
            or _addressing(frame, offset) != known.addressing
            or not 0 < after_life - life <= _LONGEST_COUNTER
            or not 0 < after_count - count <= _LONGEST_COUNTER
        ):
            return None
        return replace(
            known.pdu,
            time_allowed_to_live=int.from_bytes(frame[life:after_life]),
            sq_num=int.from_bytes(frame[count:after_count]),
        )


def _addressing(frame: bytes, offset: int) -> bytes:
    return frame[offset : offset + 2] + frame[offset + 4 : offset + 8]


class _ReadOnce(DataSet):
    _last: tuple[tuple[Data, ...], tuple[Value, ...]] | None = None

    def read(self, all_data: tuple[Data, ...]) -> tuple[Value, ...]:
        if self._last is None or self._last[0] is not all_data:
            self._last = all_data, super().read(all_data)
        return self._last[1]


def reading_once(stream: Stream) -> Stream:
    """The same stream, whose clients share one reading of each state that `Decoder` gives."""
    given = stream.block.dataset
    dataset = _ReadOnce(given.ref, given.members, given.unresolved)
    return replace(stream, block=replace(stream.block, dataset=dataset))

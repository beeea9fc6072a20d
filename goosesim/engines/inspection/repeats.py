"""Nine frames in ten only repeat a state. They are known by their bytes, with no decoding."""

from typing import NamedTuple

from goose.capture.links import Link
from goose.capture.pdu_header import OPENING_OF_T, Settings
from goose.capture.reader import Interface
from goose.pdu import MAX_COUNTER
from goosesim.engines.inspection.counters import Route
from goosesim.engines.inspection.publisher import Publisher

_MOST_REMEMBERED = 20_000
_FIRST_FIELD = 22  # the earliest that a PDU's fields can start in an Ethernet frame
_TAGGED_HEADER = 18


class _Head(NamedTuple):
    """What a frame's bytes up to `t` were found to mean."""

    publisher: Publisher
    link: Link
    settings: Settings
    route: Route
    size: int
    time_allowed_to_live: int


class Repeats:
    def __init__(self) -> None:
        self._heads: dict[bytes, _Head] = {}

    def take(self, frame: int, time: int, interface: Interface, raw: bytes) -> bool:
        """False, with nothing done, unless it is a publisher's next frame, alike and in time."""
        at = raw.find(OPENING_OF_T, _FIRST_FIELD)
        head = self._heads.get(raw[:at])
        if head is None:
            return False
        publisher, link, settings, route, size, to_live = head
        if (
            publisher.around_sq_num is None
            or link is not publisher.link
            or settings is not publisher.settings
            or interface is not route[0]
            or size != len(raw)
        ):
            return False
        before, width, highest, after = publisher.around_sq_num
        sequencer = publisher.sequencer
        state = sequencer.state
        if (
            state is None
            or state.sq_num >= highest
            or raw[at:] != before + (state.sq_num + 1).to_bytes(width) + after
            or not sequencer.take_repeat(frame, time, route, state, to_live)
        ):
            return False
        publisher.frames += 1
        publisher.last_time = time
        return True

    def learn(self, publisher: Publisher, route: Route, raw: bytes, data_start: int) -> None:
        """`raw` is the publisher's newest frame. It is valid, and ends with its PDU."""
        at, link = raw.find(OPENING_OF_T, _FIRST_FIELD), publisher.link
        is_plain = link.offset <= _TAGGED_HEADER and not link.lane
        if not is_plain or raw.count(OPENING_OF_T, _FIRST_FIELD, data_start) != 1:
            return
        st_width = raw[at + 11]
        if st_width < 0x80 and (width := raw[(start := at + 14 + st_width) - 1]) < 0x80:
            highest = min(256**width - 1, MAX_COUNTER)
            publisher.around_sq_num = raw[at:start], width, highest, raw[start + width :]
            if len(self._heads) >= _MOST_REMEMBERED:
                self._heads.clear()
            said = publisher, link, publisher.settings, route, len(raw), publisher.sequencer.to_live
            self._heads[raw[:at]] = _Head(*said)

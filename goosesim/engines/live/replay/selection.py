"""Which of a capture's records are sent, and why the others are not."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from enum import StrEnum
from typing import BinaryIO, NamedTuple

from goose.capture.links import Datagram, Link, Links, Other, Samples
from goose.capture.pdu_header import EnvelopeReader
from goose.capture.reader import CaptureReader, Interface
from goose.capture.session import read_session
from goose.errors import DecodeError
from goosesim.engines.live.replay.frames import ethernet_frame, flagged

_PAUSE_EVERY = 32  # records that are left out


class Why(StrEnum):
    """A record is left out."""

    OTHER_PROTOCOL = "other_protocol"
    SAMPLED_VALUES = "sampled_values"
    OTHER_STREAM = "other_stream"
    ROUTED = "routed"
    UNKNOWN_LINK = "unknown_link"
    NO_DESTINATION = "no_destination"
    SNAP_LENGTH = "snap_length"
    NO_TIME = "no_times"
    MALFORMED = "malformed"


@dataclass
class Tally:
    """How many frames something is true of, and the number of the first."""

    count: int = 0
    first: int = 0

    def add(self, number: int) -> None:
        self.count, self.first = self.count + 1, self.first or number


class Chosen(NamedTuple):
    number: int  # Wireshark's
    stamp: int
    interface: Interface
    lane: str
    stream: str | None  # None if the frame cannot be read
    frame: bytes
    is_signed: bool


class Selection:
    """One pass over a capture. `streams` are the gocbRefs that are wanted, or None for all."""

    def __init__(self, file: BinaryIO, streams: Collection[str] | None, flag: bool) -> None:
        self.reader = CaptureReader(file)
        self.left_out: dict[Why, Tally] = defaultdict(Tally)
        self._streams, self._flag = streams, flag
        self._links, self._envelopes = Links(), EnvelopeReader()

    def frames(self, last: int | None = None) -> Iterator[Chosen | None]:
        """Up to the frame numbered `last`. None comes between, so that no step takes long."""
        for number, stamp, interface, raw, missing in self.reader:
            found = self._links.find(interface.link_type, raw, missing)
            if isinstance(found, tuple):
                outcome = self._choose(number, stamp, interface, *found, missing)
            else:
                outcome = _why_not(found)
            if isinstance(outcome, Chosen):
                yield outcome
            else:
                (tally := self.left_out[outcome]).add(number)
                if not tally.count % _PAUSE_EVERY:
                    yield None
            if number == last:
                return

    def _choose(
        self,
        number: int,
        stamp: int | None,
        interface: Interface,
        link: Link,
        raw: bytes,
        missing: int,
    ) -> Chosen | Why:
        try:
            envelope = self._envelopes.read(raw, link.offset, missing)
        except DecodeError:
            envelope = None
        stream = envelope[0].gocb_ref if envelope else None
        if self._streams is not None and stream is not None and stream not in self._streams:
            return Why.OTHER_STREAM
        stated_end = link.offset + int.from_bytes(raw[link.offset + 2 : link.offset + 4])
        end = envelope[3] if envelope else stated_end
        if missing > 0 and (envelope is None or end > len(raw)):
            return Why.SNAP_LENGTH
        if link.destination is None:
            return Why.NO_DESTINATION
        if stamp is None:
            return Why.NO_TIME
        if envelope is None and (self._flag or self._streams is not None):
            return Why.MALFORMED
        frame, at = ethernet_frame(link, raw, end)
        # IEC 62351-6 puts its extension's length and a CRC in the reserved fields.
        is_signed = any(frame[at + 5 : at + 8])
        if self._flag:
            try:
                frame = flagged(frame, at, link.lane)
            except DecodeError:
                return Why.MALFORMED
        return Chosen(number, stamp, interface, link.lane, stream, frame, is_signed)


def stream_names(file: BinaryIO) -> Iterator[str | None]:
    """For each record, its gocbRef if it is layer-2 GOOSE and has one."""
    links, envelopes = Links(), EnvelopeReader()
    for _, _, interface, raw, missing in CaptureReader(file):
        found, envelope = links.find(interface.link_type, raw, missing), None
        if isinstance(found, tuple):
            try:
                envelope = envelopes.read(found[1], found[0].offset, missing)
            except DecodeError:
                envelope = None
        yield envelope[0].gocb_ref if envelope else None


def _why_not(found: Samples | Datagram | Other) -> Why:
    if isinstance(found, Samples):
        return Why.SAMPLED_VALUES
    if isinstance(found, Datagram) and (session := read_session(found.payload, found.missing)):
        return Why.ROUTED if session.is_goose else Why.SAMPLED_VALUES
    return Why.UNKNOWN_LINK if found is Other.UNKNOWN_LINK else Why.OTHER_PROTOCOL

"""A capture as the source of a run's other IEDs: who is in it, how long it is, and its frames."""

import heapq
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO, NamedTuple

from goose.capture.links import ETHERNET, Link, Links
from goose.capture.pdu_header import EnvelopeReader
from goose.capture.reader import CaptureReader
from goose.clock import MILLISECOND, SECOND
from goose.errors import DecodeError
from goose.frame import ethernet_header
from goosesim.engines.inspection.analyser import CLOCK_STEP, STANDARD_INPUT, Analyser, open_capture
from goosesim.engines.inspection.result import Inspection
from goosesim.engines.live.choice import choose_ieds
from goosesim.engines.live.scope import Scope, make_scope
from goosesim.errors import InputError, Place
from goosesim.model.model import Stream, System
from goosesim.wording import some

_MOST_OUT_OF_ORDER = 4096  # frames, by which the file may differ from the order of time
_TAGGED_HEADER = 18
_DAY = 86_400 * SECOND
_LONGEST_USUAL_GAP = 60 * SECOND


class Recording(NamedTuple):
    """A capture that has been read once, and stands at its start again."""

    file: BinaryIO
    inspection: Inspection
    length: int  # with the steps back of its clock taken out

    def scope(self, system: System, only: Sequence[str], exclude: Sequence[str]) -> Scope:
        """With nothing in `only` or `exclude`, the IEDs that do not publish in it are simulated."""
        heard = {stream.gocb_ref for stream in self.inspection.streams}
        recorded = dict.fromkeys(s.ied for name, s in system.streams.items() if name in heard)
        place = Place(self.inspection.name)
        if not recorded:
            has = f"It has {some(sorted(heard))}" if heard else "It has no layer-2 GOOSE"
            raise InputError(f"none of the scenario's streams is in the capture. {has}", place)
        silent = [ied for ied in system.ieds if ied not in recorded]
        local = choose_ieds(system.ieds, only, exclude) or silent
        if not local:
            cause = "every IED publishes in the capture: name those to simulate with --only"
            raise InputError(f"{cause} ({some(recorded)})", place)
        scope = make_scope(system, local)
        if not scope.remote:
            raise InputError("every publisher is simulated, so none is taken from here", place)
        return scope

    def end(self, scope: Scope) -> int:
        """Its own. A scenario that states a later one goes on while all its streams live."""
        if self.length > max(_DAY, self.inspection.frames * _LONGEST_USUAL_GAP):
            cause = (
                f"its {self.inspection.frames:,} frames span {self.length // _DAY:,} days or more"
            )
            advice = "Split it where its clock jumps, or give --duration"
            raise InputError(f"{cause}. {advice}", Place(self.inspection.name))
        spec = scope.system.spec
        stated = spec.duration if "duration" in spec.model_fields_set else 0
        return max(self.length + 1, min(stated, self.vouches_until(scope)))

    def vouches_until(self, scope: Scope) -> int:
        """When the first stream would be lost only because the capture has ended."""
        deadlines = (
            stream.last_ns + stream.time_allowed_to_live_ms * MILLISECOND
            for stream in self.inspection.streams
            if stream.gocb_ref in scope.remote and stream.silent_after_ns is None
        )
        return max(min(deadlines, default=0), self.length + 1)

    def frames(self, streams: Mapping[str, Stream]) -> Iterator[tuple[int, bytes]]:
        """Its layer-2 GOOSE, by time. A file of several interfaces has each one's in batches."""
        waiting: list[tuple[int, int, bytes]] = []
        for frame in self._in_file_order(streams):
            heapq.heappush(waiting, frame)
            if len(waiting) > _MOST_OUT_OF_ORDER:
                time, _, raw = heapq.heappop(waiting)
                yield time, raw
        yield from ((time, raw) for time, _, raw in sorted(waiting))

    def _in_file_order(self, streams: Mapping[str, Stream]) -> Iterator[tuple[int, int, bytes]]:
        """The time, the number and the bytes of each layer-2 GOOSE frame."""
        links, envelopes = Links(), EnvelopeReader()
        origin, latest, previous = self.inspection.start_ns, 0, None
        for number, stamp, interface, raw, missing in CaptureReader(self.file):
            if stamp is None:
                continue
            if stamp - origin < latest - CLOCK_STEP and interface is previous:
                origin = stamp - latest
            latest, previous = max(latest, stamp - origin), interface
            if isinstance(found := links.find(interface.link_type, raw, missing), tuple):
                link, raw = found
                if interface.link_type != ETHERNET or link.offset > _TAGGED_HEADER:
                    raw = _header(link, raw, envelopes, streams) + raw[link.offset :]
                yield stamp - origin, number, raw


@contextmanager
def open_recording(path: str | Path) -> Iterator[Recording]:
    """Raises InputError. A damaged file is refused here, before anything is run."""
    name = "standard input" if str(path) == STANDARD_INPUT else str(path)
    with open_capture(path, twice=True) as file:
        analyser = Analyser()
        for _ in analyser.read(file):
            pass
        file.seek(0)
        inspection = analyser.result(name)
        if any(kind == "no_times" for _, kind in inspection.finding_counts):
            raise InputError("it gives no time for its frames, so it cannot be run", Place(name))
        yield Recording(file, inspection, analyser.elapsed_ns)


def _header(
    link: Link, raw: bytes, envelopes: EnvelopeReader, streams: Mapping[str, Stream]
) -> bytes:
    """In place of another link's. A destination that was not captured is taken to be right."""
    destination = link.destination
    if destination is None:
        try:
            envelope = envelopes.read(raw, link.offset)
        except DecodeError:
            envelope = None
        stream = envelope and streams.get(envelope[0].gocb_ref)
        destination = stream.block.destination if stream else bytes(6)
    source = link.source[:6].ljust(6, b"\0")
    return ethernet_header(destination, source, link.vlan, link.priority or 0)

"""One pass over captured records, in memory that does not grow with their number."""

import shutil
import sys
import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO

from goose.capture.links import Datagram, Links, Other, Samples
from goose.capture.reader import CaptureError, CaptureReader, Interface, Record
from goose.capture.session import GOOSE_PDU, read_session
from goosesim.engines.inspection.blind_spots import BlindSpots
from goosesim.engines.inspection.capture_counts import Tallies
from goosesim.engines.inspection.findings import Notes
from goosesim.engines.inspection.goose_streams import GooseStreams, Watcher
from goosesim.engines.inspection.result import Inspection
from goosesim.engines.inspection.routed import Sessions
from goosesim.engines.inspection.sample_report import SampledStream
from goosesim.engines.inspection.sampled_values import SampledStreams, SampleWatcher
from goosesim.errors import InputError, Place
from goosesim.findings import Severity

if TYPE_CHECKING:
    from goosesim.engines.inspection.rules.judge import Judge
    from goosesim.engines.inspection.rules.verdict import CaptureVerdict
    from goosesim.model.model import System

STANDARD_INPUT = "-"
_FRAMES_PER_BATCH = 4096
CLOCK_STEP = 2 * 10**9


@contextmanager
def open_capture(path: str | Path, twice: bool = False) -> Iterator[BinaryIO]:
    """A file or standard input. Within it, a damaged capture is an InputError.

    A pipe that is to be read `twice` is first copied to a temporary file.
    """
    piped = str(path) == STANDARD_INPUT
    place = Place("standard input" if piped else str(path))
    if piped and sys.stdin.isatty():
        raise InputError("it is a terminal: pipe a capture in, or name a file", place)
    try:
        opened = nullcontext(sys.stdin.buffer) if piped else Path(path).open("rb")  # noqa: SIM115
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}", place) from None
    try:
        with opened as file, ExitStack() as copies:
            if twice and not file.seekable():
                copy = copies.enter_context(tempfile.TemporaryFile())
                shutil.copyfileobj(file, copy)
                copy.seek(0)
                file = copy
            yield file
    except CaptureError as error:
        raise InputError(str(error), place) from None


def inspect_capture(
    path: str | Path, against: "System | None" = None, on_frame: Watcher | None = None
) -> Inspection:
    """Raises InputError if the file cannot be read as a capture."""
    analyser = Analyser(against, [on_frame] if on_frame else [])
    with open_capture(path) as file:
        for _ in analyser.read(file):
            pass
    return analyser.result(str(path))


class Analyser:
    """Give it records from any source with `take`, or a file to `read`. Then take the `result`.

    A source that knows when it missed frames adds those times to `blind` before it gives the next
    record, and its own findings to `remarks`.
    """

    def __init__(
        self,
        against: "System | None" = None,
        watchers: Sequence[Watcher] = (),
        on_sample: SampleWatcher | None = None,
    ) -> None:
        self._start: int | None = None  # of the first record, since 1970
        self._against = against
        self._notes, self._tallies, self._links = Notes(), Tallies(), Links()
        blocks = {name: s.block for name, s in against.streams.items()} if against else {}
        self.blind = self._notes.blind
        self.remarks: list[Callable[[Notes], None]] = []
        self._judge = _judge_of(against, self.blind)
        self._goose = GooseStreams(self._notes, self._tallies, blocks, watchers, self._judge)
        self._take_repeat = self._goose.repeats.take
        self._sessions = Sessions()
        self._sampled = SampledStreams(self._notes, self._tallies, on_sample)
        self._interface: Interface | None = None
        self._frames = self._goose_frames = self._routed_frames = self._sampled_frames = 0
        self._time = self._end = self._longest = self._set_back = 0
        self._is_cut_off = False

    @property
    def elapsed_ns(self) -> int:
        """From the first record to the last, as if the clock had never been set back."""
        return self._end + self._set_back

    def read(self, file: BinaryIO) -> Iterator[int]:
        """Yields the number of frames read, now and then; the caller may stop."""
        reader, take = CaptureReader(file), self.take
        for record in reader:
            take(record)
            if not record[0] % _FRAMES_PER_BATCH:
                yield record[0]
        self._frames, self._is_cut_off = reader.frames, reader.cut_off

    def take(self, record: Record) -> None:
        """Records of one source share an `Interface`, and their frame numbers rise."""
        frame, stamp, interface, raw, missing = record
        self._frames = frame
        if stamp is None:
            time = self._time
        else:
            time = self._time = stamp - (self._begin(stamp) if self._start is None else self._start)
            if time >= self._end:
                self._end = time
            elif time < self._end - CLOCK_STEP and interface is self._interface:
                self._step_back(frame, time)
        if interface is not self._interface:
            if self._interface is None:
                if self._judge:
                    self._judge.first_record = time
            elif interface.section != self._interface.section:
                self._goose.suspend()
            self._interface = interface
        elif stamp is not None and not missing and self._take_repeat(frame, time, interface, raw):
            self._goose_frames += 1
            return None
        found = self._links.find(interface.link_type, raw, missing)
        if isinstance(found, tuple):
            self._goose_frames += 1
            self._goose.take(frame, time, interface, found[0], found[1], missing)
        elif isinstance(found, Samples):
            self._sampled_frames += 1
            self._sampled.take(frame, time, interface, found.link, found.raw, found.missing)
        elif isinstance(found, Other):
            return self._tallies.add(found, frame)
        elif not self._take_routed(frame, time, interface, found):
            return None
        if stamp is None:
            self._tallies.add("untimed", frame)
        return None

    def wait_until(self, stamp: int) -> None:
        """For a source that listened until then, in nanoseconds since 1970, and heard no more."""
        start = self._begin(stamp) if self._start is None else self._start
        self._end = max(self._end, stamp - start)

    def notes_so_far(self) -> Notes:
        """The findings, as if the capture ended here."""
        return self._conclude()[0]

    def verdicts_so_far(self) -> "tuple[CaptureVerdict, ...]":
        """They lag by a heartbeat, or by 2 s if that is more."""
        if self._judge is None or not self._frames:
            return ()
        self._judge.settle(self._end)
        return self._judge.verdicts(not self._tallies.counts["untimed"])[0]

    def result(self, name: str, interrupted: bool = False) -> Inspection:
        """No record may follow."""
        if self._judge:
            self._judge.settle(self._end, is_end=True)
        (notes, sampled), end = self._conclude(), self._end
        streams, routed = self._goose.reports(end)
        is_timed = not self._tallies.counts["untimed"]
        verdicts, unjudged = self._judge.verdicts(is_timed) if self._judge else ((), ())
        return Inspection(
            name=name,
            start_ns=self._start or 0,
            duration_ns=max(self._longest, end),
            frames=self._frames,
            goose_frames=self._goose_frames,
            malformed=self._goose.malformed,
            routed_goose=self._routed_frames,
            sampled_values=self._sampled_frames,
            interrupted=interrupted,
            streams=streams,
            routed_streams=self._sessions.with_routing(routed),
            sv_streams=sampled,
            findings=notes.findings(),
            finding_counts=+notes.counts,
            expectations=verdicts,
            unjudged=unjudged,
        )

    def _begin(self, stamp: int) -> int:
        self._start = self._goose.start_ns = stamp
        if self._judge:
            self._judge.epoch = stamp
        return stamp

    def _step_back(self, frame: int, time: int) -> None:
        self._tallies.add("backwards", frame)
        if self._judge:
            self._judge.step_back(self._end - time)
        self._set_back += self._end - time
        self._longest, self._end = max(self._longest, self._end), time

    def _take_routed(self, frame: int, time: int, interface: Interface, found: Datagram) -> bool:
        session, link = read_session(found.payload, found.missing), found.link
        if session is None:
            return False
        self._routed_frames += session.is_goose
        self._sampled_frames += not session.is_goose
        self._sessions.take(frame, link, session)
        for message in session.messages:
            missing = max(int.from_bytes(message[2:4]) - len(message), 0)
            streams = self._goose if message[8] == GOOSE_PDU else self._sampled
            streams.take(frame, time, interface, link, message, missing)
        if session.damage:
            streams = self._goose if session.is_goose else self._sampled
            streams.note_malformed(frame, link, f"in its session, {session.damage}")
        elif found.missing and not session.messages and not session.cipher:
            self._tallies.add("snapped", frame)
        return True

    def _conclude(self) -> tuple[Notes, tuple[SampledStream, ...]]:
        notes, end = self._notes.copy(), self._end
        self._goose.note_end(end, notes)
        sampled = self._sampled.reports(end, notes)
        self._sessions.note(notes)
        self._tallies.note(notes)
        if lost := self._links.fragments.incomplete:
            text = (
                f"routed packets that lack a fragment are not analysed: {lost:,}. "
                "A capture filter on the UDP port keeps only the first fragment"
            )
            notes.add(Severity.WARNING, "fragments_missing", None, None, text)
        if self._is_cut_off:
            text = "the file is cut off here. The frames before were analysed"
            notes.add(Severity.WARNING, "cut_off", self._frames + 1, None, text)
        if self._against:
            from goosesim.engines.inspection.against import compare

            compare(self._against, self._goose.by_configured_name(), end, notes)
        for remark in self.remarks:
            remark(notes)
        return notes, sampled


def _judge_of(system: "System | None", blind: BlindSpots) -> "Judge | None":
    if system is None or not system.expectations:
        return None
    from goosesim.engines.inspection.rules.judge import Judge

    return Judge(system, blind)

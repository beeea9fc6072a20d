"""A CSV file with a row for each frame of a capture, which names the faults that touched it."""

import json
import tempfile
from collections import defaultdict
from typing import BinaryIO

from bus.packet import MarkedMessage, Packet
from goose.message import Message
from goosesim.outputs.spreadsheet import CsvWriter

COLUMNS = ("frame", "t_ns", "stream", "st_num", "sq_num", "fault", "after")

_MARK_SIZE = 4  # bytes, with a bit for each kind of fault


class Labels:
    """For the capture at the port of the IED `tap`, or with None, of the frames as they are sent.

    A frame meets its faults after it is captured, and may wait in a queue for any time. So rows
    wait on disk for `finish`, beside a file in which faults can still be marked.
    """

    def __init__(self, file: BinaryIO, tap: str | None) -> None:
        self.tap = tap
        self._file = file
        self._rows = tempfile.TemporaryFile("w+", encoding="utf-8")  # noqa: SIM115
        self._marks = tempfile.TemporaryFile()  # noqa: SIM115
        self._count = 0
        self._bits: dict[str, int] = {}
        self._missed: dict[tuple[str, str | None], set[str]] = defaultdict(set)

    def sent(self, frame: Message | Packet) -> None:
        assert isinstance(frame, MarkedMessage | Packet)
        self.tapped(frame if isinstance(frame, Packet) else Packet.of(frame), frame.sent_at)
        frame.number = self._count

    def tapped(self, packet: Packet, now: int) -> None:
        self._count += 1
        missed = sorted(self._missed.pop((packet.stream, packet.lan), ()))
        row = (now, packet.stream, *packet.counters, packet.faults, missed)
        self._rows.write(json.dumps(row) + "\n")

    def touched(self, kind: str, packet: Packet) -> None:
        """A fault met a frame after it was sent."""
        if packet.number:
            bit = self._bits.setdefault(kind, 1 << len(self._bits))
            offset = (packet.number - 1) * _MARK_SIZE
            self._marks.seek(offset)
            mark = self._read_mark() | bit
            self._marks.seek(offset)
            self._marks.write(mark.to_bytes(_MARK_SIZE))

    def missed(self, kind: str, stream: str, lan: str | None) -> None:
        """A fault kept a frame out of the capture."""
        self._missed[stream, lan].add(kind)

    def finish(self) -> None:
        with self._rows, self._marks, CsvWriter(self._file, COLUMNS, newline="\n") as writer:
            self._rows.seek(0)
            self._marks.seek(0)
            for number, line in enumerate(self._rows, 1):
                t_ns, stream, st_num, sq_num, faults, missed = json.loads(line)
                mark = self._read_mark()
                kinds = sorted({*faults, *(k for k, bit in self._bits.items() if mark & bit)})
                names = "+".join(kinds), "+".join(missed)
                writer.add((number, t_ns, stream, st_num, sq_num, *names))

    def _read_mark(self) -> int:
        return int.from_bytes(self._marks.read(_MARK_SIZE))

"""What a capture's page needs of its frames. They wait on disk until it is known which matter."""

import struct
import tempfile
from collections import defaultdict, deque
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from goose.values import plain
from goosesim.engines.inspection.findings import stream_label
from goosesim.engines.inspection.result import Sighting
from goosesim.export.report.signals import Counters, Signal

POINTS = 1500
MOST_PINS = 30
_MOST_LANES = 20
_FRAMES_BEFORE, _FRAMES_AFTER = 5, 3
_ENTRY = struct.Struct("<IqqII")

Mark = tuple[str | None, int]  # a stream, if it is known, and a frame's number


class Entry(NamedTuple):
    frame: int
    time: int
    st_num: int
    sq_num: int


@dataclass
class Review:
    times: dict[int, int] = field(default_factory=dict)  # of the marked frames
    around: dict[Mark, list[Entry]] = field(default_factory=dict)
    counters: dict[str, Counters] = field(default_factory=dict)


class CaptureRecorder:
    def __init__(self) -> None:
        self.streams: dict[str, int] = {}
        self.signals: dict[tuple[str, str], Signal] = {}
        self.undrawn: set[tuple[str, str]] = set()  # members that change, past the last lane
        self._last: dict[tuple[str, str], tuple[int, bool | int | float | str]] = {}
        self._file = tempfile.TemporaryFile()  # noqa: SIM115

    def __call__(self, seen: Sighting) -> None:
        stream = stream_label(seen.gocb_ref, seen.routed)
        number = self.streams.setdefault(stream, len(self.streams))
        time = max(-(2**63), min(seen.t_ns, 2**63 - 1))
        self._file.write(_ENTRY.pack(number, seen.frame, time, seen.st_num, seen.sq_num))
        for name, value in (seen.changed or {}).items():
            self._note((stream, name), time, plain(value))

    def close(self) -> None:
        self._file.close()

    def review(self, marks: Collection[Mark], detailed: Collection[Mark]) -> Review:
        """A marked frame that could not be read gets the time of the next that could."""
        size = max(100, min(POINTS, 100_000 // max(len(self.streams), 1)))
        review = Review(counters={name: Counters(name, size) for name in self.streams})
        untimed = deque(sorted({frame for _, frame in marks}))
        recent: dict[str, deque[Entry]] = defaultdict(lambda: deque(maxlen=_FRAMES_BEFORE))
        pins: dict[str, int] = defaultdict(int)
        entry = None
        for name, entry in self._entries():
            while untimed and untimed[0] <= entry.frame:
                review.times[untimed.popleft()] = entry.time
            review.counters[name].add(*entry[1:])
            if (name, entry.frame) in marks and pins[name] < MOST_PINS:
                pins[name] += 1
                review.counters[name].pin()
            recent[name].append(entry)
            for mark in (mark for mark in detailed if mark[0] == name):
                if entry.frame <= mark[1]:
                    review.around[mark] = list(recent[name])
                else:
                    window = review.around.setdefault(mark, [])
                    if sum(each.frame > mark[1] for each in window) < _FRAMES_AFTER:
                        window.append(entry)
        review.times |= dict.fromkeys(untimed, entry.time) if entry else {}
        return review

    def _entries(self) -> Iterator[tuple[str, Entry]]:
        names = list(self.streams)
        self._file.seek(0)
        while chunk := self._file.read(4096 * _ENTRY.size):
            for number, *entry in _ENTRY.iter_unpack(chunk):
                yield names[number], Entry(*entry)

    def _note(self, key: tuple[str, str], time: int, value: bool | int | float | str) -> None:
        last = self._last.setdefault(key, (time, value))
        if value == last[1]:
            return
        self._last[key] = time, value
        is_instant = isinstance(value, str) and value[:4].isdecimal() and "Z" in value
        if key not in self.signals and not is_instant:
            if len(self.signals) >= _MOST_LANES:
                self.undrawn.add(key)
                return
            stream, name = key
            self.signals[key] = Signal(name if "/" in name else f"{stream} {name}", POINTS)
            self.signals[key].add(*last)
        if key in self.signals:
            self.signals[key].add(time, value)

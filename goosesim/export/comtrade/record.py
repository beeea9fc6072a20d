"""The two files of a record. It has no fixed rate: a row is written wherever something changes."""

import heapq
import math
import re
import struct
from collections import Counter
from collections.abc import Iterator, Sequence
from operator import itemgetter
from pathlib import Path
from typing import BinaryIO

from goose.values import format_instant
from goosesim.engines.inspection.result import Inspection
from goosesim.engines.inspection.sample_channels import LE_CHANNELS
from goosesim.engines.inspection.sample_report import SampledStream
from goosesim.errors import InputError, Place
from goosesim.export.comtrade.channels import Channel, Recorder
from goosesim.findings import Finding, Severity
from goosesim.wording import printable, some

MAX_CELLS = 10**9
_MICROSECOND = 1000
_LONGEST = 10**13 * _MICROSECOND  # a row's time has 13 digits
_LONGEST_NAME = 128
_MISSING = "99999"
_VALUES = struct.Struct(">" + "i4x" * len(LE_CHANNELS))
_RATES_AT_60_HZ = (1200, 1920, 3840, 4800, 5760, 15_360, 17_280)
_WORTH_TELLING = {
    "st_num_gap": "states are missing",
    "out_of_order": "frames are out of order",
    "malformed": "frames are malformed",
    "encrypted": "frames are encrypted",
    "fragments_missing": "packets lack fragments",
    "snap_length": "frames are cut short",
    "cut_off": "the file is cut off",
    "too_many_streams": "there are too many streams",
    "sv_missing": "samples are missing",
    "sv_malformed": "Sampled Values are malformed",
}

# The time, whether it is a step, and the number and value of each channel that changes.
_Change = tuple[int, bool, Sequence[tuple[int, float | None]]]


class Record:
    """Raises InputError if the capture cannot be one."""

    def __init__(self, recorder: Recorder, inspection: Inspection, chosen: str) -> None:
        self._recorder, self._inspection = recorder, inspection
        recorder.finish(inspection.duration_ns)
        channels = list(recorder.channels.values())
        picked = [s for s in inspection.sv_streams if chosen.lower() in s.sv_id.lower()]
        self._unsampled = [stream.sv_id for stream in picked if not stream.rms]
        self._sampled: list[tuple[int, SampledStream, list[Channel]]] = []
        for index, stream in enumerate(inspection.sv_streams):
            if stream.rms and stream in picked:
                channels += (own := self._sampled_channels(index, stream, len(channels)))
                self._sampled.append((index, stream, own))
        self.analogue = [channel for channel in channels if not channel.is_status]
        self.status = [channel for channel in channels if channel.is_status]
        self.streams = tuple(dict.fromkeys(channel.stream for channel in channels))
        firsts = [s.first_ns for s in (*inspection.streams, *inspection.routed_streams)]
        self._start = min([0, *firsts, *(stream.first_ns for stream in picked)])
        self._refuse_what_cannot_be(len(channels), chosen)

    def write(self, data: BinaryIO) -> bytes:
        """Returns the configuration, which counts the rows of `data`."""
        rows = 0
        for rows, (tick, cells) in enumerate(self._rows(), 1):
            data.write(f"{rows},{tick},{','.join(cells)}\r\n".encode())
        return "".join(f"{line}\r\n" for line in self._configuration(rows)).encode()

    def findings(self) -> Iterator[Finding]:
        kinds = {kind for _, kind in self._inspection.finding_counts}
        if flaws := [text for kind, text in _WORTH_TELLING.items() if kind in kinds]:
            text = f"in the capture, {'; '.join(flaws)}. Channels keep their last values there"
            yield Finding(Severity.WARNING, "incomplete", text)
        if names := self._recorder.left_out:
            text = f"times, strings and long bit strings have no channel: {some(names)}"
            yield Finding(Severity.INFO, "not_carried", text)
        if self._unsampled:
            text = f"Sampled Values that are not 9-2LE have no channels: {some(self._unsampled)}"
            yield Finding(Severity.WARNING, "not_carried", text)

    def _sampled_channels(self, index: int, stream: SampledStream, number: int) -> list[Channel]:
        channels = [
            Channel(number + n, f"{stream.sv_id} {name}", stream.sv_id, False, 0, 0, unit=unit)
            for n, (name, unit, _) in enumerate(LE_CHANNELS)
        ]
        for count, (_, data) in enumerate(self._recorder.samples(index)):
            for channel, value in zip(channels, _scaled(data), strict=True):
                channel.first = channel.first if count else value
                channel.low, channel.high = min(channel.low, value), max(channel.high, value)
        return channels

    def _refuse_what_cannot_be(self, channels: int, chosen: str) -> None:
        inspection, cause = self._inspection, ""
        kinds = {kind for _, kind in inspection.finding_counts}
        rows = 2 * self._recorder.instants() + sum(s.samples for _, s, _ in self._sampled)
        if not channels:
            cause = "it has no GOOSE or 9-2LE stream" + f" with {chosen!r} in its name" * bool(
                chosen
            )
        elif "no_times" in kinds or inspection.start is None:
            cause = "it does not give a usable time for every frame"
        elif "time_backwards" in kinds or inspection.duration_ns - self._start >= _LONGEST:
            cause = "its clock jumps, and a record's cannot. Split it there with editcap"
        elif rows * channels > MAX_CELLS:
            cause = (
                f"{channels:,} channels in {rows:,} rows are past the limit of {MAX_CELLS:,} "
                "values. Choose streams with --stream, or a stretch of time with editcap"
            )
        if cause:
            raise InputError(cause, Place(inspection.name))

    def _changes(self) -> Iterator[_Change]:
        def sampled(index: int, stream: SampledStream, own: list[Channel]) -> Iterator[_Change]:
            """Samples are evenly spaced, whatever the network did to their frames."""
            numbers, period = [c.number for c in own], 1e9 / (stream.measured_rate or 1)
            for position, data in self._recorder.samples(index):
                values = list(zip(numbers, _scaled(data), strict=True))
                yield stream.first_ns + round(position * period), False, values

        steps = ((time, True, [(n, value)]) for time, n, value in self._recorder.changes())
        return heapq.merge(steps, *(sampled(*each) for each in self._sampled), key=itemgetter(0))

    def _rows(self) -> Iterator[tuple[int, list[str]]]:
        """A row just before each step keeps a viewer from drawing a slope up to it."""
        ordered = [*self.analogue, *self.status]
        columns = {channel.number: column for column, channel in enumerate(ordered)}
        cells, tick, changed = [_cell(channel.first) for channel in ordered], 0, set[int]()
        for time, is_step, values in self._changes():
            due = max((time - self._start + _MICROSECOND // 2) // _MICROSECOND, tick)
            due += due == tick and values[0][0] in changed  # or a short pulse would be lost
            if due > tick:
                yield tick, cells
                if is_step and due - 1 > tick:
                    yield due - 1, cells
                tick, changed = due, set()
            changed.add(values[0][0])
            for number, value in values:
                cells[columns[number]] = _cell(value)
        yield tick, cells
        end = (self._inspection.duration_ns - self._start) // _MICROSECOND
        if end > tick and len(self._sampled) < len(self.streams):
            yield end, cells

    def _configuration(self, rows: int) -> Iterator[str]:
        inspection, analogue, status = self._inspection, self.analogue, self.status
        yield f"{_field(Path(inspection.name).name)[:64]},goosesim,2013"
        yield f"{len(analogue) + len(status)},{len(analogue)}A,{len(status)}D"
        uses = Counter(channel.name for channel in (*analogue, *status))

        def names(channel: Channel) -> str:
            name = channel.name + f" in {channel.stream}" * (uses[channel.name] > 1)
            return f"{_field(name)[-_LONGEST_NAME:]},,{_field(channel.stream)[-64:]}"

        for number, channel in enumerate(analogue, 1):
            limits = (channel.low, channel.high) if channel.low <= channel.high else (0, 0)
            scale = f"1,0,0,{','.join(map(_cell, limits))},1,1,P"
            yield f"{number},{names(channel)},{channel.unit or 'NONE'},{scale}"
        for number, channel in enumerate(status, 1):
            yield f"{number},{names(channel)},0"
        yield "60" if any(s.rate in _RATES_AT_60_HZ for _, s, _ in self._sampled) else "50"
        yield from ("0", f"0,{rows}")
        trigger = self._recorder.first_change
        for time in (self._start, self._start if trigger is None else trigger):
            yield _instant(max(inspection.start_ns + time, 0))
        # Times are in UTC, and a capture does not tell how good its clock was.
        yield from ("ASCII", "1", "0,0", "F,3")


def _scaled(data: bytes) -> list[float]:
    counts = zip(_VALUES.unpack(data), LE_CHANNELS, strict=True)
    return [round(count * scale, 3) for count, (_, _, scale) in counts]


def _cell(value: float | None) -> str:
    if value is None or not math.isfinite(value):
        return _MISSING
    text = repr(value)
    return text if value == int(_MISSING) else text.removesuffix(".0")


def _field(text: str) -> str:
    """Fields end at a comma or a line's end, and nothing can be quoted."""
    return re.sub(r"[,\n\u2028\u2029]", "_", printable(text))


def _instant(ns: int) -> str:
    year, month, day, time = re.split("[-T]", format_instant(ns)[:19])
    return f"{day}/{month}/{year},{time}.{ns % 10**9 // _MICROSECOND:06d}"

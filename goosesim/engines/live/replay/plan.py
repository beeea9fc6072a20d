"""Reading a capture through, to know what a replay will do before anything is sent."""

from collections import Counter
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, BinaryIO

from goose.clock import SECOND
from goosesim.engines.inspection.capture_counts import MAX_PUBLISHERS
from goosesim.engines.live.replay.selection import Selection, Tally, Why, stream_names
from goosesim.engines.live.replay.timetable import Timetable
from goosesim.errors import InputError, Place, suggest
from goosesim.findings import Finding, Severity
from goosesim.wording import counted, show_time

_LONG_PAUSE = 60 * SECOND
_TELL_EVERY = 2048  # steps
_LEFT_OUT = {
    Why.NO_DESTINATION: (
        Severity.WARNING,
        "a Linux cooked capture does not keep the destination address. Capture on one interface",
    ),
    Why.SNAP_LENGTH: (Severity.WARNING, "cut short by the capture's snap length"),
    Why.NO_TIME: (Severity.WARNING, "the capture gives no time"),
    Why.MALFORMED: (
        Severity.WARNING,
        "what is malformed cannot be given the simulation flag, or chosen by name",
    ),
    Why.UNKNOWN_LINK: (Severity.WARNING, "the link type is not Ethernet"),
    Why.ROUTED: (Severity.WARNING, "routed GOOSE is not replayed"),
    Why.SAMPLED_VALUES: (Severity.INFO, "Sampled Values are not replayed"),
    Why.OTHER_STREAM: (Severity.INFO, "not chosen by --stream"),
    Why.OTHER_PROTOCOL: (Severity.INFO, "not GOOSE"),
}


@dataclass(frozen=True, kw_only=True)
class ReplayPlan:
    """What a replay is about to send."""

    capture: str
    interface: str
    simulation_flag: bool
    frames: int
    duration_ns: int  # from the first frame to the last
    streams: Mapping[str, int]  # the frames of each, by gocbRef
    left_out: Mapping[str, int]  # the capture's other frames, by cause
    findings: tuple[Finding, ...]

    def to_json(self) -> dict[str, Any]:
        return {
            **vars(self),
            "streams": [{"gocb_ref": name, "frames": n} for name, n in self.streams.items()],
            "findings": [finding.to_json() for finding in self.findings],
        }


class Planner:
    """`tell` is given the number of records read, now and then, and may return True to give up."""

    def __init__(self, file: BinaryIO, name: str, tell: Callable[[int], bool]) -> None:
        self.records = 0  # a file that grows meanwhile is replayed only so far
        self.is_stopped = False
        self._file, self._place, self._name, self._tell = file, Place(name), name, tell

    def choose(self, parts: Sequence[str]) -> Collection[str] | None:
        """The stream that each of `parts` names, or else those that contain it. None for all."""
        if not parts:
            return None
        self._file.seek(0)
        names: dict[str, None] = {}
        for number, name in enumerate(stream_names(self._file)):
            if name is not None and len(names) < MAX_PUBLISHERS:
                names[name] = None
            if self._gives_up(number, number):
                return ()
        chosen: set[str] = set()
        for part in parts:
            found = [part] if part in names else [n for n in names if part.lower() in n.lower()]
            if not (found and part):
                cause = f"no layer-2 stream's gocbRef contains {part!r}{suggest(part, names)}"
                raise InputError(cause, self._place)
            chosen.update(found)
        return chosen

    def plan(
        self, interface: str, chosen: Collection[str] | None, flag: bool, max_gap: int | None
    ) -> ReplayPlan:
        """Raises InputError if there is nothing to send."""
        self._file.seek(0)
        selection, timetable = Selection(self._file, chosen, flag), Timetable(max_gap)
        streams: Counter[str] = Counter()
        frames, signed, first_way, other_ways = 0, Tally(), dict[str | None, object](), Tally()
        for step, entry in enumerate(timetable.of(selection.frames())):
            if self._gives_up(step, selection.reader.frames):
                break
            if entry is None:
                continue
            each = entry[1]
            frames += 1
            if each.is_signed and flag:
                signed.add(each.number)
            if each.stream is not None and (
                each.stream in streams or len(streams) < MAX_PUBLISHERS
            ):
                streams[each.stream] += 1
                way = each.interface, each.lane
                if first_way.setdefault(each.stream, way) != way:
                    other_ways.add(each.number)
        self.records = selection.reader.frames
        omissions = list(_omissions(selection))
        if not frames and not self.is_stopped:
            causes = "; ".join(finding.message for finding in omissions) or "it has no frames"
            raise InputError(f"there is nothing to send: {causes}", self._place)
        return ReplayPlan(
            capture=self._name,
            interface=interface,
            simulation_flag=flag,
            frames=frames,
            duration_ns=timetable.length,
            streams=dict(streams),
            left_out={str(why): tally.count for why, tally in selection.left_out.items()},
            findings=(*omissions, *_remarks(timetable, signed, other_ways)),
        )

    def _gives_up(self, step: int, records: int) -> bool:
        if not step % _TELL_EVERY and self._tell(records):
            self.is_stopped = True
        return self.is_stopped


def _omissions(selection: Selection) -> Iterator[Finding]:
    for why, (severity, cause) in _LEFT_OUT.items():
        if why in selection.left_out:
            yield Finding(
                severity, why.value, f"{_amount(selection.left_out[why])} left out: {cause}"
            )
    if selection.reader.cut_off:
        text = f"the file is cut off within frame {selection.reader.frames + 1}"
        yield Finding(Severity.WARNING, "cut_off", text)


def _remarks(timetable: Timetable, signed: Tally, other_ways: Tally) -> Iterator[Finding]:
    warning, info = Severity.WARNING, Severity.INFO
    for tally, severity, kind, text in (
        (timetable.backwards, warning, "time_backwards", "sent with no gap: the clock goes back"),
        (timetable.jumps, warning, "time_jump", "sent with no gap: the clock jumps by over a day"),
        (timetable.shortened, info, "shortened", "sent after a pause that --max-gap shortens"),
        (signed, warning, "signed", "signed, it seems, and the flag breaks a signature"),
        (other_ways, info, "several_paths", "from a second LAN or interface: all go on this one"),
    ):
        if tally.count:
            yield Finding(severity, kind, f"{_amount(tally)} {text}")
    if timetable.longest_pause > _LONG_PAUSE:
        pause = f"{show_time(timetable.longest_pause)} before frame {timetable.after_longest_pause}"
        yield Finding(
            warning, "long_pause", f"nothing is sent for {pause}. --max-gap shortens that"
        )


def _amount(tally: Tally) -> str:
    if tally.count == 1:
        return f"frame {tally.first} is"
    return f"{counted(tally.count, 'frame')}, from frame {tally.first}, are"

"""What an inspection found, as plain data. Times count from the capture's first frame."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any, NamedTuple

from goose.values import Timestamp, Value, format_instant, plain
from goosesim.engines.inspection.counters import Change
from goosesim.engines.inspection.curve import Step
from goosesim.engines.inspection.findings import CaptureFinding
from goosesim.findings import Severity

_YEAR_10000 = 253_402_300_800 * 10**9


class Sighting(NamedTuple):
    """One frame of a stream, for whoever watches an inspection."""

    frame: int
    t_ns: int
    gocb_ref: str
    source: bytes
    simulation: bool
    st_num: int
    sq_num: int
    time_allowed_to_live: int  # milliseconds
    change: Change | None  # None for a retransmission, a duplicate or a late frame
    values: Mapping[str, Value] | None  # of every leaf, if there is a change and they were captured
    all_data: bytes | None  # its contents, undecoded


@dataclass(frozen=True)
class StateChange:
    frame: int
    t_ns: int
    st_num: int
    t: Timestamp
    how: Change
    values: Mapping[str, Value] | None  # the leaves that changed; None if they could not be read

    def to_json(self) -> dict[str, Any]:
        return {**vars(self), "t": str(self.t), "values": plain_values(self.values)}


@dataclass(frozen=True, kw_only=True)
class StreamReport:
    """A stream as its first real publisher sent it. `frames` also counts `other_publishers`."""

    gocb_ref: str
    frames: int
    first_frame: int
    first_ns: int
    last_ns: int
    source: str
    mac: str | None
    appid: int
    vlan: int | None
    priority: int | None
    dat_set: str | None
    go_id: str | None
    conf_rev: int | None
    simulation: bool
    nds_com: bool
    st_num: int | None  # the last
    first_sq_num: int  # 0 if any state was seen to begin so
    states: int  # however many `changes` lists
    silent_after_ns: int | None  # if it stopped before the capture did
    members: tuple[tuple[str, str], ...]  # each leaf's name and type
    curve: tuple[Step, ...]
    heartbeat_ns: int | None
    time_allowed_to_live_ms: int  # of the last frame
    changes: tuple[StateChange, ...]
    other_publishers: tuple["StreamReport", ...] = ()

    def to_json(self) -> dict[str, Any]:
        return {
            **vars(self),
            "members": [{"name": name, "type": kind} for name, kind in self.members],
            "curve": [asdict(step) for step in self.curve],
            "changes": [change.to_json() for change in self.changes],
            "other_publishers": [other.to_json() for other in self.other_publishers],
        }


@dataclass(frozen=True, kw_only=True)
class Inspection:
    name: str
    start_ns: int  # since 1970
    duration_ns: int
    frames: int  # of every protocol
    goose_frames: int  # at layer 2, the malformed ones too
    malformed: int
    routed_goose: int
    sampled_values: int
    interrupted: bool
    streams: tuple[StreamReport, ...]
    findings: tuple[CaptureFinding, ...]
    finding_counts: Mapping[tuple[Severity, str], int]  # those that are not listed too

    @property
    def start(self) -> str | None:
        return format_instant(self.start_ns) if 0 <= self.start_ns < _YEAR_10000 else None

    @property
    def passed(self) -> bool:
        return all(severity is not Severity.ERROR for severity, _ in self.finding_counts)

    def to_json(self) -> dict[str, Any]:
        return {
            "name": self.name,
            "passed": self.passed,
            "start": self.start,
            **{key: value for key, value in vars(self).items() if key != "start_ns"},
            "streams": [stream.to_json() for stream in self.streams],
            "findings": [finding.to_json() for finding in self.findings],
            "finding_counts": [
                {"severity": severity, "kind": kind, "count": count}
                for (severity, kind), count in self.finding_counts.items()
            ],
        }


def plain_values(values: Mapping[str, Value] | None) -> dict[str, Any] | None:
    return None if values is None else {name: plain(value) for name, value in values.items()}

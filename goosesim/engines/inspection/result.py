"""What an inspection found, as plain data. Times count from the capture's first frame."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

from goose.values import Timestamp, Value, format_instant, plain
from goosesim.engines.inspection.counters import Change
from goosesim.engines.inspection.curve import Step
from goosesim.engines.inspection.findings import CaptureFinding
from goosesim.engines.inspection.sample_report import SampledStream
from goosesim.findings import Severity
from goosesim.tables import Tabular
from goosesim.wording import counted

if TYPE_CHECKING:
    from goosesim.engines.inspection.rules.verdict import CaptureVerdict
    from goosesim.engines.simulation.result import Unjudged

_YEAR_10000 = 253_402_300_800 * 10**9
_NOT_IN_JSON = ("start_ns", "unjudged")


class Sighting(NamedTuple):
    """One frame of a stream, for whoever watches an inspection."""

    frame: int
    start_ns: int  # of the capture, since 1970
    t_ns: int
    gocb_ref: str
    source: str
    routed: bool
    simulation: bool
    st_num: int
    sq_num: int
    t: bytes
    time_allowed_to_live: int  # milliseconds
    is_newest: bool  # it is no copy, and has not been overtaken
    change: Change | None  # None for a retransmission, a duplicate or a late frame
    values: Mapping[str, Value] | None  # of every leaf, if there is a change and they were captured
    changed: Mapping[str, Value] | None  # those of them that are new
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


@dataclass(frozen=True)
class Routing:
    """Of routed GOOSE: where it goes, and what its first session header says."""

    destination: str  # an IP address
    version: int | None = None
    key_id: int | None = None
    signature: str | None = None  # in words. It is not checked


@dataclass(frozen=True, kw_only=True)
class StreamReport:
    """A stream as its first real publisher sent it. `frames` also counts `other_publishers`."""

    gocb_ref: str
    frames: int
    first_frame: int
    first_ns: int
    last_ns: int
    source: str  # a MAC address, or an IP address if it is routed
    routing: Routing | None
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
    changes_left_out: int
    other_publishers: tuple["StreamReport", ...] = ()

    def to_json(self) -> dict[str, Any]:
        return {
            **vars(self),
            "routing": self.routing and asdict(self.routing),
            "members": [{"name": name, "type": kind} for name, kind in self.members],
            "curve": [asdict(step) for step in self.curve],
            "changes": [change.to_json() for change in self.changes],
            "other_publishers": [other.to_json() for other in self.other_publishers],
        }


@dataclass(frozen=True, kw_only=True)
class Inspection(Tabular):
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
    routed_streams: tuple[StreamReport, ...]
    sv_streams: tuple[SampledStream, ...]
    findings: tuple[CaptureFinding, ...]
    finding_counts: Mapping[tuple[Severity, str], int]  # those that are not listed too
    expectations: tuple["CaptureVerdict", ...] = ()  # of the scenario that it was held against
    unjudged: tuple["Unjudged", ...] = ()  # the others. One that was `awaited` fails it

    @property
    def start(self) -> str | None:
        return format_instant(self.start_ns) if 0 <= self.start_ns < _YEAR_10000 else None

    @property
    def outcome(self) -> str:
        """The expectations' verdicts in a few words. Empty if there are none."""
        judged = self.expectations
        failed = sum(not verdict.passed for verdict in judged)
        untested = sum(not verdict.exercised for verdict in judged)
        counts = {
            "failed": failed,
            "passed": len(judged) - failed - untested,
            "untested": untested,
            "not judged": len(self.unjudged),
        }
        parts = ", ".join(f"{count:,} {word}" for word, count in counts.items() if count)
        return parts and f"{counted(len(judged) + len(self.unjudged), 'expectation')}: {parts}"

    def total(self, severity: Severity) -> int:
        """How many findings have that severity."""
        return sum(count for key, count in self.finding_counts.items() if key[0] is severity)

    @property
    def findings_left_out(self) -> int:
        return sum(self.finding_counts.values()) - len(self.findings)

    @property
    def passed(self) -> bool:
        return (
            all(severity is not Severity.ERROR for severity, _ in self.finding_counts)
            and all(verdict.passed for verdict in self.expectations)
            and not any(each.awaited for each in self.unjudged)
        )

    @property
    def has_streams(self) -> bool:
        return bool(self.streams or self.routed_streams or self.sv_streams)

    @property
    def is_clean(self) -> bool:
        """Whether there was something to look at, all of it was judged, and nothing is amiss."""
        is_whole = not (self.interrupted or self.unjudged or self.total(Severity.WARNING))
        is_tested = all(verdict.exercised for verdict in self.expectations)
        return self.passed and self.has_streams and is_whole and is_tested

    def to_json(self) -> dict[str, Any]:
        return {
            "name": self.name,
            "passed": self.passed,
            "start": self.start,
            **{key: value for key, value in vars(self).items() if key not in _NOT_IN_JSON},
            "streams": [stream.to_json() for stream in self.streams],
            "routed_streams": [stream.to_json() for stream in self.routed_streams],
            "sv_streams": [stream.to_json() for stream in self.sv_streams],
            "findings": [finding.to_json() for finding in self.findings],
            "expectations": self._expectations_json(),
            "findings_left_out": self.findings_left_out,
            "finding_counts": [
                {"severity": severity, "kind": kind, "count": count}
                for (severity, kind), count in self.finding_counts.items()
            ],
        }

    def _expectations_json(self) -> list[dict[str, Any]]:
        verdicts = [verdict.to_json() for verdict in self.expectations]
        for position, name, reason, _ in self.unjudged:
            from goosesim.engines.inspection.rules.verdict import CaptureVerdict

            absent = CaptureVerdict(name, False, f"not judged: {reason}", exercised=False)
            verdicts.insert(position, absent.to_json() | {"passed": None})
        return verdicts


def plain_values(values: Mapping[str, Value] | None) -> dict[str, Any] | None:
    return None if values is None else {name: plain(value) for name, value in values.items()}

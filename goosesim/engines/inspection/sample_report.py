"""What an inspection tells of Sampled Values."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple


class SampleWatch(NamedTuple):
    """One new sample, for whoever watches an inspection."""

    stream: int  # its index in `sv_streams`
    position: int  # counts samples from the stream's first, the missing ones too
    t_ns: int  # of its frame
    data: bytes


@dataclass(frozen=True, kw_only=True)
class SampledStream:
    """The Sampled Values of one svID and APPID from one address."""

    sv_id: str
    frames: int
    samples: int  # each counted once
    missing: int  # samples, as are the next three
    repeated: int
    out_of_order: int
    copies: int  # by PRP, HSR, or another interface or VLAN
    first_frame: int
    first_ns: int
    last_ns: int
    source: str
    destination: str | None
    appid: int
    vlan: int | None
    conf_rev: int | None
    simulation: bool
    rate: int | None  # samples in a second: the usual rate within 1 % of the measured one
    measured_rate: float | None
    interval_ns: Mapping[str, int] | None  # min, mean and max, from one frame to the next
    jitter_ns: int | None  # the standard deviation of those intervals
    smp_synch: str  # the last: none, local, global, or a clock's number
    smp_synch_changes: int
    quality_changes: int  # samples in which any channel's quality changes
    rms: Mapping[str, float] | None  # amperes and volts, by channel, if it has 9-2LE's data set

    @property
    def rms_in_words(self) -> str:
        units = {"I": "A", "V": "V"}
        return ", ".join(f"{n} {v:,.6g} {units[n[0]]}" for n, v in (self.rms or {}).items())

    def to_json(self) -> dict[str, Any]:
        return dict(vars(self))

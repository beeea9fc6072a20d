"""A verdict on a capture, with the frames that it rests on."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from goosesim.engines.simulation.result import Verdict


class Measurement(NamedTuple):
    """One `when`, and its `then`."""

    t_ns: int  # of the `when`
    response_ns: int
    trigger_frame: int | None
    response_frame: int | None


@dataclass(frozen=True)
class CaptureVerdict(Verdict):
    """`frame` decided it, or triggered the first late response, or else the slowest."""

    frame: int | None = None
    response_frame: int | None = None
    measurements: tuple[Measurement, ...] = ()
    measurements_left_out: int = 0

    def to_json(self) -> dict[str, Any]:
        return super().to_json() | {"measurements": [m._asdict() for m in self.measurements]}

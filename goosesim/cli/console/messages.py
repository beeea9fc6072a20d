"""What passes between the run's process and the screen's."""

from collections.abc import Mapping
from typing import NamedTuple

from goosesim.cli.console.bench import Reply, State
from goosesim.cli.console.recorder import Point, Stretch
from goosesim.results import Record, Station, StreamStatus, Verdict, Wire


class Opening(NamedTuple):
    """The first message to the screen."""

    station: Station
    wire: Wire | None
    end_ns: int | None


class Standing(NamedTuple):
    now_ns: int = 0
    state: State = "paused"
    pace: float = 1
    is_behind: bool = False
    counts: Mapping[str, int] = {}
    faults: int = 0


class Update(NamedTuple):
    """What has changed since the last. The next is not sent until the screen is `Ready`."""

    standing: Standing
    values: dict[str, Point]
    statuses: list[StreamStatus]
    verdicts: dict[int, Verdict]
    waves: dict[str, Stretch]
    events: tuple[Record, ...]
    unlisted: int
    replies: list[Reply]


class Closed(NamedTuple):
    """The last message to the screen."""


class Ready(NamedTuple):
    """The screen has drawn all that it was sent."""


class Typed(NamedTuple):
    line: str


class Gone(NamedTuple):
    """The screen has given the terminal back."""

    interrupted: bool

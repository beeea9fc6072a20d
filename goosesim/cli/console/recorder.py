"""What a run's events leave behind. It is on the frames' path, and nothing in it grows."""

from collections import deque
from collections.abc import Callable, Iterable
from typing import NamedTuple

from goosesim.cli.console.directory import BEH, MOD
from goosesim.results import Record, Value

Point = tuple[int, Value]  # a time, and the value from then on

_PAST_CHANGES = 24  # of every signal, so that a new waveform does not begin empty
_MOST_POINTS = 2000  # of a waveform, between two drawings
_MOST_EVENTS = 400  # likewise


class Stretch(NamedTuple):
    """More of a waveform."""

    points: list[Point]
    follows_on: bool  # or else what came between it and the last is not known


class Recorder:
    """The run's `on_event`."""

    def __init__(self, trace: bool) -> None:
        self.trace = trace
        self.echo: Callable[[Record], None] | None = None  # gets what is traced or watched
        self.past: dict[str, tuple[Point, ...]] = {}
        self.watched: dict[str, deque[Point]] = {}
        self.listed = 0  # events, in all
        self._changed: dict[str, Point] = {}
        self._events: deque[Record] = deque(maxlen=_MOST_EVENTS)
        self._taken = 0
        self._drawn: set[str] = set()
        self._behaviours: dict[str, str] = {}

    def __call__(self, event: Record) -> None:
        kind, ref = event["kind"], event.get("ref", "")
        is_listed = kind != "receive" or self.trace
        if kind == "value":
            # First values are no news, and other events tell what the LGOS nodes do.
            is_listed = (event["t_ns"] or ref in self.past) and "/LGOS" not in ref
            point = event["t_ns"], event["value"]
            self._keep(ref, point)
            if ref in self._behaviours:
                self._keep(self._behaviours[ref], point)
        if is_listed:
            self.note(event)
        if self.echo and (self.trace or ref in self.watched):
            self.echo(event)

    def note(self, event: Record) -> None:
        self.listed += 1
        self._events.append(event)

    def note_cause(self, event: Record, since: int) -> None:
        """Puts it before the events of its instant that have come since `listed` was `since`."""
        effects: list[Record] = []
        for _ in range(min(self.listed - since, len(self._events))):
            if self._events[-1]["t_ns"] == event["t_ns"]:
                effects.append(self._events.pop())
        self.note(event)
        self._events.extend(reversed(effects))

    def assume_on(self, mods: Iterable[str]) -> None:
        """A logical device is `on` until its Mod is set, and its Beh is its Mod.

        The run would tell the same, but rewires itself for each that is undeclared.
        """
        for mod in mods:
            if mod not in self.past:
                self._keep(mod, (0, "on"))
            if (beh := mod.removesuffix(MOD) + BEH) not in self.past:
                self._behaviours[mod] = beh
                self._keep(beh, self.past[mod][-1])

    def know(self, ref: str, point: Point) -> None:
        """For what came to exist by being read, which makes no event."""
        if ref not in self.past:
            self._keep(ref, point)

    def value(self, ref: str) -> Value | None:
        return self.past[ref][-1][1] if ref in self.past else None

    def watch(self, ref: str) -> None:
        self.watched.setdefault(ref, deque(self.past.get(ref, ()), maxlen=_MOST_POINTS))

    def unwatch(self, ref: str) -> None:
        del self.watched[ref]
        self._drawn.discard(ref)

    @property
    def has_changes(self) -> bool:
        return bool(self._changed)

    def take_changes(self, most: int) -> dict[str, Point]:
        changed = self._changed
        return dict(changed.popitem() for _ in range(min(most, len(changed))))

    def take_events(self) -> tuple[tuple[Record, ...], int]:
        """The latest, and how many before them there was no room for."""
        events, count = tuple(self._events), self.listed - self._taken
        self._events.clear()
        self._taken = self.listed
        return events, count - len(events)

    def take_waves(self) -> dict[str, Stretch]:
        waves = {}
        for ref, points in self.watched.items():
            waves[ref] = Stretch([*points], ref in self._drawn and len(points) < _MOST_POINTS)
            points.clear()
        self._drawn.update(waves)
        return waves

    def _keep(self, ref: str, point: Point) -> None:
        self.past[ref] = (*self.past.get(ref, ())[-_PAST_CHANGES:], point)
        self._changed[ref] = point
        if ref in self.watched:
            self.watched[ref].append(point)

"""Records what the drawings' expressions come to, and the frames between their IEDs.

The page is given values and never an expression, so a condition means just what it does in an
expectation. Memory does not grow with the run.
"""

import math
from collections.abc import Sequence
from contextlib import suppress
from itertools import pairwise
from typing import Any

from goose.message import Message
from goose.values import Value, plain
from goosesim.engines.simulation.event_log import Record
from goosesim.engines.simulation.observers import Observers
from goosesim.export.report.picture.drawings import Binding, Drawing, read_drawings
from goosesim.export.report.series import Point, Series
from goosesim.export.report.signals import Signal
from goosesim.format.conditions.terms import Condition, Reference
from goosesim.format.keys.report import EXPRESSIONS
from goosesim.model.model import System
from goosesim.model.units import signal_units

# Shared by the series of each kind. One holds up to twice its share before it is thinned.
_NUMBER_POINTS, _STATE_POINTS, _FRAME_POINTS = 80_000, 40_000, 50_000
_RECENT_FRAMES = 64
_DELIVERING = ("delay", "jitter", "duplicate", "reorder", "corrupt")  # other faults lose frames


class _Track:
    """One expression over time. It is `smooth` if it is a number of plant that moves."""

    def __init__(self, expression: Condition, size: int, smooth: bool, system: System) -> None:
        self.smooth, self._evaluate = smooth, expression.compile()
        self.ref = expression.term.ref if isinstance(expression.term, Reference) else ""
        self.signal = Signal(self.ref, size, system.attributes[self.ref].type if self.ref else None)
        self._last: object = None

    def update(self, time: int, values: dict[str, Value]) -> None:
        with suppress(KeyError, OverflowError):  # on a real wire, a value may not be known yet
            if (value := plain(self._evaluate(values))) != self._last:
                self._last = value
                self.signal.add(time, value)


class Film:
    """Raises InputError if a drawing cannot be used."""

    def __init__(self, system: System, observers: Observers) -> None:
        self.drawings, self.remarks = read_drawings(system)
        self._system = system
        self._values: dict[str, Value] = {}
        self._by_ref: dict[str, list[_Track]] = {}
        self._tracks = self._make_tracks()
        self._stale = dict.fromkeys(self._tracks.values())
        self._now = self._not_before = 0
        self._pairs = {
            (subscription.ied, subscription.stream): publisher
            for subscription in system.subscriptions
            if (publisher := system.streams[subscription.stream].ied) != subscription.ied
            and any({publisher, subscription.ied} <= d.ieds.keys() for d in self.drawings)
        }
        self._links: dict[tuple[str, str, str], Series] = {}  # by subscriber, stream and kind
        self._sent_at: dict[str, dict[tuple[int, int], int]] = {s: {} for _, s in self._pairs}
        observers.sinks.append(self._event)
        observers.sent.append(self._sent)

    @property
    def is_thinned(self) -> bool:
        return any(series.is_thinned for series in self._series())

    def to_json(self) -> dict[str, Any]:
        self._settle()
        numbers = {source: number for number, source in enumerate(self._tracks)}
        units = signal_units(self._system)
        tracks = [
            _packed(track.signal.series.points())
            | {"names": track.signal.names, "smooth": track.smooth, "unit": units.get(track.ref)}
            for track in self._tracks.values()
        ]
        links = [
            _packed(series.points()) | {"from": self._pairs[ied, stream], "to": ied, "kind": kind}
            for (ied, stream, kind), series in self._links.items()
        ]
        drawings = [_drawing_json(drawing, numbers) for drawing in self.drawings]
        return {"drawings": drawings, "tracks": tracks, "links": links}

    def _make_tracks(self) -> dict[str, _Track]:
        system = self._system
        found = [e for d in self.drawings for b in d.bindings for e in b.expressions.items()]
        moving = {
            output.ref
            for node in system.nodes
            if node.machine.continuous
            for output in node.outputs.values()
            if isinstance(output.initial, float)
        }
        expressions = {expression.source: expression for _, expression in found}
        smooth = {
            expression.source
            for key, expression in found
            if key not in ("when", "show") and expression.refs and set(expression.refs) <= moving
        }
        stepped = sum(bool(e.refs) for e in expressions.values()) - len(smooth)
        tracks = {}
        for source, expression in expressions.items():
            size = (
                _NUMBER_POINTS // len(smooth)
                if source in smooth
                else _STATE_POINTS // (stepped or 1)
            )
            tracks[source] = _Track(expression, max(size, 16), source in smooth, system)
            for ref in expression.refs:
                self._by_ref.setdefault(ref, []).append(tracks[source])
        return tracks

    def _series(self) -> list[Series]:
        return [*(track.signal.series for track in self._tracks.values()), *self._links.values()]

    def _sent(self, message: Message) -> None:
        if (recent := self._sent_at.get(message.state.block.gocb_ref)) is not None:
            recent[message.state.st_num, message.sq_num] = message.sent_at
            if len(recent) > _RECENT_FRAMES:
                del recent[next(iter(recent))]

    def _event(self, event: Record) -> None:
        if event["t_ns"] != self._now:
            self._settle()
            self._now = event["t_ns"]
        match event:
            case {"kind": "value", "ref": ref, "value": value} if ref in self._by_ref:
                basic = self._system.attributes[ref].type
                self._values[ref] = basic.coerce(value) if isinstance(value, str) else value
                self._stale |= dict.fromkeys(self._by_ref[ref])
            case {"kind": "failed"}:
                # The picture must show what failed, even if the same instant puts it right.
                self._settle()
                self._not_before = self._now + 1
                for series in self._series():
                    series.pin()
            case {"ied": ied, "stream": stream} if (ied, stream) in self._pairs:
                self._frame(event, ied, stream)

    def _settle(self) -> None:
        """Only the end of an instant is shown, since within it a step may be half told."""
        for track in self._stale:
            track.update(max(self._now, self._not_before), self._values)
        self._stale = {}

    def _frame(self, event: Record, ied: str, stream: str) -> None:
        kind = event["kind"]
        if kind in ("lost", "unheard", "restored"):
            self._link(ied, stream, "silent").add(self._now, int(kind != "restored"))
        elif kind in ("receive", "refused") or (
            kind == "fault" and event["fault"] not in _DELIVERING
        ):
            counters = event.get("st_num", 0), event.get("sq_num", 0)
            flight = self._now - self._sent_at[stream].get(counters, self._now)
            self._link(ied, stream, "taken" if kind == "receive" else "lost").add(self._now, flight)

    def _link(self, ied: str, stream: str, kind: str) -> Series:
        if (ied, stream, kind) not in self._links:
            self._links[ied, stream, kind] = Series(max(_FRAME_POINTS // len(self._pairs), 16))
        return self._links[ied, stream, kind]


def _packed(points: Sequence[Point]) -> dict[str, Any]:
    """Each time is given as the nanoseconds since the one before."""
    gaps = [later - earlier for earlier, later in pairwise([0, *(time for time, _ in points)])]
    return {"gaps": gaps, "values": [_short(value) for _, value in points]}


def _short(value: float) -> float | None:
    if not math.isfinite(value):
        return None
    return int(value) if value == int(value) and abs(value) < 2**53 else float(f"{value:.7g}")


def _drawing_json(drawing: Drawing, numbers: dict[str, int]) -> dict[str, Any]:
    def bound(binding: Binding) -> dict[str, Any]:
        fixed = binding.spec.model_dump(exclude={"element", *EXPRESSIONS}, exclude_none=True)
        tracks = {key: numbers[found.source] for key, found in binding.expressions.items()}
        return {"shapes": binding.shapes, **fixed, **tracks}

    parts = {"root": drawing.root.to_json(), "ieds": drawing.ieds, "copies": drawing.copies}
    return parts | {"bindings": [bound(binding) for binding in drawing.bindings]}

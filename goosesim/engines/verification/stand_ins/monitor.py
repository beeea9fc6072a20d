"""A finite machine that follows a part with its stand-in, so that a search can look for a parting.

Each timer of the stand-in is a window. It opens 1 ns before its shortest time and shuts 1 ns after
its longest, so the order of simultaneous events raises no false alarm. It misses nothing either,
for the search also tries the order in which windows shut first and open last in their instant.

A timer whose end shows nothing is tried at its earliest, at its latest, and before each step of the
part. If it is the only timer and starts just one, that one's window also spreads by its width. All
this is less than the stand-in can do, so a parting counts only once `following` confirms it.
"""

import itertools
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from goose.basic_types import BASIC_TYPES
from goosesim.engines.verification.goals import Goal
from goosesim.engines.verification.stand_ins.imitation import Guess, Imitation, Reaction
from goosesim.engines.verification.stand_ins.watching import Inputs, Seen, Watch, Watcher
from goosesim.format.conditions.terms import Condition, Reference
from goosesim.model.model import Attribute, Node, System
from plant import Event, Span, Step, Timeout
from plant.units import LONGEST

_MOST_PLACES = 32


class _Window(NamedTuple):
    timer: str  # the stand-in's
    clock: str  # the monitor's. Empty if the window is open and never shuts
    is_open: bool
    width: int | None  # while it is yet to open. None if it never shuts


class _Place(NamedTuple):
    guess: Guess
    windows: tuple[_Window, ...] = ()
    spread_by: str = ""  # the clock of a window that is still open. A step would cut that short


def monitor_of(system: System, imitation: Imitation) -> tuple[Node, Goal]:
    """The node to add to the system, and the goal of its parting."""
    stand_in = imitation.stand_in
    ref = Monitor.ref(stand_in)
    parted = Attribute(f"{ref}.parted", BASIC_TYPES["BOOLEAN"], False, stand_in.node.ied, None, ref)
    node = Monitor.beside(system, stand_in, {"parted": parted}, imitation=imitation)
    return node, Goal(stand_in.name, True, Condition(parted.ref, Reference(parted.ref)))


class Monitor(Watcher):
    imitation: Any

    environment = True  # its timers are no way out of a deadlock

    def react(self, state: Watch, event: Event) -> Step[Watch] | None:
        if not isinstance(event, Timeout):
            return super().react(state, event)
        move = _Move(self.imitation, state.memory, state.seen.before)
        step = move.finish(move.on_clock(event.name))
        return replace(step, state=state._replace(memory=step.state))

    def follow(self, memory: tuple[_Place, ...] | None, seen: Seen, event: Event) -> Step[Any]:
        places = (_Place(self.imitation.first()),) if memory is None else memory
        move = _Move(self.imitation, places, seen.before)
        return move.finish(move.on_step(seen))


class _Move:
    """One reaction of the monitor. A `lag` says how much later than now a timer counts as ended."""

    def __init__(self, imitation: Imitation, places: tuple[_Place, ...], inputs: Inputs) -> None:
        self._imitation, self._places, self._inputs = imitation, places, inputs
        self._running = {window.clock for place in places for window in place.windows}
        self._started: dict[str, int] = {}
        self._fresh: dict[tuple[str, Span, int], _Window] = {}
        self._widths: dict[_Window, int] = {}  # of the fresh ones whose span starts at 0

    def on_step(self, seen: Seen) -> list[_Place]:
        after = []
        for place in self._closure(self._places, self._ended_by_now):
            timers: list[str | None] = [] if place.spread_by else [None]
            timers += [w.timer for w in place.windows if w.is_open and seen.unprompted]
            for timer in timers:
                reactions = self._imitation.matches(place.guess, seen, timer)
                after += [self._moved(place, reaction, 0) for reaction in reactions]
        self._inputs = seen.heard[-1].inputs if seen.heard else seen.before
        return self._closure(after, partial(self._ended_at_once, lag=0))

    def on_clock(self, clock: str) -> list[_Place]:
        after = []
        shuts = any(w.clock == clock and w.is_open for p in self._places for w in p.windows)
        for place in self._places:
            window = next((w for w in place.windows if w.clock == clock), None)
            if window is None:
                is_whole = shuts and place.spread_by == clock
                after.append(place._replace(spread_by="") if is_whole else place)
            elif shuts:
                ended = self._ended(place, window, -1)
                after += self._closure(ended, partial(self._ended_at_once, lag=-1))
            else:
                after += self._opened(place, window)
        return after

    def finish(self, after: list[_Place]) -> Step[Any]:
        # Forgetting a place can only raise a false alarm.
        places = sorted(dict.fromkeys(after), key=repr)[:_MOST_PLACES]
        needed = {window.clock for place in places for window in place.windows}
        places = [place for place in places if place.spread_by in ("", *needed)]
        start = {clock: wait for clock, wait in self._started.items() if clock in needed}
        cancel = sorted(self._running - needed - {""})
        return Step(tuple(places), {"parted": not places}, start=start, cancel=cancel)

    def _opened(self, place: _Place, window: _Window) -> list[_Place]:
        clock = "" if window.width is None else window.clock
        if window.width is not None:
            self._started[clock] = window.width + 2
        opened = _Window(window.timer, clock, True, None)
        windows = tuple(opened if other is window else other for other in place.windows)
        stays = place._replace(windows=windows)
        return [stays, *self._ended(stays, opened, 1, window.width or 0)]

    def _ended(self, place: _Place, window: _Window, lag: int, width: int = 0) -> list[_Place]:
        """Where the timer's end leads in silence. It may also end up to `width` later."""
        # Another open window might shut in the nanosecond by which this one runs ahead.
        others = {w.timer for w in place.windows if w.is_open and w != window and lag > 0}
        after = []
        for reaction in self._imitation.silently(place.guess, window.timer, self._inputs):
            if others.isdisjoint(reaction.timers):
                after.append(self._moved(place, reaction, lag))
            if width and window.clock and len(place.windows) == 1 == len(after[-1].windows):
                wider = {t: s and Span(s.low, s.high + width) for t, s in reaction.timers.items()}
                spread = self._moved(place, reaction._replace(timers=wider), lag)
                after.append(spread._replace(spread_by=window.clock))
        return after

    def _ended_by_now(self, place: _Place) -> list[_Place]:
        return [p for w in place.windows if w.is_open for p in self._ended(place, w, 0)]

    def _ended_at_once(self, place: _Place, lag: int) -> list[_Place]:
        windows = [window for window in place.windows if window in self._widths]
        return [p for w in windows for p in self._ended(place, w, lag, self._widths[w])]

    def _closure(
        self, places: Iterable[_Place], following: Callable[[_Place], list[_Place]]
    ) -> list[_Place]:
        found = list(dict.fromkeys(places))
        for place in itertools.islice(found, _MOST_PLACES):
            found += [p for p in dict.fromkeys(following(place)) if p not in found]
        return found

    def _moved(self, place: _Place, reaction: Reaction, lag: int) -> _Place:
        windows = [window for window in place.windows if window.timer not in reaction.timers]
        windows += [self._window(t, span, lag) for t, span in reaction.timers.items() if span]
        return _Place(reaction.guess, tuple(sorted(windows, key=lambda window: window.timer)))

    def _window(self, timer: str, span: Span, lag: int) -> _Window:
        if (key := (timer, span, lag)) not in self._fresh:
            # The outside world may wait for ever. Any other machine would then hide a deadlock.
            endless = span.high >= LONGEST and self._imitation.stand_in.node.machine.environment
            clock = next(self._free_clocks(timer))
            if span.low + lag > 0:
                width = None if endless else span.high - span.low
                self._fresh[key] = _Window(timer, clock, False, width)
                self._started[clock] = span.low + lag - 1
            else:
                self._fresh[key] = _Window(timer, "" if endless else clock, True, None)
                self._started |= {} if endless else {clock: span.high + lag + 1}
                self._widths |= {} if span.low else {self._fresh[key]: span.high}
        return self._fresh[key]

    def _free_clocks(self, timer: str) -> Iterator[str]:
        clocks = (f"{timer} {number}" for number in itertools.count())
        return (c for c in clocks if c not in self._running and c not in self._started)

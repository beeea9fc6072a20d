"""From a path of the explorer to a run of real frames: times for its steps, and frames to drop.

The guarantee lets a state arrive at any time in a range, but a real one arrives with one of its
frames. So each step that hears from a stream is tied to a frame, and the choices are searched.
"""

import itertools
from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple

from goose.clock import MILLISECOND
from goosesim.engines.verification.channels import Channel
from goosesim.engines.verification.events import Event, Kind
from goosesim.engines.verification.explorer import START, Edge, Explorer
from goosesim.engines.verification.relay_moments import Moments, delay_entry
from goosesim.engines.verification.schedule import Gap, Schedule, between
from plant import Span
from plant.units import format_duration

_MAX_TRIES = 20_000
_MAX_HEARTBEATS = 600  # how far into a state a loss of supervision is looked for


class _Frame(NamedTuple):
    state: int  # the step that published it
    number: int  # counted from 0 within the state


@dataclass
class _Tie:
    """A step that hears from a stream, and the states whose frames could be its cause."""

    step: int
    kind: Kind
    states: list[int]


@dataclass
class _History:
    """What a path does to one channel. States are known by the step that published them."""

    channel: Channel
    enabled: bool
    published: list[int] = field(default_factory=list)
    stops: list[int] = field(default_factory=list)  # the steps that replace or disable a state
    noticed: list[int] = field(default_factory=list)  # those that the subscriber will see change
    taken: int = 0  # how many of `noticed` have been delivered or skipped
    ties: list[_Tie] = field(default_factory=list)
    failed: bool = False

    def publish(self, step: int) -> None:
        self.published.append(step)
        self.stops.append(step)

    def switch(self, step: int, on: bool) -> None:
        if on and not self.enabled:
            self.taken = len(self.noticed)
            self.publish(step)
            self.noticed.append(step)
        elif self.enabled and not on:
            self.stops.append(step)
        self.enabled = on

    def end_of(self, state: int) -> int | None:
        """The step at which the state's frames stop."""
        place = bisect_right(self.stops, state)
        return self.stops[place] if place < len(self.stops) else None

    def held_since(self) -> tuple[int, int]:
        """The steps between which the states have what the subscriber now holds."""
        bounds = [0, *self.noticed, 1 << 62]
        return bounds[self.taken], bounds[self.taken + 1]


class Script(NamedTuple):
    end: int
    faults: list[dict[str, Any]]
    replay: dict[str, Any]  # empty for a run that draws from the scenario's seed
    seed: int | None = None  # if it is not the scenario's

    def to_keys(self) -> dict[str, Any]:
        """As a scenario has it."""
        keys = {"faults": self.faults} | ({"replay": self.replay} if self.replay else {})
        return keys if self.seed is None else keys | {"seed": self.seed}


class Realisation:
    def __init__(self, explorer: Explorer, path: list[Edge]) -> None:
        self._explorer, self._world, self._path = explorer, explorer.world, path
        self._histories = [_History(c, c.enabled) for c in self._world.channels]
        for step, edge in enumerate(path):
            self._follow(step, edge)
        self._tries = 0
        self._last = len(path) - 1
        self._moments = Moments(len(path))
        for history in self._histories:
            for step in history.stops:
                self._moments.leaves(history.channel, step)
            for tie in history.ties:
                self._moments.accepted(history.channel, tie.step)

    def scripts(self) -> Iterator[Script]:
        """Ways to make the path happen, those that lose fewest frames early on first."""
        gaps = itertools.chain(self._clock_gaps(), self._moments.gaps(), self._unseen_gaps())
        steps = len(self._path)
        schedule = Schedule.of(steps, self._moments.count - steps).with_gaps(gaps)
        ties = sorted(((t, h) for h in self._histories for t in h.ties), key=lambda p: p[0].step)
        if schedule is None:
            return
        # Depth first, without recursion: a path can have thousands of ties.
        stack: list[Iterator[tuple[Schedule, _Frame | None]]] = [iter([(schedule, None)])]
        chosen: list[_Frame | None] = []
        while stack and self._tries < _MAX_TRIES:
            del chosen[len(stack) - 1 :]
            option = next(stack[-1], None)
            if option is None:
                stack.pop()
                continue
            schedule = option[0]
            chosen.append(option[1])
            if len(stack) <= len(ties):
                stack.append(self._options(schedule, *ties[len(stack) - 1]))
                continue
            self._tries += len(ties)
            frames = {tie.step: frame for (tie, _), frame in zip(ties, chosen[1:], strict=True)}
            if script := self._script(schedule.times, frames):
                yield script

    def _follow(self, step: int, edge: Edge) -> None:
        if edge.event != START:
            kind, subject, place = self._world.event(edge.event)
            if kind is Kind.FAILURE:
                self._histories[subject].failed = True
            elif kind is Kind.TIMELINE:
                action = self._world.system.timeline[subject]
                for history in self._histories:
                    if history.channel.subscription.stream == action.target:
                        history.switch(step, action.kind == "enable")
            elif kind in (Kind.DELIVERY, Kind.TRIP, Kind.RECOVERY, Kind.DETECTION):
                history = self._histories[subject]
                history.taken += place + 1 if kind is Kind.DELIVERY else 0
                first, following = history.held_since()
                states = [state for state in history.published if first <= state < following]
                if not history.channel.ignored:
                    history.ties.append(_Tie(step, kind, states))
        for effect in edge.effects:
            for history in self._histories:
                if history.enabled and history.channel.subscription.stream in effect.streams:
                    history.publish(step)
            for index, _ in effect.views:
                if self._histories[index].enabled:
                    self._histories[index].noticed.append(step)

    def _clock_gaps(self) -> Iterator[Gap]:
        running: list[tuple[int, Span]] = []  # for each clock, the step that started it
        for step, edge in enumerate(self._path):
            is_last = step == len(self._path) - 1
            for clock, (started, span) in enumerate(running, 1):
                if clock == edge.clock:
                    yield from between(started, step, span.low, span.high)
                elif is_last or clock not in edge.layout:
                    yield Gap(step, started, -span.high)
            running = [running[o - 1] if isinstance(o, int) else (step, o) for o in edge.layout]

    def _unseen_gaps(self) -> Iterator[Gap]:
        """News that the path ends without must leave late enough, and not hold other news up."""
        for history in self._histories:
            channel, unseen = history.channel, history.noticed[history.taken :]
            if unseen and history.enabled and not (history.failed or channel.ignored):
                guarantee, leaves = channel.guarantee, self._moments.leaves(channel, unseen[0])
                longest = guarantee.latest - guarantee.sending.high
                if guarantee.sending.high:
                    yield Gap(self._last, leaves, -longest)
                if (ahead := self._moments.last_accepted(channel.subscription.ied)) is not None:
                    yield Gap(ahead, leaves, guarantee.taking.high - longest)

    def _options(
        self, schedule: Schedule, tie: _Tie, history: _History
    ) -> Iterator[tuple[Schedule, _Frame | None]]:
        for frame, gaps in self._causes(tie, history):
            self._tries += 1
            if (narrowed := schedule.with_gaps(gaps)) is not None:
                yield narrowed, frame

    def _causes(self, tie: _Tie, history: _History) -> Iterator[tuple[_Frame | None, list[Gap]]]:
        """The frame that arrives at the step, or the last one that did before a loss."""
        system, channel = self._world.system, history.channel
        curve = system.streams[channel.subscription.stream].block.curve
        grace = system.ieds[channel.subscription.ied].client_settings.grace
        is_loss = tie.kind in (Kind.TRIP, Kind.DETECTION)
        accepted = self._moments.accepted(channel, tie.step)
        if is_loss and tie is history.ties[0]:
            yield None, between(0, accepted, channel.patience, channel.patience)
        is_delivery = tie.kind is Kind.DELIVERY
        count = channel.guarantee.losses + 1 if is_delivery else len(curve.gaps) + _MAX_HEARTBEATS
        for state in tie.states:
            leaves, replaced = self._lifetime(history, state)
            offsets = itertools.accumulate(map(curve.gap, range(count - 1)), initial=0)
            for index, offset in enumerate(offsets):
                wait = offset + channel.guarantee.network_delay
                wait += curve.time_allowed_to_live(index) * MILLISECOND + grace if is_loss else 0
                gaps = between(leaves, accepted, wait, wait)
                if index and replaced is not None:
                    gaps.append(Gap(leaves, replaced, offset + 1))
                yield _Frame(state, index), gaps

    def _lifetime(self, history: _History, state: int) -> tuple[int, int | None]:
        """The moments at which a state's frames begin, and stop."""
        end, leaves = history.end_of(state), partial(self._moments.leaves, history.channel)
        return leaves(state), None if end is None else leaves(end)

    def _script(self, times: list[int], frames: dict[int, _Frame | None]) -> Script | None:
        faults, delays = [], self._moments.to_keys(times)
        for history in self._histories:
            drops = self._drops(history, times, frames, delays["input_delays"])
            if drops is None:
                return None
            faults += drops
        steps = [
            {"at": format_duration(time), **named}
            for time, edge in zip(times[1:], self._path[1:], strict=False)
            if (named := self._name(self._world.event(edge.event), edge))
        ]
        choices: dict[str, list[int]] = {}
        for edge in self._path:
            for node, index in (pair for e in edge.effects for pair in e.outcome.choices):
                choices.setdefault(node, []).append(index)
        replay = {"steps": steps, "choices": choices} | {k: v for k, v in delays.items() if v}
        return Script(times[self._last], faults, replay)

    def _name(self, event: Event, edge: Edge) -> dict[str, Any] | None:
        if event.kind is Kind.TIMER:
            return {"node": event.detail[0], "timer": event.detail[1]}
        if event.kind is Kind.TIMELINE:
            return {"timeline": event.subject}
        before, after = (self._explorer.states[n].locals for n in (edge.source, edge.target))
        if before == after:
            return None
        subscription = self._world.channels[event.subject].subscription
        return {"ied": subscription.ied, "stream": subscription.stream}

    def _drops(
        self,
        history: _History,
        times: list[int],
        frames: dict[int, _Frame | None],
        input_delays: list[dict[str, Any]],
    ) -> list[dict[str, Any]] | None:
        """None if more frames would have to be lost in a row than is allowed.

        The frames that must still be inside the subscriber at the end go into `input_delays`.
        """
        channel = history.channel
        if channel.ignored:
            return []
        sent = self._sent(history, times)
        position = {frame: place for place, (_, frame) in enumerate(sent)}
        names = {"stream": channel.subscription.stream, "ied": channel.subscription.ied}
        drops: list[dict[str, Any]] = []
        passed = 0  # frames before this one are dealt with
        gap_from: int | None = None  # set while the subscriber must hear nothing

        def first_news() -> int:
            news = (position[_Frame(state, 0)] for state in history.noticed)
            return (
                next((p for p in news if p >= passed), len(sent)) if gap_from is None else gap_from
            )

        for tie in history.ties:
            frame = frames[tie.step]
            place = -1 if frame is None else position[frame]
            if tie.kind in (Kind.TRIP, Kind.DETECTION):
                if place + 1 < passed:
                    return None
                gap_from = place + 1
                continue
            first = first_news()
            if not 0 <= place - first <= channel.guarantee.losses:
                return None
            if place > first:
                at = format_duration(sent[first][0])
                drops.append({"kind": "drop", **names, "at": at, "count": place - first})
            passed, gap_from = place + 1, None
        first, delay = first_news(), channel.guarantee.network_delay
        ied, end, taking = names["ied"], times[self._last], channel.guarantee.taking.high
        # News that arrives in the very last instant can wait its turn, but a loss must last.
        last = end - taking - delay - (gap_from is None)
        if (ahead := self._moments.last_accepted(ied)) is not None:
            last = max(last, times[ahead] - delay - 1)
        count = sum(time <= last for time, _ in sent[first:])
        arrivals = [time + delay for time, _ in sent[first + count :] if time + delay <= end]
        if taking:
            input_delays += [delay_entry(ied, names["stream"], at, at + taking) for at in arrivals]
        if first < len(sent) and history.failed:
            drops.append({"kind": "drop", **names, "at": format_duration(sent[first][0])})
        elif count > channel.guarantee.losses:
            return None
        elif count:
            at = format_duration(sent[first][0])
            drops.append({"kind": "drop", **names, "at": at, "count": count})
        return drops

    def _sent(self, history: _History, times: list[int]) -> list[tuple[int, _Frame]]:
        """The stream's frames, up to the first after the path's end."""
        curve = self._world.system.streams[history.channel.subscription.stream].block.curve
        sent = []
        for state in history.published:
            leaves, replaced = self._lifetime(history, state)
            time = times[leaves]
            for index in itertools.count():
                sent.append((time, _Frame(state, index)))
                is_past_end = time > times[self._last]
                time += curve.gap(index)
                if is_past_end if replaced is None else time >= times[replaced]:
                    break
        return sent

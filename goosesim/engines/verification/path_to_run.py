"""From a path of the explorer to a run of real frames: times for its steps, and frames to drop.

The guarantee lets a state arrive at any time in a range, but a real one arrives with one of its
frames. So each step that hears from a stream is tied to a frame, and the choices are searched.
"""

import itertools
from bisect import bisect_left
from collections.abc import Iterator
from functools import partial
from typing import Any, NamedTuple

from goosesim.engines.verification.channel_history import FOR_EVER, Frame, History, Tie
from goosesim.engines.verification.events import Event, Kind
from goosesim.engines.verification.explorer import START, Edge, Explorer
from goosesim.engines.verification.frame_delays import written_delays
from goosesim.engines.verification.frame_fates import FrameFates
from goosesim.engines.verification.relay_moments import Moments, delay_entry
from goosesim.engines.verification.schedule import Gap, Schedule, between
from plant import Span
from plant.units import format_duration

_MAX_TRIES = 20_000
_MAX_HEARTBEATS = 600  # how far into a state a loss of supervision is looked for


class Script(NamedTuple):
    end: int
    faults: list[dict[str, Any]]
    replay: dict[str, Any]  # empty for a run that draws from the scenario's seed
    seed: int | None = None  # if it is not the scenario's

    def to_keys(self) -> dict[str, Any]:
        """As a scenario has it."""
        keys = {"faults": self.faults} | ({"replay": self.replay} if self.replay else {})
        return keys if self.seed is None else keys | {"seed": self.seed}


class Heard(NamedTuple):
    """When a script has a client take a frame, or lose its stream."""

    tie: Tie
    history: History
    time: int
    network: int  # what the frame was taken to need, without faults


class Realisation:
    """A switched network is taken to be as quick as it can be, but for what has been `measured`."""

    def __init__(self, explorer: Explorer, path: list[Edge]) -> None:
        self._explorer, self._world, self._path = explorer, explorer.world, path
        self.measured: dict[int, int] = {}  # by step
        self.heard: list[Heard] = []  # in the last script
        self._goes_back = False
        self._histories = [History(c, c.enabled) for c in self._world.channels]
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
        if schedule is None or self._goes_back:
            return
        # Depth first, without recursion: a path can have thousands of ties.
        stack: list[Iterator[tuple[Schedule, Frame | None]]] = [iter([(schedule, None)])]
        chosen: list[Frame | None] = []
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
                    history.act(step, action)
            elif kind is Kind.DELIVERY:
                self._histories[subject].hear(step, kind, place + 1)
            elif kind is Kind.REFUSAL:
                self._histories[subject].refuse(place + 1)
            elif kind is Kind.REJOIN:
                self._histories[subject].hear(step, kind, is_seen=self._is_seen(edge))
            elif kind in (Kind.TRIP, Kind.RECOVERY, Kind.DETECTION):
                self._histories[subject].hear(step, kind)
            self._goes_back |= kind is Kind.ECHO  # which is left to plain runs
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
        self, schedule: Schedule, tie: Tie, history: History
    ) -> Iterator[tuple[Schedule, Frame | None]]:
        for frame, gaps in self._causes(tie, history):
            self._tries += 1
            if (narrowed := schedule.with_gaps(gaps)) is not None:
                yield narrowed, frame

    def _causes(self, tie: Tie, history: History) -> Iterator[tuple[Frame | None, list[Gap]]]:
        """The frame that arrives at the step, or the last one that did before a loss."""
        channel, guarantee = history.channel, history.channel.guarantee
        accepted = self._moments.accepted(channel, tie.step)
        if tie.is_loss and tie.unheard_since is not None:
            yield None, between(tie.unheard_since, accepted, guarantee.patience, guarantee.patience)
        count = len(guarantee.frames) + _MAX_HEARTBEATS
        if tie.kind is Kind.DELIVERY and not channel.drifts:
            count = guarantee.losses + 1
        network, choices = self._network(history, tie.step), list(channel.delays.choices())
        for state in tie.states:
            leaves, replaced = self._lifetime(history, state)
            gaps = map(guarantee.curve.gap, range(count - 1))
            for index, offset in enumerate(itertools.accumulate(gaps, initial=0)):
                if tie.kind is Kind.DELIVERY and offset > guarantee.latest:
                    break
                wait = offset + network + (guarantee.life(index) if tie.is_loss else 0)
                for since, until, added in choices:
                    needs = between(leaves, accepted, wait + added.low, wait + added.high)
                    if len(choices) > 1:
                        needs += between(
                            0, leaves, since - offset, (until or FOR_EVER) - offset - 1
                        )
                    if index and replaced is not None:
                        needs.append(Gap(leaves, replaced, offset + 1))
                    yield Frame(state, index), needs

    def _network(self, history: History, step: int) -> int:
        earlier = (
            (t.step for t in reversed(history.ties) if t.step <= step) if self.measured else ()
        )
        known = (self.measured[other] for other in earlier if other in self.measured)
        return next(known, history.channel.delays.network.low)

    def _is_seen(self, edge: Edge) -> bool:
        states = self._explorer.states
        return states[edge.source].locals != states[edge.target].locals

    def _lifetime(self, history: History, state: int) -> tuple[int, int | None]:
        """The moments at which a state's frames begin, and stop."""
        end, leaves = history.end_of(state), partial(self._moments.leaves, history.channel)
        return leaves(state), None if end is None else leaves(end)

    def _script(self, times: list[int], frames: dict[int, Frame | None]) -> Script | None:
        faults = written_delays(self._world.system, certain_only=True)
        delays, self.heard = self._moments.to_keys(times), []
        for history in self._histories:
            drops = self._faults(history, times, frames, delays["input_delays"])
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
        if not self._is_seen(edge):
            return None
        subscription = self._world.channels[event.subject].subscription
        return {"ied": subscription.ied, "stream": subscription.stream}

    def _faults(
        self,
        history: History,
        times: list[int],
        frames: dict[int, Frame | None],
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
        fates = FrameFates(channel, [time for time, _ in sent], _refused(history, sent, times))
        for tie in history.ties:
            if (frame := frames[tie.step]) is not None:
                time = times[self._moments.accepted(channel, tie.step)]
                network = self._network(history, tie.step)
                self.heard.append(Heard(tie, history, time, network))
                time -= channel.guarantee.life(frame.number) if tie.is_loss else 0
                if not fates.pin(position[frame], time, network):
                    return None
        passed = 0  # frames before this one are dealt with
        gap_from: int | None = None  # set while the subscriber must hear nothing

        def first_news() -> int:
            news = (position[Frame(state, 0)] for state in history.noticed)
            first = next((p for p in news if p >= passed), len(sent))
            return first if gap_from is None else min(first, gap_from)

        ties = {tie.step: tie for tie in (*history.ties, *history.rejoined)}
        for step in sorted({*ties, *history.listens}):
            network = self._network(history, step)
            if step not in ties:
                gap_from = bisect_left(sent, times[step] - network, key=lambda pair: pair[0])
            elif step not in frames:
                firsts = (position[Frame(state, 0)] + 1 for state in ties[step].states)
                passed, gap_from = max([passed, *firsts]), None
            elif (frame := frames[step]) is None:
                gap_from = gap_from or 0
            elif ties[step].is_loss:
                if position[frame] + 1 < passed:
                    return None
                gap_from = position[frame] + 1
            else:
                first, place = first_news(), position[frame]
                if place < first:
                    return None
                time = times[self._moments.accepted(channel, step)]
                fates.keep_away(range(first, place), time + 1, network)
                fates.keep_away(range(place, len(sent)), time, network)
                passed, gap_from = place + 1, None
        unseen = range(first_news(), len(sent))
        if history.failed:
            return fates.faults(unseen[0] if unseen else None)
        input_delays += self._keep_unseen(history, fates, unseen, times, gap_from is not None)
        return fates.faults(None)

    def _keep_unseen(
        self, history: History, fates: FrameFates, unseen: range, times: list[int], is_lost: bool
    ) -> list[dict[str, Any]]:
        """Keeps frames from the nodes until the path's end, and gives the input delays for it."""
        channel, network = history.channel, self._network(history, self._last)
        ied, stream = channel.subscription.ied, channel.subscription.stream
        end, taking = times[self._last], channel.guarantee.taking.high
        # News that arrives in the very last instant can wait its turn, but a loss must last.
        until = end - taking + is_lost
        if (ahead := self._moments.last_accepted(ied)) is not None:
            until = max(until, times[ahead])
        fates.keep_away(unseen, until, network)
        if network < channel.delays.network.high:
            fates.spare_the_last()
        arrivals = (fates.arrival(place, network) for place in unseen if taking)
        inside = (at for at in arrivals if at is not None and at <= end)
        return [delay_entry(ied, stream, at, at + taking) for at in inside]

    def _sent(self, history: History, times: list[int]) -> list[tuple[int, Frame]]:
        """The stream's frames, up to the first after the path's end."""
        curve = self._world.system.streams[history.channel.subscription.stream].block.curve
        sent = []
        for state in history.published:
            leaves, replaced = self._lifetime(history, state)
            time = times[leaves]
            for index in itertools.count():
                sent.append((time, Frame(state, index)))
                is_past_end = time > times[self._last]
                time += curve.gap(index)
                if is_past_end if replaced is None else time >= times[replaced]:
                    break
        return sent


def _refused(history: History, sent: list[tuple[int, Frame]], times: list[int]) -> set[int]:
    """The places of the frames that the subscriber is taken to refuse."""
    places, delay = set(), history.channel.guarantee.network.low
    for refusing in history.refusing:
        end = FOR_EVER if refusing.until is None else times[refusing.until] - refusing.is_deaf
        for place, (time, frame) in enumerate(sent):
            is_deaf = refusing.is_deaf and time + delay >= times[refusing.since]
            if (is_deaf or frame.state >= refusing.since) and time + delay <= end:
                places.add(place)
    return places

"""From a path of the explorer to a run of real frames: times for its steps, and frames to drop.

The guarantee lets a state arrive at any time in a range, but a real one arrives with one of its
frames. So each step that hears from a stream is tied to a frame, and the choices are searched.
"""

import itertools
from collections.abc import Iterator
from typing import Any, NamedTuple

from goosesim.engines.verification.channel_history import FOR_EVER, Frame, History, Tie
from goosesim.engines.verification.channel_plan import ChannelPlan, Heard
from goosesim.engines.verification.events import Event, Kind
from goosesim.engines.verification.explorer import START, Edge, Explorer
from goosesim.engines.verification.frame_delays import written_delays
from goosesim.engines.verification.relay_moments import Moments
from goosesim.engines.verification.schedule import Gap, Schedule, between
from plant import Span
from plant.units import format_duration

_MAX_TRIES = 4_000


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
        schedule = schedule.with_gaps(self._slack_gaps()) or schedule
        # Depth first, without recursion: a path can have thousands of ties.
        stack: list[Iterator[tuple[Schedule, Frame | None]]] = [iter([(schedule, None)])]
        chosen: list[Frame | None] = []
        while stack and self._tries < _MAX_TRIES + 20 * len(ties):
            del chosen[len(stack) - 1 :]
            option = next(stack[-1], None)
            if option is None:
                stack.pop()
                continue
            schedule = option[0]
            chosen.append(option[1])
            if len(stack) <= len(ties):
                tie, history = ties[len(stack) - 1]
                earlier = (n for n in range(len(stack) - 1, 0, -1) if ties[n - 1][1] is history)
                stack.append(self._options(schedule, tie, history, chosen[next(earlier, 0)]))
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

    def _slack_gaps(self) -> Iterator[Gap]:
        """A switched network is quicker than its bound, so unseen news had better leave later."""
        for history in self._histories:
            channel, unseen = history.channel, history.noticed[history.taken :]
            slack = channel.delays.network.high - history.network_delay(self._last, self.measured)
            if unseen and slack and not history.failed:
                yield Gap(self._last, unseen[0], slack + 1 - channel.guarantee.latest)

    def _options(
        self, schedule: Schedule, tie: Tie, history: History, before: Frame | None
    ) -> Iterator[tuple[Schedule, Frame | None]]:
        """The frame that arrives at the step, or the last one that did before a loss.

        `before` is that of the channel's last tie.
        """
        guarantee = history.channel.guarantee
        accepted = self._moments.accepted(history.channel, tie.step)
        if tie.is_loss and tie.unheard_since is not None:
            unheard = between(tie.unheard_since, accepted, guarantee.patience, guarantee.patience)
            if narrowed := schedule.with_gaps(unheard):
                yield narrowed, None
        network, choices = (
            history.network_delay(tie.step, self.measured),
            list(history.channel.delays.choices()),
        )
        for state in tie.states:
            leaves, replaced = history.lifetime(state, self._moments)
            for number, offset in history.candidates(tie, state, before):
                self._tries += 1
                is_sent = [Gap(leaves, accepted, offset + network)]
                if number and replaced is not None:
                    is_sent.append(Gap(leaves, replaced, offset + 1))
                if not (sent := schedule.with_gaps(is_sent)):
                    break  # nor is there time for a later frame
                wait = offset + network + (guarantee.life(number) if tie.is_loss else 0)
                for since, until, added in choices:
                    gaps = between(leaves, accepted, wait + added.low, wait + added.high)
                    if len(choices) > 1:
                        gaps += between(0, leaves, since - offset, (until or FOR_EVER) - offset - 1)
                    if narrowed := sent.with_gaps(gaps):
                        yield narrowed, Frame(state, number)

    def _is_seen(self, edge: Edge) -> bool:
        states = self._explorer.states
        return states[edge.source].locals != states[edge.target].locals

    def _script(self, times: list[int], frames: dict[int, Frame | None]) -> Script | None:
        faults = written_delays(self._world.system, certain_only=True)
        delays, self.heard = self._moments.to_keys(times), []
        for history in self._histories:
            plan = ChannelPlan(history, self._moments, times, self._last, self.measured)
            if (drops := plan.faults(frames)) is None:
                return None
            faults += drops
            delays["input_delays"] += plan.input_delays
            self.heard += plan.heard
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

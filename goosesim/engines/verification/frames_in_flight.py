"""All the channels of a world, each with the kind of passage that it needs.

`states` has the number of each channel's state. It and `clocks` are changed in place.
"""

from bisect import bisect_right
from collections.abc import Iterator, Sequence

from goosesim.engines.verification.channels import Channel, ChannelState, Health, View
from goosesim.engines.verification.curve_passage import CurvePassage
from goosesim.engines.verification.drifting_passage import DriftingPassage
from goosesim.engines.verification.events import Clocks, Event, Kind, Numbering
from goosesim.engines.verification.passage import WORKING, Other, Passage
from goosesim.model.model import Action
from plant import Span


class Transit:
    """Without `trips`, supervision never trips through lost frames: that proves nothing."""

    def __init__(
        self, channels: Sequence[Channel], event: Numbering, failures: int, trips: bool
    ) -> None:
        self._event, self._failures, self._trips = event, failures, trips
        self._state = Numbering()
        self._passages = [_passage(c)(index, c, event) for index, c in enumerate(channels)]
        self._turns = sorted({period.since for c in channels for period in c.periods[1:]})

    def state(self, number: int) -> ChannelState:
        found: ChannelState = self._state.items[number]
        return found

    def start(self, clocks: Clocks) -> list[int]:
        # A period begins just before its first instant, so that no tie puts that in the last.
        self._await_turn(clocks, 0, since=1)
        return [self._state(passage.start(clocks)) for passage in self._passages]

    def other_events(self, states: Sequence[int]) -> Iterator[Other]:
        """The events that are no clock's own."""
        found = [self.state(number) for number in states]
        can_fail = sum(state.health is Health.FAILED for state in found) < self._failures
        for index, (passage, state) in enumerate(zip(self._passages, found, strict=True)):
            for clock, event in passage.other_events(state):
                if self._trips or event.kind is not Kind.TRIP:
                    yield clock, event
            if state.health in WORKING and can_fail and passage.channel.may_fail:
                yield None, Event(Kind.FAILURE, index)

    def send(self, states: list[int], clocks: Clocks, index: int, view: View) -> None:
        before = self._state.items[states[index]]
        states[index] = self._state(self._passages[index].send(before, clocks, view))

    def enable(self, states: list[int], clocks: Clocks, index: int, view: View) -> None:
        before = self.state(states[index])
        states[index] = self._state(self._passages[index].enable(before, clocks, view))

    def disable(self, states: list[int], clocks: Clocks, index: int) -> None:
        before = self.state(states[index])
        states[index] = self._state(self._passages[index].disable(before, clocks))

    def upset(self, states: list[int], clocks: Clocks, action: Action) -> None:
        """For a `restart`, or a change of `simulation_mode`."""
        for index, passage in enumerate(self._passages):
            if not isinstance(passage, DriftingPassage):
                continue
            state, channel = self.state(states[index]), passage.channel
            ied = channel.subscription.ied
            if action.target == channel.publisher:
                state = passage.publisher_restarts(state, clocks)
            if action.target == ied:
                state = passage.subscriber_restarts(state, clocks)
            if ied in action.values and channel.is_simulated:
                state = passage.set_mode(state, clocks, bool(action.values[ied]))
            states[index] = self._state(state)

    def advance(self, states: list[int], clocks: Clocks, event: Event) -> ChannelState | None:
        """The state of the event's channel afterwards. None if the event cannot happen."""
        index = event.subject
        if event.kind is Kind.PERIOD:
            self._turn(states, clocks, event.detail)
            return self.state(states[index])
        after = self._passages[index].after(self.state(states[index]), clocks, event)
        if after is not None:
            states[index] = self._state(after)
        return after

    def _turn(self, states: list[int], clocks: Clocks, turn: int) -> None:
        now = self._turns[turn]
        for index, passage in enumerate(self._passages):
            period = bisect_right([p.since for p in passage.channel.periods], now) - 1
            states[index] = self._state(self.state(states[index])._replace(period=period))
        self._await_turn(clocks, turn + 1, since=now)

    def _await_turn(self, clocks: Clocks, turn: int, since: int) -> None:
        if turn < len(self._turns):
            clocks[self._event(Event(Kind.PERIOD, 0, turn))] = Span.of(self._turns[turn] - since)


def _passage(channel: Channel) -> type[Passage]:
    return DriftingPassage if channel.drifts else CurvePassage if channel.on_curve else Passage

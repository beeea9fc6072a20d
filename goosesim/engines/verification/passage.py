"""What one channel does: states in flight, supervision, failure, and being switched.

Each call gives the channel's next state, and changes `clocks` in place.
"""

from collections.abc import Iterator
from typing import Any

from goosesim.engines.verification.channels import Channel, ChannelState, Health, View
from goosesim.engines.verification.events import Clocks, Event, Kind, LimitReached, Numbering
from plant import Span

MAX_IN_FLIGHT = 32
WORKING = (Health.GOOD, Health.TRIPPED)

Other = tuple[int | None, Event]
"""An event that can take the place of a clock's own, or with None, that needs no clock."""


class Passage:
    """Supervision may trip at any time, for as long as it can anywhere on the stream's curve."""

    def __init__(self, index: int, channel: Channel, event: Numbering) -> None:
        self.channel, self.guarantee = channel, channel.guarantee
        self._index, self._number = index, event
        self._arrivals = [Span(self.guarantee.earliest, p.latest) for p in channel.periods]
        self._deliveries = [self._clock(Kind.DELIVERY, place) for place in range(MAX_IN_FLIGHT)]
        self._detection, self._recovery = self._clock(Kind.DETECTION), self._clock(Kind.RECOVERY)

    def start(self, clocks: Clocks) -> ChannelState:
        channel = self.channel
        health = Health.GOOD if channel.enabled and not channel.ignored else Health.SILENT
        if health is Health.SILENT:
            self._await_first_frame(clocks)
        return ChannelState(channel.unnoticed, (), health, channel.enabled)

    def other_events(self, state: ChannelState) -> Iterator[Other]:
        if self._can_trip(state):
            yield None, self._event(Kind.TRIP)

    def send(self, before: ChannelState, clocks: Clocks, view: View) -> ChannelState:
        if not (before.enabled and before.health in WORKING):
            return before
        if len(before.queue) == MAX_IN_FLIGHT:
            stream = self.channel.subscription.stream
            raise LimitReached(f"more than {MAX_IN_FLIGHT} states of {stream} can be in flight")
        return self._enqueue(before, clocks, view)

    def enable(self, before: ChannelState, clocks: Clocks, view: View) -> ChannelState:
        """The subscriber has lost the stream, or never heard it, so it takes the first frame."""
        if before.enabled or before.health is Health.FAILED or self.channel.ignored:
            return before
        return self.send(before._replace(queue=(), health=Health.GOOD, enabled=True), clocks, view)

    def disable(self, before: ChannelState, clocks: Clocks) -> ChannelState:
        if not (before.enabled and before.health in WORKING):
            return before
        clocks[self._clock(Kind.DRAINED)] = self.guarantee.first_frame
        return before._replace(enabled=False)

    def after(self, before: ChannelState, clocks: Clocks, event: Event) -> ChannelState | None:
        """None if the event cannot happen."""
        kind = event.kind
        if kind is Kind.DELIVERY:
            return self._deliver(before, clocks, event.detail)
        if kind is Kind.TRIP:
            if outage := self.guarantee.longest_outage:
                clocks[self._recovery] = Span(0, outage)
            return before._replace(health=Health.TRIPPED)
        if kind is Kind.RECOVERY:
            return before._replace(health=Health.GOOD)
        if kind is Kind.NO_RECOVERY:
            del clocks[self._recovery]
        elif kind in (Kind.FAILURE, Kind.DRAINED) and before.health is not Health.FAILED:
            return self._stop(before, clocks, kind)
        return before

    def _event(self, kind: Kind, detail: Any = None) -> Event:
        return Event(kind, self._index, detail)

    def _clock(self, kind: Kind, detail: Any = None) -> int:
        return self._number(self._event(kind, detail))

    def _can_trip(self, state: ChannelState) -> bool:
        can_trip = self.channel.supervised and self.channel.periods[state.period].can_trip
        return can_trip and state.health is Health.GOOD

    def _await_first_frame(self, clocks: Clocks) -> None:
        if self.channel.supervised:
            taking, patience = self.guarantee.taking, self.guarantee.patience
            clocks[self._detection] = Span(patience + taking.low, patience + taking.high)

    def _enqueue(self, before: ChannelState, clocks: Clocks, view: View) -> ChannelState:
        clocks[self._deliveries[len(before.queue)]] = self._arrivals[before.period]
        return ChannelState(before.held, (*before.queue, view), *before[2:])

    def _dequeue(self, before: ChannelState, clocks: Clocks, count: int) -> tuple[View, ...]:
        """The states that stay in flight when the first `count` have gone."""
        pending = [clocks.pop(clock, 0) for clock in self._deliveries[: len(before.queue)]]
        clocks.update(zip(self._deliveries, pending[count:], strict=False))
        return before.queue[count:]

    def _can_skip(self, before: ChannelState, count: int) -> bool:
        return count <= self.guarantee.losses or self.guarantee.overtakes

    def _deliver(self, before: ChannelState, clocks: Clocks, place: int) -> ChannelState | None:
        if not self._can_skip(before, place):
            return None
        clocks.pop(self._recovery, None)
        clocks.pop(self._detection, None)  # the wait for a stream enabled late
        rest = self._dequeue(before, clocks, place + 1)
        return ChannelState(before.queue[place], rest, Health.GOOD, *before[3:])

    def _stop(self, before: ChannelState, clocks: Clocks, kind: Kind) -> ChannelState:
        clocks.pop(self._recovery, None)
        self._dequeue(before, clocks, len(before.queue))
        if before.health is Health.GOOD and self.channel.supervised:
            detection = self.guarantee.detection
            if kind is Kind.DRAINED and self.guarantee.losses:
                detection = Span(0, detection.high)  # the last frames may have been lost
            clocks.setdefault(self._detection, detection)
        health = Health.FAILED if kind is Kind.FAILURE else Health.SILENT
        return before._replace(queue=(), health=health)

"""What channels do: states in flight, supervision, failures, and streams that are switched.

`states` has the number of each channel's state. It and `clocks` are changed in place.
"""

from collections.abc import Iterator, Sequence

from goosesim.engines.verification.channels import Channel, ChannelState, Health, View
from goosesim.engines.verification.events import Clocks, Event, Kind, LimitReached, Numbering
from plant import Span

MAX_IN_FLIGHT = 32
_WORKING = (Health.GOOD, Health.TRIPPED)


class Transit:
    """Without `trips`, supervision never trips through lost frames: that proves nothing."""

    def __init__(
        self, channels: Sequence[Channel], event: Numbering, failures: int, trips: bool
    ) -> None:
        self._channels, self._event, self._failures, self._trips = channels, event, failures, trips
        self._state = Numbering()
        self._arrivals = [Span(c.guarantee.earliest, c.guarantee.latest) for c in channels]
        self._deliveries = [
            [event(Event(Kind.DELIVERY, index, place)) for place in range(MAX_IN_FLIGHT)]
            for index in range(len(channels))
        ]
        self._detections = [event(Event(Kind.DETECTION, i)) for i in range(len(channels))]

    def state(self, number: int) -> ChannelState:
        found: ChannelState = self._state.items[number]
        return found

    def start(self, clocks: Clocks) -> list[int]:
        states = []
        for index, channel in enumerate(self._channels):
            health = Health.GOOD if channel.enabled and not channel.ignored else Health.SILENT
            states.append(self._state(ChannelState(channel.unnoticed, (), health, channel.enabled)))
            if health is Health.SILENT and channel.supervised:
                taking, patience = channel.guarantee.taking, channel.patience
                clocks[self._detections[index]] = Span(
                    patience + taking.low, patience + taking.high
                )
        return states

    def untimed_events(self, states: Sequence[int]) -> Iterator[Event]:
        healths = [self.state(number).health for number in states]
        can_fail = healths.count(Health.FAILED) < self._failures
        for index, (channel, health) in enumerate(zip(self._channels, healths, strict=True)):
            can_trip = self._trips and channel.supervised and channel.guarantee.longest_outage
            if health is Health.GOOD and can_trip:
                yield Event(Kind.TRIP, index)
            if health in _WORKING and can_fail and channel.may_fail:
                yield Event(Kind.FAILURE, index)

    def send(self, states: list[int], clocks: Clocks, index: int, view: View) -> None:
        held, queue, health, enabled = self._state.items[states[index]]
        if enabled and health in _WORKING:
            if len(queue) == MAX_IN_FLIGHT:
                stream = self._channels[index].subscription.stream
                raise LimitReached(f"more than {MAX_IN_FLIGHT} states of {stream} can be in flight")
            clocks[self._deliveries[index][len(queue)]] = self._arrivals[index]
            states[index] = self._state(ChannelState(held, (*queue, view), health))

    def enable(self, states: list[int], clocks: Clocks, index: int, view: View) -> None:
        """The subscriber has lost the stream, or never heard it, so it takes the first frame."""
        before = self.state(states[index])
        if not (before.enabled or before.health is Health.FAILED or self._channels[index].ignored):
            states[index] = self._state(ChannelState(before.held))
            self.send(states, clocks, index, view)

    def disable(self, states: list[int], clocks: Clocks, index: int) -> None:
        before = self.state(states[index])
        if before.enabled and before.health in _WORKING:
            states[index] = self._state(before._replace(enabled=False))
            delay = self._channels[index].guarantee.first_frame
            clocks[self._event(Event(Kind.DRAINED, index))] = delay

    def advance(self, states: list[int], clocks: Clocks, event: Event) -> ChannelState:
        after = self._after(self.state(states[event.subject]), clocks, event)
        states[event.subject] = self._state(after)
        return after

    def _after(self, before: ChannelState, clocks: Clocks, event: Event) -> ChannelState:
        kind, index, place = event
        channel, deliveries = self._channels[index], self._deliveries[index]
        if kind is Kind.TRIP:
            outage = Span(0, channel.guarantee.longest_outage or 0)
            clocks[self._event(Event(Kind.RECOVERY, index))] = outage
            return before._replace(health=Health.TRIPPED)
        if kind is Kind.RECOVERY:
            return before._replace(health=Health.GOOD)
        if kind is Kind.DETECTION or before.health is Health.FAILED:
            return before
        if before.health is Health.TRIPPED:
            del clocks[self._event(Event(Kind.RECOVERY, index))]
        pending = [clocks.pop(clock, 0) for clock in deliveries[: len(before.queue)]]
        if kind is Kind.DELIVERY:
            clocks.pop(self._detections[index], None)  # the wait for a stream enabled late
            clocks.update(zip(deliveries, pending[place + 1 :], strict=False))
            rest = before.queue[place + 1 :]
            return ChannelState(before.queue[place], rest, Health.GOOD, before.enabled)
        if before.health is Health.GOOD and channel.supervised:
            detection = channel.guarantee.detection
            if kind is Kind.DRAINED and channel.guarantee.losses:
                detection = Span(0, detection.high)  # the last frames may have been lost
            clocks.setdefault(self._detections[index], detection)
        health = Health.FAILED if kind is Kind.FAILURE else Health.SILENT
        return ChannelState(before.held, (), health, before.enabled)

"""A channel that follows its stream's curve, so that supervision trips only when it really can.

A state arrives with one of its first frames. From that frame on, one clock runs from each window
of the curve to the next. It multiplies the states, so it is for what the plain passage leaves open.
"""

from collections.abc import Iterator
from typing import NamedTuple

from goosesim.engines.verification.channels import ChannelState, Health, View
from goosesim.engines.verification.curve_windows import (
    Window,
    outages,
    window_after_frame,
    window_after_window,
)
from goosesim.engines.verification.events import Clocks, Event, Kind
from goosesim.engines.verification.passage import Other, Passage
from plant import Span


class _Place(NamedTuple):
    frames: tuple[int, ...] = ()  # for each state in flight, the one that is to come next
    window: int | None = None  # the next to open
    closing: int | None = None  # the frame that is to end an outage


class CurvePassage(Passage):
    def start(self, clocks: Clocks) -> ChannelState:
        return super().start(clocks)._replace(more=_Place())

    def other_events(self, state: ChannelState) -> Iterator[Other]:
        frames, window, closing = state.more
        for place, frame in enumerate(frames):
            if frame < self.guarantee.losses:
                yield self._deliveries[place], self._event(Kind.FRAME_LOST, place)
        # The frame that would end an outage is not sent if its state has been replaced.
        is_cut_short = bool(state.queue) or not state.enabled
        if closing is not None and is_cut_short:
            yield self._recovery, self._event(Kind.NO_RECOVERY)
        if window is not None and self._can_trip(state):
            closings: list[int | None] = [*outages(self.guarantee, window)]
            for frame in closings or [None] * is_cut_short:
                yield self._clock(Kind.WINDOW), self._event(Kind.TRIP, frame)

    def after(self, before: ChannelState, clocks: Clocks, event: Event) -> ChannelState | None:
        kind, _, detail = event
        guarantee, (frames, window, closing) = self.guarantee, before.more
        if kind is Kind.FRAME_LOST:
            clocks[self._deliveries[detail]] = Span.of(guarantee.curve.gap(frames[detail]))
            frames = (*frames[:detail], frames[detail] + 1, *frames[detail + 1 :])
            return before._replace(more=_Place(frames, window, closing))
        if kind is Kind.WINDOW:
            return self._toward(before, clocks, frames, window_after_window(guarantee, window))
        if kind is Kind.TRIP:
            del clocks[self._clock(Kind.WINDOW)]
            if detail is not None:
                clocks[self._recovery] = outages(guarantee, window)[detail]
            return before._replace(health=Health.TRIPPED, more=_Place(frames, None, detail))
        after = super().after(before, clocks, event)
        if after is None or kind is Kind.DETECTION:
            return after
        if kind is Kind.DELIVERY:
            following = window_after_frame(guarantee, frames[detail])
            return self._toward(after, clocks, frames[detail + 1 :], following)
        if kind is Kind.RECOVERY:
            return self._toward(after, clocks, frames, window_after_frame(guarantee, closing))
        return self._toward(after, clocks, frames if after.queue else (), None)

    def _enqueue(self, before: ChannelState, clocks: Clocks, view: View) -> ChannelState:
        after, arrival = super()._enqueue(before, clocks, view), self._arrivals[before.period]
        first_frame = Span(arrival.low, arrival.high - self.guarantee.offset(self.guarantee.losses))
        clocks[self._deliveries[len(before.queue)]] = first_frame
        return after._replace(more=before.more._replace(frames=(*before.more.frames, 0)))

    def _toward(
        self, state: ChannelState, clocks: Clocks, frames: tuple[int, ...], window: Window | None
    ) -> ChannelState:
        if window is None:
            clocks.pop(self._clock(Kind.WINDOW), None)
            return state._replace(more=_Place(frames))
        clocks[self._clock(Kind.WINDOW)] = window.wait
        return state._replace(more=_Place(frames, window.frame))

"""What must become of one channel's frames, once a path's steps have their times."""

import itertools
from bisect import bisect_left
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from goosesim.engines.verification.channel_history import FOR_EVER, Frame, History, Tie
from goosesim.engines.verification.frame_fates import FrameFates
from goosesim.engines.verification.relay_moments import Moments, delay_entry


class Heard(NamedTuple):
    """When a script has a client take a frame, or lose its stream."""

    tie: Tie
    history: History
    time: int
    network: int  # what the frame was taken to need, without faults


class ChannelPlan:
    """`times` are of the steps and the `moments`. `last` is the path's last step."""

    def __init__(
        self,
        history: History,
        moments: Moments,
        times: list[int],
        last: int,
        measured: Mapping[int, int],
    ) -> None:
        self.heard: list[Heard] = []
        self.input_delays: list[dict[str, Any]] = []  # of frames still inside the IED at the end
        self._history, self._channel, self._measured = history, history.channel, measured
        self._moments, self._times, self._last = moments, times, last
        self._sent = dict(self._frames())
        self._place = {frame: place for place, frame in enumerate(self._sent)}
        self._fates = FrameFates(self._channel, list(self._sent.values()), set(self._refused()))
        self._passed = 0  # frames before this one are dealt with
        self._gap_from: int | None = None  # set while the subscriber must hear nothing

    def faults(self, frames: Mapping[int, Frame | None]) -> list[dict[str, Any]] | None:
        """`frames` has the cause of each tie. None if no faults that are allowed can do it."""
        history = self._history
        if self._channel.ignored:
            return []
        if not all(self._pin(tie, frame) for tie in history.ties if (frame := frames[tie.step])):
            return None
        ties = {tie.step: tie for tie in (*history.ties, *history.rejoined)}
        for step in sorted({*ties, *history.listens}):
            if step not in ties:
                since = self._times[step] - history.network_delay(step, self._measured)
                self._gap_from = bisect_left(list(self._sent.values()), since)
            elif step not in frames:
                firsts = (self._place[Frame(state, 0)] + 1 for state in ties[step].states)
                self._passed, self._gap_from = max([self._passed, *firsts]), None
            elif (frame := frames[step]) is None:
                self._gap_from = self._gap_from or 0
            elif not self._come_to(ties[step], self._place[frame]):
                return None
        unseen = range(self._first_news(), len(self._sent))
        if history.failed:
            return self._fates.faults(unseen[0] if unseen else None)
        self._keep_unseen(unseen)
        return self._fates.faults(None)

    def _accepted(self, tie: Tie) -> tuple[int, int]:
        """When the client learnt of it, and the time that the network took."""
        time = self._times[self._moments.accepted(self._channel, tie.step)]
        return time, self._history.network_delay(tie.step, self._measured)

    def _pin(self, tie: Tie, frame: Frame) -> bool:
        time, network = self._accepted(tie)
        self.heard.append(Heard(tie, self._history, time, network))
        time -= self._channel.guarantee.life(frame.number) if tie.is_loss else 0
        return frame in self._place and self._fates.pin(self._place[frame], time, network)

    def _first_news(self) -> int:
        news = (self._place[Frame(state, 0)] for state in self._history.noticed)
        first = next((place for place in news if place >= self._passed), len(self._sent))
        return first if self._gap_from is None else min(first, self._gap_from)

    def _come_to(self, tie: Tie, place: int) -> bool:
        if tie.is_loss:
            self._gap_from = place + 1
            return place + 1 >= self._passed
        first, (time, network) = self._first_news(), self._accepted(tie)
        self._fates.keep_away(range(first, place), time + 1, network)
        self._fates.keep_away(range(place, len(self._sent)), time, network)
        self._passed, self._gap_from = place + 1, None
        return place >= first

    def _keep_unseen(self, unseen: range) -> None:
        """Keeps frames from the nodes until the path's end."""
        channel, network = self._channel, self._history.network_delay(self._last, self._measured)
        ied, stream = channel.subscription.ied, channel.subscription.stream
        end, taking = self._times[self._last], channel.guarantee.taking.high
        # News that arrives in the very last instant can wait its turn, but a loss must last.
        until = end - taking + (self._gap_from is not None)
        if (ahead := self._moments.last_accepted(ied)) is not None:
            until = max(until, self._times[ahead])
        self._fates.keep_away(unseen, until, network)
        if network < channel.delays.network.high:
            self._fates.spare_the_last()
        arrivals = (self._fates.arrival(place, network) for place in unseen if taking)
        inside = (at for at in arrivals if at is not None and at <= end)
        self.input_delays += [delay_entry(ied, stream, at, at + taking) for at in inside]

    def _frames(self) -> Iterator[tuple[Frame, int]]:
        """The stream's frames with their times, up to the first after the path's end."""
        times, curve = self._times, self._channel.guarantee.curve
        for state in self._history.published:
            leaves, replaced = self._history.lifetime(state, self._moments)
            time = times[leaves]
            for number in itertools.count():
                yield Frame(state, number), time
                is_past_end = time > times[self._last]
                time += curve.gap(number)
                if is_past_end if replaced is None else time >= times[replaced]:
                    break

    def _refused(self) -> Iterator[int]:
        """The places of the frames that the subscriber is taken to refuse."""
        times, delay = self._times, self._channel.guarantee.network.low
        for refusing in self._history.refusing:
            end = FOR_EVER if refusing.until is None else times[refusing.until] - refusing.is_deaf
            for place, (frame, time) in enumerate(self._sent.items()):
                is_deaf = refusing.is_deaf and time + delay >= times[refusing.since]
                if (is_deaf or frame.state >= refusing.since) and time + delay <= end:
                    yield place

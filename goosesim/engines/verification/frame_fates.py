"""The faults that make one stream's frames come to one subscriber when a path needs them to."""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from itertools import groupby
from typing import Any

from goosesim.engines.verification.channels import Channel
from goosesim.engines.verification.frame_delays import is_certain
from plant.units import format_duration


class FrameFates:
    """Frames are known by their places in `sent`. The subscriber refuses those in `refused`.

    A frame is made late only as the scenario's own faults could make it. Otherwise it is lost.
    """

    def __init__(self, channel: Channel, sent: Sequence[int], refused: Collection[int]) -> None:
        self._channel, self._sent, self._refused = channel, sent, refused
        self._names = {"stream": channel.subscription.stream, "ied": channel.subscription.ied}
        self._certain = list(self._certain_delays())
        self._added: dict[int, int] = {}
        self._pinned: set[int] = set()
        self._dropped: set[int] = set()

    def arrival(self, place: int, network: int) -> int | None:
        """None if it is lost."""
        on_time = self._sent[place] + network + self._certain[place]
        return None if place in self._dropped else on_time + self._added.get(place, 0)

    def pin(self, place: int, time: int, network: int) -> bool:
        """Has a frame arrive at just that time, if it can."""
        added = time - self._sent[place] - network - self._certain[place]
        self._pinned.add(place)
        is_possible = self._least_from(place, added) == added
        return is_possible and self._added.setdefault(place, added) == added

    def keep_away(self, places: range, until: int, network: int) -> None:
        """Keeps the frames that are not pinned from being taken before `until`."""
        for place in places:
            if self._sent[place] + network >= until:
                break
            arrival = self.arrival(place, network)
            if place in self._pinned or place in self._refused or arrival is None:
                continue
            if arrival < until:
                added = self._least_from(place, self._added.get(place, 0) + until - arrival)
                if added is None:
                    self._dropped.add(place)
                else:
                    self._added[place] = added

    def spare_the_last(self) -> None:
        """Loses no more frames at the end than is allowed, in the hope that they are late."""
        if runs := self._runs():
            self._dropped.difference_update(runs[-1][self._channel.guarantee.losses :])

    def faults(self, failed_from: int | None) -> list[dict[str, Any]] | None:
        """None if more frames would have to be lost in a row than is allowed."""
        runs = self._runs()
        if any(len(run) > self._channel.guarantee.losses for run in runs):
            return None
        faults = [self._fault("drop", run[0]) | {"count": len(run)} for run in runs]
        faults += [] if failed_from is None else [self._fault("drop", failed_from)]
        late = {self._sent[p]: (p, added) for p, added in sorted(self._added.items()) if added}
        for time, (place, added) in late.items():
            window = {"until": format_duration(time + 1), "delay": format_duration(added)}
            faults.append(self._fault("delay", place) | window)
        return faults

    def _fault(self, kind: str, place: int) -> dict[str, Any]:
        return {"kind": kind, **self._names, "at": format_duration(self._sent[place])}

    def _runs(self) -> list[list[int]]:
        in_order = enumerate(sorted(self._dropped))
        return [[p for _, p in run] for _, run in groupby(in_order, lambda pair: pair[1] - pair[0])]

    def _least_from(self, place: int, least: int) -> int | None:
        spans = self._channel.delays.by_chance(self._sent[place])
        return min((max(span.low, least) for span in spans if span.high >= least), default=None)

    def _certain_delays(self) -> Iterator[int]:
        touched: Counter[int] = Counter()
        for time in self._sent:
            faults = [f for f in self._channel.delays.at(time) if is_certain(f) and not f.lan]
            touched.update(map(id, faults))
            yield sum(f.delay for f in faults if f.count is None or touched[id(f)] <= f.count)

"""The longest that a frame can take through a switched network, by network calculus.

A flow brings at most `burst + rate * t` frames to a link in any time t. A frame waits there for one
of a lower priority that has begun, for those of its own that are ahead, and for all of a higher.
What a flow waits at one link can bunch its frames at the next. A LAN is a tree, so that ends.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cache
from typing import NamedTuple

from bus.link import FCS, GAP, PREAMBLE, Hop, Link
from bus.prp import FORGET_TIME
from plant import Span
from plant.units import format_duration

_SMALLEST = 60  # bytes of a frame, without the FCS


class Load(NamedTuple):
    size: int  # of its largest frame
    burst: Fraction = Fraction(0)
    rate: Fraction = Fraction(0)  # frames in a nanosecond
    unbounded: str | None = None  # why nothing limits it


class _Unbounded(Exception):
    pass


Trees = Mapping[str, Sequence[Hop]]  # by flow, the links on which it leaves its sender


class LanBounds:
    def __init__(self, trees: Trees, loads: Mapping[str, Load]) -> None:
        self._loads = loads
        self._ways: dict[Link, dict[str, tuple[Hop, ...]]] = {}  # by which each flow comes there
        for flow, hops in trees.items():
            for way in _ways(hops, ()):
                self._ways.setdefault(way[-1].link, {})[flow] = way
        self._stay = cache(self._longest_stay)

    def way(self, flow: str, ied: str) -> tuple[Hop, ...]:
        """Empty if the flow's frames do not get there."""
        ends = (ways for link, ways in self._ways.items() if link.ends[1] == ied)
        return next(ends, {}).get(flow, ())

    def delay(self, flow: str, ied: str) -> Span | str:
        """From sending a frame to receiving it, or why that has no bound."""
        way = self.way(flow, ied)
        try:
            longest = sum(self._stay(hop.link, hop.priority) + hop.link.lag for hop in way)
        except _Unbounded as cause:
            return str(cause)
        return Span(sum(_shortest_stay(hop.link) + hop.link.lag for hop in way), longest)

    def rivals(self, flow: str, ied: str) -> set[str]:
        """The flows whose loads the delay depends on."""
        found: set[str] = set()
        pending = [(hop.link, hop.priority) for hop in self.way(flow, ied)]
        seen = set(pending)
        for link, priority in pending:
            for other, way in self._ways[link].items():
                if way[-1].priority >= priority:
                    found.add(other)
                    earlier = {(hop.link, hop.priority) for hop in way[:-1]} - seen
                    seen |= earlier
                    pending += earlier
        return found

    def _longest_stay(self, link: Link, priority: int) -> int:
        """From joining the link's queue until the last bit has left."""
        where = f"the link from {link.ends[0]} to {link.ends[1]}"
        where += f" in LAN {link.lan}" if link.lan else ""
        blocking, work, share, higher_share = 0, Fraction(0), Fraction(0), Fraction(0)
        burst, rate = Fraction(0), Fraction(0)  # of the frames that share the queue
        for flow, way in self._ways[link].items():
            load, rank = self._loads[flow], way[-1].priority
            each = link.time(PREAMBLE + load.size + FCS) + link.time(GAP)
            if rank < priority:
                blocking = max(blocking, each)
                continue
            if load.unbounded:
                raise _Unbounded(f"{flow} has priority {rank} on {where}, and {load.unbounded}")
            bunching = sum(self._stay(h.link, rank) - _shortest_stay(h.link) for h in way[:-1])
            frames = load.burst + load.rate * bunching
            work += frames * each
            share += load.rate * each
            if rank > priority:
                higher_share += load.rate * each
            else:
                burst, rate = burst + frames, rate + load.rate
        if share > 1 or higher_share == 1:
            what = f"the traffic at priority {priority} and above can need {float(share):.0%}"
            raise _Unbounded(f"{what} of {where}")
        stay = math.ceil((blocking + work) / (1 - higher_share))
        if (waiting := math.floor(burst + rate * stay)) > link.capacity:
            what = f"{waiting} frames of priority {priority} may wait for {where}"
            raise _Unbounded(f"{what}, whose queue holds {link.capacity}, so frames may be lost")
        return stay


def delay_bound(lans: Sequence[LanBounds], flow: str, ied: str) -> Span | str:
    """Under PRP it holds for the copy on each LAN, since either may be the one that is lost."""
    bounds = [lan.delay(flow, ied) for lan in lans if lan.way(flow, ied)]
    spans = [bound for bound in bounds if isinstance(bound, Span)]
    if not bounds:
        return "its frames do not get there"
    if cause := next((bound for bound in bounds if isinstance(bound, str)), None):
        return cause
    span = Span(min(span.low for span in spans), max(span.high for span in spans))
    if len(spans) > 1 and span.high - span.low >= FORGET_TIME:
        return (
            f"PRP forgets a frame after {format_duration(FORGET_TIME)}, and its copy can be later"
        )
    return span


def _shortest_stay(link: Link) -> int:
    return link.time(PREAMBLE + _SMALLEST + FCS)


def _ways(hops: Sequence[Hop], before: tuple[Hop, ...]) -> Iterator[tuple[Hop, ...]]:
    for hop in hops:
        yield (*before, hop)
        yield from _ways(hop.beyond, (*before, hop))

"""How long a frame can take to one subscriber: the network's time, and `delay` and `jitter`."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any, Self

from bus.vlan import DEFAULT_DELAY
from goosesim.errors import InputError
from goosesim.format.keys.faults import DelaySpec
from goosesim.format.yaml_tree.tree import locate
from goosesim.model.model import Subscription, System
from plant import Span

_MOST_WAYS = 64  # in which the faults on one frame are combined for a counterexample


def is_certain(fault: DelaySpec) -> bool:
    """Whether it leaves nothing to chance."""
    return fault.kind == "delay" and fault.probability == 1


def is_windowed(fault: DelaySpec) -> bool:
    return fault.at > 0 or fault.until is not None


def is_steady(fault: DelaySpec) -> bool:
    """Whether it adds the same time to every frame."""
    return is_certain(fault) and not (is_windowed(fault) or fault.count or fault.lan)


@dataclass(frozen=True)
class FrameDelays:
    network: Span
    faults: tuple[DelaySpec, ...]
    has_two_ways: bool  # under PRP, where a frame that one LAN loses may be passed on the other

    @property
    def span(self) -> Span:
        least = sum(fault.delay for fault in self.faults if is_steady(fault))
        return Span(self.network.low + least, self.network.high + _total(self.faults))

    @property
    def overtakes(self) -> bool:
        return self.has_two_ways or not all(map(is_steady, self.faults))

    def outside_windows(self) -> Self:
        return replace(self, faults=tuple(f for f in self.faults if not is_windowed(f)))

    def window_edges(self) -> list[int]:
        return sorted({0, *(time for f in self.faults for time in (f.at, f.until) if time)})

    def at(self, sent: int) -> list[DelaySpec]:
        """The faults whose windows hold a frame."""
        return [f for f in self.faults if f.at <= sent and (f.until is None or sent < f.until)]

    def by_chance(self, sent: int) -> list[Span]:
        """What a counterexample may add to a frame's time, the least first.

        A fault with a `count` is left out, since frames that a path does not know of use it up.
        """
        sums = [(0, 0)]
        for fault in self.at(sent):
            if not (is_certain(fault) or fault.count or fault.lan):
                least = fault.delay if fault.kind == "delay" else 0
                struck = [(low + least, high + fault.delay) for low, high in sums]
                sums = sorted({*struck, *(sums if least else ())})[:_MOST_WAYS]
        return [Span(low, high) for low, high in sums]

    def choices(self) -> Iterator[tuple[int, int | None, Span]]:
        """What the faults can add to a frame, with the times between which it must be sent."""
        edges = self.window_edges()
        for since, until in zip(edges, [*edges[1:], None], strict=True):
            certain = [fault for fault in self.at(since) if is_certain(fault) and not fault.lan]
            uncounted = (fault for fault in certain if not fault.count)
            for least in dict.fromkeys((_total(certain), _total(uncounted))):
                for span in self.by_chance(since):
                    yield since, until, Span(least + span.low, least + span.high)


def frame_delays(system: System, subscription: Subscription, losses: int) -> FrameDelays:
    """Raises InputError if a switched network has no bound for the subscription."""
    ied, stream, network = subscription.ied, subscription.stream, system.spec.network
    faults = tuple(
        fault
        for fault in system.spec.faults
        if isinstance(fault, DelaySpec) and fault.delay and fault.probability and fault.count != 0
        if fault.ied in (None, ied) and fault.stream in (None, stream)
    )
    if network.is_plain_bus:
        delay = network.vlan_delays.get(system.streams[stream].block.vlan or 0, DEFAULT_DELAY)
        return FrameDelays(Span(delay, delay), faults, False)
    if cause := why_unbounded(system, subscription):
        raise InputError(cause, locate(system.document, ("network",)))
    bound = system.delay_bounds[subscription]
    assert isinstance(bound, Span)
    return FrameDelays(bound, faults, network.prp and losses > 0)


def why_unbounded(system: System, subscription: Subscription) -> str | None:
    if system.spec.network.is_plain_bus:
        return None
    bound = system.delay_bounds.get(subscription, "it has not been worked out")
    if isinstance(bound, Span):
        return None
    return f"the delay of {subscription.stream} to {subscription.ied} has no bound: {bound}"


def written_delays(system: System, certain_only: bool = False) -> list[dict[str, Any]]:
    """The scenario's `delay` and `jitter` faults, as it has them."""
    document: dict[str, Any] = system.document
    return [
        written
        for written, fault in zip(document.get("faults") or (), system.spec.faults, strict=False)
        if isinstance(fault, DelaySpec) and (is_certain(fault) or not certain_only)
    ]


def _total(faults: Iterable[DelaySpec]) -> int:
    return sum(fault.delay for fault in faults)

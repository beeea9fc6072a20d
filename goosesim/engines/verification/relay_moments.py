"""The moments inside IEDs that a path has no steps for: a state leaves, or a frame is accepted.

Each is one more time for the schedule to find, numbered on from the path's steps.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise, product
from typing import Any

from goosesim.engines.verification.channels import Channel
from goosesim.engines.verification.schedule import Gap, between
from plant import Span
from plant.units import format_duration


class Moments:
    """Ask for every moment before `gaps`. In an IED with no delay, it is the step itself."""

    def __init__(self, steps: int) -> None:
        self.count = steps
        # By IED, and then by step and stream: the moment, and the span that parts it from the step.
        self._leaving: dict[str, dict[tuple[int, str], tuple[int, Span]]] = defaultdict(dict)
        self._accepting: dict[str, dict[tuple[int, str], tuple[int, Span]]] = defaultdict(dict)

    def leaves(self, channel: Channel, step: int) -> int:
        """When what the step did to the stream takes effect on the network."""
        known = self._leaving[channel.publisher]
        return self._moment(known, step, channel.subscription.stream, channel.guarantee.sending)

    def accepted(self, channel: Channel, step: int) -> int:
        """When the client learnt what the nodes hear in the step."""
        known = self._accepting[channel.subscription.ied]
        return self._moment(known, step, channel.subscription.stream, channel.guarantee.taking)

    def last_accepted(self, ied: str) -> int | None:
        known = self._accepting[ied]
        return known[max(known)][0] if known else None

    def gaps(self) -> Iterator[Gap]:
        for known in self._leaving.values():
            for (step, _), (moment, span) in known.items():
                yield from between(step, moment, span.low, span.high)
        for known in self._accepting.values():
            for (step, _), (moment, span) in known.items():
                yield from between(moment, step, span.low, span.high)
        for known in (*self._leaving.values(), *self._accepting.values()):
            by_step = groupby(sorted(known), key=lambda key: key[0])
            turns = [[known[key][0] for key in keys] for _, keys in by_step]
            for earlier, later in pairwise(turns):
                yield from (Gap(one, other, 0) for one, other in product(earlier, later))

    def to_keys(self, times: Sequence[int]) -> dict[str, list[dict[str, Any]]]:
        """As a `replay` has them."""
        return {
            key: [
                delay_entry(ied, stream, *sorted((times[step], times[moment])))
                for ied, known in by_ied.items()
                for (step, stream), (moment, _) in sorted(known.items())
            ]
            for key, by_ied in (("input_delays", self._accepting), ("output_delays", self._leaving))
        }

    def _moment(
        self, known: dict[tuple[int, str], tuple[int, Span]], step: int, stream: str, span: Span
    ) -> int:
        if not span.high:
            return step
        if (step, stream) not in known:
            known[step, stream] = self.count, span
            self.count += 1
        return known[step, stream][0]


def delay_entry(ied: str, stream: str, begins: int, ends: int) -> dict[str, Any]:
    takes = format_duration(ends - begins)
    return {"at": format_duration(begins), "ied": ied, "stream": stream, "takes": takes}

"""A finer guarantee: a state arrives with one of its own frames, and not between two.

It multiplies the states, so it is used only for what the plain guarantee leaves open.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate, product

from goosesim.engines.verification.channels import Channel
from goosesim.engines.verification.events import LimitReached
from goosesim.engines.verification.zones import Layout
from goosesim.model.model import System
from goosesim.model.stamps import state_causes
from plant import Span

_MOST_WAYS = 1_000  # for the deliveries that one step starts


def arrival_times(system: System, channel: Channel) -> list[Span]:
    """When a state can arrive. Empty unless that is certain to be at just these times.

    A state that is skipped is on its way until the last of them, by when another has come.
    """
    stream, guarantee = system.streams[channel.subscription.stream], channel.guarantee
    written = {ref for action in system.timeline for ref in (action.target, *action.values)}
    unread = set(state_causes(system)[channel.subscription.stream]) - set(channel.refs)
    gaps = map(stream.block.curve.gap, range(guarantee.losses))
    times = list(accumulate(gaps, initial=guarantee.earliest))
    is_certain = (
        # A change that the subscriber does not see would start the curve again.
        not any(system.attributes[ref].driver or ref in written for ref in unread)
        and times[-1] == guarantee.latest
        and all(action.kind in ("set", "toggle", "enable", "disable") for action in system.timeline)
    )
    return [Span(time, time) for time in times] if is_certain and len(times) > 1 else []


def with_each_time(layout: Layout, times: Mapping[int, Sequence[Span]]) -> Iterator[Layout]:
    """`times` are by place in the layout."""
    if math.prod(map(len, times.values())) > _MOST_WAYS:
        raise LimitReached("too many frames can arrive at once")
    return product(*(times.get(place, [origin]) for place, origin in enumerate(layout)))

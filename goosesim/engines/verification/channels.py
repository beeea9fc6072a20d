"""Subscriptions as the explorer sees them: a guarantee, and only the leaves that are read."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from enum import Enum, auto
from operator import attrgetter
from typing import Any, NamedTuple

from goose.basic_types import QualityType
from goose.values import Value
from goosesim.engines.simulation.subscriber import patience
from goosesim.engines.verification.curve_windows import has_windows
from goosesim.engines.verification.frame_delays import FrameDelays, frame_delays, is_windowed
from goosesim.engines.verification.stream_guarantee import Guarantee
from goosesim.model.model import Action, Connection, Subscription, System
from goosesim.model.stamps import state_causes

View = tuple[Value, ...]

UPSETS = ("restart", "simulation_mode")


class Health(Enum):
    GOOD = auto()
    TRIPPED = auto()  # lost for now, through frames lost in a row
    FAILED = auto()  # for good
    SILENT = auto()  # not sent, or never accepted


class ChannelState(NamedTuple):
    held: View | None  # None until the first frame
    queue: tuple[View, ...] = ()
    health: Health = Health.GOOD
    enabled: bool = True
    period: int = 0
    more: Any = None  # what its kind of passage keeps besides


class Period(NamedTuple):
    """What holds from `since` on, as the windows of `delay` and `jitter` faults open and close."""

    since: int
    latest: int  # for a state that is published in it
    can_trip: bool
    regresses: bool


class Shelter(NamedTuple):
    """What a world leaves out of supervision, and what it allows in its place."""

    calm: frozenset[Subscription] = frozenset()  # never lost
    rough: frozenset[Subscription] = frozenset()  # their values are real, and their events are any
    swayed: frozenset[str] = frozenset()  # attributes that may be anything, for other islands


@dataclass(frozen=True)
class Channel:
    subscription: Subscription
    publisher: str
    guarantee: Guarantee
    delays: FrameDelays
    periods: tuple[Period, ...]
    refs: tuple[str, ...]  # the leaves that the subscriber reads
    unnoticed: View | None  # a first state that the subscriber cannot tell from none
    supervised: bool  # whether its loss makes any difference
    may_fail: bool
    enabled: bool  # at instant 0
    ignored: bool  # whether the subscriber refuses every frame
    is_simulated: bool  # its frames have the flag
    deaf: bool  # whether the subscriber refuses them at instant 0, for want of simulation mode
    drifts: bool  # whether it can come to hold other than the last state that has reached it
    sees_all: bool = False  # each new state of the stream changes `refs`
    on_curve: bool = False  # supervision trips only where the stream's curve lets it

    @property
    def can_trip(self) -> bool:
        return self.supervised and self.guarantee.longest_outage is not None

    @property
    def has_windows(self) -> bool:
        """Whether there is anything to gain by following its curve."""
        return self.supervised and not self.drifts and has_windows(self.guarantee)


def stream_guarantee(system: System, subscription: Subscription, losses: int) -> Guarantee:
    stream, ied = system.streams[subscription.stream], system.ieds[subscription.ied]
    delays = frame_delays(system, subscription, losses)
    return Guarantee(
        stream.block.curve,
        delays.span,
        losses,
        grace=ied.client_settings.grace,
        patience=patience(system, subscription),
        sending=system.ieds[stream.ied].output_delay,
        taking=ied.input_delay,
        overtakes=delays.overtakes,
        accept_restart=ied.client_settings.accept_restart,
    )


def may_fail(system: System, subscription: Subscription) -> bool:
    return any(
        entry.ied in (None, subscription.ied) and entry.stream in (None, subscription.stream)
        for entry in system.spec.verify.may_fail
    )


def is_deaf(system: System, subscription: Subscription) -> bool:
    block = system.streams[subscription.stream].block
    return block.simulation and not system.ieds[subscription.ied].simulation_mode


def is_ignored(system: System, subscription: Subscription) -> bool:
    stays_deaf = is_deaf(system, subscription) and not mode_changes(system, subscription)
    return system.streams[subscription.stream].block.nds_com or stays_deaf


def switchings(system: System, stream: str) -> list[Action]:
    """The timeline's entries that enable or disable a stream, in the order of a run."""
    return sorted((a for a in system.timeline if a.target == stream), key=attrgetter("at"))


def hasty_enable(system: System, subscription: Subscription) -> tuple[Action, int] | None:
    """An `enable` that may come before the subscriber has lost the stream, and the time for that.

    Until then, it may refuse the counters that start again.
    """
    enabled, since = system.streams[subscription.stream].enabled, None
    for action in switchings(system, subscription.stream):
        if action.kind == "disable" and enabled:
            since = action.at
        elif action.kind == "enable" and since is not None:
            guarantee = stream_guarantee(system, subscription, 0)
            least = guarantee.first_frame.high + guarantee.detection.high
            if action.at - since <= least:
                return action, least
        enabled = action.kind == "enable"
    return None


def restarts(system: System, ied: str) -> list[Action]:
    return [a for a in system.timeline if a.kind == "restart" and a.target == ied]


def mode_changes(system: System, subscription: Subscription) -> list[Action]:
    """The `simulation_mode` entries that bear on it. Those of a real stream change nothing."""
    if not system.streams[subscription.stream].block.simulation:
        return []
    entries = (action for action in system.timeline if action.kind == "simulation_mode")
    return [action for action in entries if subscription.ied in action.values]


def upsets(system: System, subscription: Subscription) -> list[Action]:
    """The timeline's entries after which the subscriber must find the stream again."""
    ends = dict.fromkeys((system.streams[subscription.stream].ied, subscription.ied))
    restarted = [action for ied in ends for action in restarts(system, ied)]
    return restarted + mode_changes(system, subscription)


def can_miss_a_state(system: System, subscription: Subscription, losses: int) -> bool:
    """Whether a state, and all that replace it, may not be taken in the guarantee's time."""
    stream, ied = system.streams[subscription.stream], system.ieds[subscription.ied]
    is_disabled = any(a.kind == "disable" for a in switchings(system, subscription.stream))
    return bool(
        may_fail(system, subscription)
        or is_ignored(system, subscription)
        or (losses and is_disabled)
        or hasty_enable(system, subscription)
        or mode_changes(system, subscription)
        or restarts(system, stream.ied)
        or (restarts(system, ied.name) and ied.input_delay.high)
    )


def used_subscriptions(
    system: System, read: Collection[str]
) -> dict[Subscription, list[Connection]]:
    """Those that feed an input, or whose LGOS node is in `read`, with the inputs that they feed."""
    inputs: dict[tuple[str | None, str | None], list[Connection]] = {}
    for node in system.nodes:
        for connection in node.inputs:
            inputs.setdefault((node.ied, connection.stream), []).append(connection)
    fed = {s: inputs.get((s.ied, s.stream), []) for s in system.subscriptions}
    return {s: fed[s] for s in fed if fed[s] or f"{s.lgos}.St.stVal" in read}


def make_channels(
    system: System, losses: int, read: Collection[str], on_curve: bool = False
) -> list[Channel]:
    """With `on_curve`, those that can trip follow their curves, wherever that is known."""
    channels = []
    whole = _wholly_known(system)
    for subscription, fed in used_subscriptions(system, read).items():
        channel = _channel(system, subscription, losses, fed, read)
        is_curved = on_curve and channel.has_windows
        if subscription.stream in whole and (is_curved or restarts(system, channel.publisher)):
            # Any member's change starts the curve again, and counts in stNum.
            refs = tuple(dict.fromkeys(channel.refs + system.streams[subscription.stream].refs))
            channel = replace(channel, refs=refs, unnoticed=None, sees_all=True, on_curve=is_curved)
        channels.append(channel)
    return channels


def _channel(
    system: System,
    subscription: Subscription,
    losses: int,
    fed: list[Connection],
    read: Collection[str],
) -> Channel:
    defaults = {str(connection.source): connection.default for connection in fed}
    shows_lgos = f"{subscription.lgos}.St.stVal" in read
    shows_state = shows_lgos or any(isinstance(c.type, QualityType) for c in fed)
    agreed = all(defaults[str(c.source)] == c.default for c in fed)
    guarantee = stream_guarantee(system, subscription, losses)
    delays = frame_delays(system, subscription, losses)
    drifts = guarantee.regresses or bool(upsets(system, subscription))
    # In a stream that can stop, a late frame may be the last to come, whatever was sent after it.
    can_stop = may_fail(system, subscription) or bool(switchings(system, subscription.stream))
    return Channel(
        subscription=subscription,
        publisher=system.streams[subscription.stream].ied,
        guarantee=guarantee,
        delays=delays,
        periods=_periods(guarantee, None if can_stop else delays),
        refs=tuple(defaults),
        unnoticed=tuple(defaults.values()) if agreed and not (shows_state or drifts) else None,
        supervised=shows_state or any(connection.supervised for connection in fed),
        may_fail=may_fail(system, subscription),
        enabled=system.streams[subscription.stream].enabled,
        ignored=is_ignored(system, subscription),
        is_simulated=system.streams[subscription.stream].block.simulation,
        deaf=is_deaf(system, subscription),
        drifts=drifts,
    )


def _periods(worst: Guarantee, delays: FrameDelays | None) -> tuple[Period, ...]:
    """A window bears on the states that are repeated in it, and on the time until all is calm."""
    windowed = [fault for fault in delays.faults if is_windowed(fault)] if delays else []
    if not delays or not windowed:
        return (Period(0, worst.latest, bool(worst.longest_outage), worst.regresses),)
    steady = delays.outside_windows()
    calm = replace(worst, network=steady.span, overtakes=steady.overtakes)
    before = worst.latest - worst.network.high - worst.taking.high
    after = worst.network.high + worst.taking.high + worst.regress_ends
    edges = {0, *(max(0, fault.at - before) for fault in windowed)}
    edges.update(f.until + lag for f in windowed if f.until for lag in (0, after))
    periods: list[Period] = []
    for time in sorted(edges):
        begun = [fault for fault in windowed if fault.at - before <= time]
        added = sum(f.delay for f in begun if f.until is None or time < f.until)
        now = worst if any(f.until is None or time < f.until + after for f in begun) else calm
        periods.append(Period(time, calm.latest + added, bool(now.longest_outage), now.regresses))
    return tuple(periods)


def _wholly_known(system: System) -> set[str]:
    """The streams of which a world of this system's machines knows every new state."""
    if system.spec.verify.stand_ins:  # a stand-in may stay as it is while the real part changes
        return set()
    drivers = {None, *(node.ref for node in system.nodes)}
    return {
        name
        for name, causes in state_causes(system).items()
        if set(causes) == set(system.streams[name].refs)
        and all(system.attributes[ref].driver in drivers for ref in causes)
    }

"""Subscriptions as the explorer sees them: a guarantee, and only the leaves that are read."""

from collections.abc import Collection
from dataclasses import dataclass
from enum import Enum, auto
from operator import attrgetter
from typing import NamedTuple

from bus.vlan import DEFAULT_DELAY
from goose.basic_types import QualityType
from goose.values import Value
from goosesim.engines.simulation.subscriber import patience
from goosesim.engines.verification.stream_guarantee import Guarantee, guarantee
from goosesim.model.model import Action, Connection, Subscription, System

View = tuple[Value, ...]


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


@dataclass(frozen=True)
class Channel:
    subscription: Subscription
    publisher: str
    guarantee: Guarantee
    refs: tuple[str, ...]  # the leaves that the subscriber reads
    unnoticed: View | None  # a first state that the subscriber cannot tell from none
    supervised: bool  # whether its loss makes any difference
    may_fail: bool
    enabled: bool  # at instant 0
    ignored: bool  # whether the subscriber refuses every frame
    patience: int


def stream_guarantee(system: System, subscription: Subscription, losses: int) -> Guarantee:
    stream, ied = system.streams[subscription.stream], system.ieds[subscription.ied]
    block = stream.block
    delay = system.spec.network.vlan_delays.get(block.vlan or 0, DEFAULT_DELAY)
    waits = ied.client_settings.grace, patience(system, subscription)
    sending = system.ieds[stream.ied].output_delay
    return guarantee(block.curve, delay, losses, *waits, sending, ied.input_delay)


def may_fail(system: System, subscription: Subscription) -> bool:
    return any(
        entry.ied in (None, subscription.ied) and entry.stream in (None, subscription.stream)
        for entry in system.spec.verify.may_fail
    )


def is_ignored(system: System, subscription: Subscription) -> bool:
    block = system.streams[subscription.stream].block
    simulated = block.simulation and not system.ieds[subscription.ied].simulation_mode
    return block.nds_com or simulated


def switchings(system: System, stream: str) -> list[Action]:
    """The timeline's entries that enable or disable a stream, in the order of a run."""
    return sorted((a for a in system.timeline if a.target == stream), key=attrgetter("at"))


def make_channels(system: System, losses: int, read: Collection[str]) -> list[Channel]:
    """One for each subscription that feeds an input, or whose LGOS node is in `read`."""
    inputs: dict[tuple[str | None, str | None], list[Connection]] = {}
    for node in system.nodes:
        for connection in node.inputs:
            inputs.setdefault((node.ied, connection.stream), []).append(connection)
    channels = []
    for subscription in system.subscriptions:
        fed = inputs.get((subscription.ied, subscription.stream), [])
        shows_lgos = f"{subscription.lgos}.St.stVal" in read
        if not fed and not shows_lgos:
            continue
        defaults = {str(connection.source): connection.default for connection in fed}
        shows_state = shows_lgos or any(isinstance(c.type, QualityType) for c in fed)
        agreed = all(defaults[str(c.source)] == c.default for c in fed)
        channels.append(
            Channel(
                subscription=subscription,
                publisher=system.streams[subscription.stream].ied,
                guarantee=stream_guarantee(system, subscription, losses),
                refs=tuple(defaults),
                unnoticed=tuple(defaults.values()) if agreed and not shows_state else None,
                supervised=shows_state or any(connection.supervised for connection in fed),
                may_fail=may_fail(system, subscription),
                enabled=system.streams[subscription.stream].enabled,
                ignored=is_ignored(system, subscription),
                patience=patience(system, subscription),
            )
        )
    return channels

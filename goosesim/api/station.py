"""What a run is made of, for a program that shows it."""

from collections import defaultdict
from typing import NamedTuple

from goose.basic_types import BasicType, BooleanType, CodedType, EnumType
from goosesim.model.descriptions import signal_descriptions
from goosesim.model.model import System
from goosesim.model.modes import BEH, MOD, MODE


class Signal(NamedTuple):
    ref: str
    ied: str | None  # None for plant
    type: str  # as SCL names it
    description: str
    settable: bool  # or else a node drives it, or its IED is not simulated
    choices: tuple[str, ...]  # its values, if they are a few names
    streams: tuple[str, ...]  # that carry it


class Stream(NamedTuple):
    gocb_ref: str
    ied: str
    subscribers: tuple[str, ...]
    signals: tuple[str, ...]


class Station(NamedTuple):
    name: str
    ieds: tuple[str, ...]
    simulated: tuple[str, ...]  # those that are not expected on a wire
    streams: dict[str, Stream]
    signals: dict[str, Signal]  # with each logical device's Mod and Beh, declared or not


def describe(system: System, local: set[str]) -> Station:
    bare, words = system.unguarded or system, signal_descriptions(system)
    takers, carriers = defaultdict[str, list[str]](list), defaultdict[str, list[str]](list)
    for subscription in system.subscriptions:
        takers[subscription.stream].append(subscription.ied)
    for name, stream in system.streams.items():
        for ref in stream.refs:
            carriers[ref].append(name)

    def signal(ref: str, ied: str | None, basic: BasicType, is_free: bool) -> Signal:
        settable = is_free and (ied is None or ied in local)
        streams = tuple(dict.fromkeys(carriers.get(ref, ())))
        return Signal(ref, ied, basic.name, words.get(ref, ""), settable, _choices(basic), streams)

    signals = {ref: signal(ref, a.ied, a.type, not a.driver) for ref, a in bare.attributes.items()}
    for ied in system.spec.ieds:
        for device in ied.ldevices:
            for path in (MOD, BEH):
                ref = f"{device.ld_name or ied.name + device.inst}/LLN0.{path}"
                signals.setdefault(ref, signal(ref, ied.name, MODE, path == MOD))
    return Station(
        name=system.name,
        ieds=tuple(system.ieds),
        simulated=tuple(ied for ied in system.ieds if ied in local),
        streams={
            name: Stream(name, stream.ied, tuple(takers[name]), stream.refs)
            for name, stream in system.streams.items()
        },
        signals=signals,
    )


def _choices(basic: BasicType) -> tuple[str, ...]:
    match basic:
        case BooleanType():
            return ("false", "true")
        case EnumType():
            return tuple(name for _, name in basic.literals)
        case CodedType():
            return tuple(map(str, basic.names))
    return ()

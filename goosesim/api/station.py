"""What a run is made of, for a program that shows it."""

from collections import defaultdict
from typing import NamedTuple

from goose.basic_types import BasicType, BooleanType, CodedType, EnumType
from goosesim.model.descriptions import signal_descriptions
from goosesim.model.model import System, expectation_refs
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
    description: str
    ieds: tuple[str, ...]
    simulated: tuple[str, ...]  # those that are not expected on a wire
    streams: dict[str, Stream]
    signals: dict[str, Signal]  # with each logical device's Mod and Beh, declared or not
    charted: tuple[str, ...]  # what `report.signals` chooses, or else what the expectations read
    duration_ns: int | None  # None if the file gives none


def describe(system: System, local: set[str]) -> Station:
    bare = system.unguarded or system
    words = _descriptions(bare)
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
    judged = (ref for expectation in system.expectations for ref in expectation_refs(expectation))
    return Station(
        name=system.name,
        description=system.spec.description,
        ieds=tuple(system.ieds),
        simulated=tuple(ied for ied in system.ieds if ied in local),
        streams={
            name: Stream(name, stream.ied, tuple(takers[name]), stream.refs)
            for name, stream in system.streams.items()
        },
        signals=signals,
        charted=system.report_signals or tuple(dict.fromkeys(judged)),
        duration_ns=system.spec.duration if "duration" in system.spec.model_fields_set else None,
    )


def _descriptions(system: System) -> dict[str, str]:
    """What the files say of each signal, and what a machine says of its port."""
    words = signal_descriptions(system)
    for node in system.nodes:
        outputs, inputs = node.machine.output_ports(), node.machine.input_ports()
        ports = {attribute.ref: outputs.get(name) for name, attribute in node.outputs.items()}
        ports |= {f"{node.ref}.{name}": port for name, port in inputs.items() if port.settable}
        for ref, port in ports.items():
            if port and port.doc:
                words[ref] = f"{words[ref]}: {port.doc}" if ref in words else port.doc
    return words


def _choices(basic: BasicType) -> tuple[str, ...]:
    match basic:
        case BooleanType():
            return ("false", "true")
        case EnumType():
            return tuple(name for _, name in basic.literals)
        case CodedType():
            return tuple(map(str, basic.names))
    return ()

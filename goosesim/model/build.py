"""From a document to a wired system."""

import fnmatch
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from goose.client import ClientSettings
from goosesim.errors import InputError
from goosesim.findings import Finding
from goosesim.format.keys.spec import ScenarioSpec
from goosesim.format.yaml_tree.tree import Map
from goosesim.format.yaml_tree.validation import validate
from goosesim.model.catalogue import Catalogue
from goosesim.model.implied import provide_for_expectations, provide_for_wiring
from goosesim.model.loops import refuse_instant_rings
from goosesim.model.memory import pairs_with_faults
from goosesim.model.model import Action, Ied, System
from goosesim.model.modes import BEH, MOD
from goosesim.model.network import check_network
from goosesim.model.node_conditions import read_by_conditions
from goosesim.model.nodes import Nodes
from goosesim.model.streams import add_streams
from goosesim.model.subscriptions import Subscriptions
from goosesim.model.timeline_and_expect import build_action, build_expectations
from goosesim.model.wiring_state import PLANT, Device, Draft


def build_system(
    document: Map,
    catalogue: Catalogue,
    findings: Sequence[Finding] = (),
    faults: list[tuple[str, InputError]] | None = None,
    sending: bool = True,
) -> System:
    """Raises InputError at the first thing that cannot be wired.

    Given `faults`, it puts faulty blocks and subscriptions there. Such a system cannot be run.
    Unless it is for `sending`, its largest frames need not fit Ethernet.
    """
    draft = Draft(document, faults=faults)
    draft.memory.add_document(document)
    spec = validate(ScenarioSpec, document)
    if not spec.ieds and not spec.plant:
        raise draft.error(("ieds",), "the scenario has no `ieds`, so there is nothing to simulate")
    ieds, devices = _devices(draft, spec)

    nodes = Nodes(draft, catalogue)
    for index, node in enumerate(spec.plant):
        nodes.declare(node, PLANT, None, ("plant", index))
    for device in devices:
        for index, node in enumerate(device.spec.nodes):
            nodes.declare(node, device.name, device.ied.name, (*device.path, "nodes", index))
    homes = {name: f"{name}LD0" for name in ieds} | {d.ied.name: d.name for d in devices[::-1]}
    subscriptions = Subscriptions(draft, devices, homes)
    _reserve_lgos(draft, devices, homes, subscriptions)
    provide_for_wiring(draft, devices)
    nodes.infer_types()

    add_streams(draft, devices, spec.faults, sending)
    for index, ied in enumerate(spec.ieds):
        for position, stream in enumerate(ied.subscribes):
            if stream in draft.streams:
                subscriptions.add(ied.name, stream)
            else:
                path = "ieds", index, "subscribes", position
                unknown = draft.unknown(path, "stream", stream, draft.streams)
                draft.fault("dangling_subscription", unknown)
    wired = nodes.connect(subscriptions)
    subscriptions.refuse_unused()
    provide_for_expectations(draft, spec)

    system = System(
        name=spec.name or Path(document.place.file).stem,
        spec=spec,
        document=document,
        ieds=ieds,
        attributes=draft.attributes,
        nodes=wired,
        streams=draft.streams,
        subscriptions=subscriptions.all(),
        timeline=tuple(_timeline(draft, spec, ieds)),
        expectations=build_expectations(draft, spec, subscriptions.all()),
        report_signals=_report_signals(draft, spec),
        findings=tuple(findings),
    )
    pairs = pairs_with_faults(spec.faults, system.subscriptions, len(system.streams))
    draft.count("pairs of a fault and a stream that it acts on", pairs)
    draft.count("pairs of a stream and a switch", len(system.streams) * len(spec.network.switches))
    check_network(draft, system)
    _check_verify(draft, system)
    refuse_instant_rings(system)
    if spec.verify.stand_ins and not faults:
        from goosesim.model.stand_ins import build_stand_ins

        system = replace(system, stand_ins=build_stand_ins(draft, system, catalogue))
    if not _may_need_guards(system, devices):
        return system
    from goosesim.model.guarding import with_guards

    return with_guards(system)


def _may_need_guards(system: System, devices: list[Device]) -> bool:
    """A quick look, which spares most scenarios the import."""
    specs = (*system.spec.plant, *(node for device in devices for node in device.spec.nodes))
    endings = (MOD, BEH, ".q") if system.nodes else (MOD, BEH)
    return any(s.quality for s in specs) or any(ref.endswith(endings) for ref in system.attributes)


def _timeline(draft: Draft, spec: ScenarioSpec, ieds: dict[str, Ied]) -> Iterator[Action]:
    for index, entry in enumerate(spec.timeline):
        if entry.is_table:
            from goosesim.model.csv_timeline import build_rows

            yield from build_rows(draft, entry, ("timeline", index))
        else:
            yield build_action(draft, entry, ieds, ("timeline", index))


def _devices(draft: Draft, spec: ScenarioSpec) -> tuple[dict[str, Ied], list[Device]]:
    ieds: dict[str, Ied] = {}
    devices: dict[str, Device] = {}
    for index, ied in enumerate(spec.ieds):
        draft.require_new(("ieds", index, "name"), "IED", ied.name, ieds)
        settings = ClientSettings(ied.grace, ied.accept_restart, frozenset(ied.ignore_mismatch))
        ieds[ied.name] = Ied(
            ied.name, settings, ied.simulation_mode, ied.input_delay, ied.output_delay
        )
        for position, device in enumerate(ied.ldevices):
            path = ("ieds", index, "ldevices", position)
            name = device.ld_name or ied.name + device.inst
            draft.require_new(path, "logical device", name, devices)
            devices[name] = Device(name, ied, device, path)
            draft.ied_of[name] = ied.name
    return ieds, list(devices.values())


def _reserve_lgos(
    draft: Draft, devices: list[Device], homes: dict[str, str], subscriptions: Subscriptions
) -> None:
    """Data sets and nodes may read LGOS nodes, which exist only once those are resolved."""
    ied_of = {home: ied for ied, home in homes.items()}
    for device in devices:
        spec = device.spec
        refs = [member for dataset in spec.datasets for member in dataset.members]
        refs += [ref for node in spec.nodes for ref in node.inputs.values()]
        refs += [ref for node in spec.nodes for ref in read_by_conditions(draft, node)]
        for ref in refs:
            if "LGOS" in ref and (named := re.match(r"(?:(.*)/)?LGOS([1-9][0-9]{0,3})\b", ref)):
                home = named[1] or device.name
                while home in ied_of and f"{home}/LGOS{named[2]}" not in draft.by_node:
                    subscriptions.reserve(ied_of[home], device.path)


def _report_signals(draft: Draft, spec: ScenarioSpec) -> tuple[str, ...]:
    refs: dict[str, None] = {}
    for index, pattern in enumerate(spec.report.signals):
        found = fnmatch.filter(draft.attributes, pattern) if "*" in pattern else []
        refs |= dict.fromkeys(found or [draft.attribute(("report", "signals", index), pattern).ref])
    return tuple(refs)


def _check_verify(draft: Draft, system: System) -> None:
    for index, ied in enumerate(system.spec.verify.unconstrained):
        if ied not in system.ieds:
            raise draft.unknown(("verify", "unconstrained", index), "IED", ied, system.ieds)
    for index, entry in enumerate(system.spec.verify.may_fail):
        path = ("verify", "may_fail", index)
        if entry.stream is not None:
            draft.stream((*path, "stream"), entry.stream)
        takers = [s.ied for s in system.subscriptions if entry.stream in (None, s.stream)]
        if entry.ied is not None and entry.ied not in takers:
            raise draft.unknown((*path, "ied"), "subscriber", entry.ied, takers)

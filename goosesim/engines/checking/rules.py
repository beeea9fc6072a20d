"""The rules. Each looks at the wired system, so it serves SCL and YAML alike."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator

from goose.control_block import ControlBlock
from goose.frame import format_mac
from goosesim.findings import Finding, Severity
from goosesim.format.yaml_tree.tree import locate
from goosesim.model.companions import companion
from goosesim.model.declared_settings import controls_of
from goosesim.model.marking import Marking
from goosesim.model.model import Stream, System
from goosesim.model.run_end import after_the_end

_USUAL_MACS = range(0x010CCD010000, 0x010CCD010200)
_USUAL_APPIDS = (range(0x4000), range(0x8000, 0xC000))
_MOST_NAMES = 4


def lint(system: System) -> list[Finding]:
    """The findings from loading it, and then those of the rules."""
    rules = (_shared, _each_stream, _unaddressed, _takers, _unused_datasets, _unused_vlans)
    found = (finding for rule in (*rules, _unheeded_modes) for finding in rule(system))
    return [*system.findings, *found, *after_the_end(system, system.spec.duration)]


def _shared(system: System) -> Iterator[Finding]:
    labels: dict[str, Callable[[ControlBlock], str]] = {
        "duplicate_appid": lambda block: f"APPID {block.appid:04X}",
        "duplicate_mac": lambda block: f"the MAC address {format_mac(block.destination)}",
        "duplicate_goid": lambda block: f"goID {block.go_id!r}",
    }
    for kind, label in labels.items():
        sharers: dict[str, list[Stream]] = defaultdict(list)
        for stream in system.streams.values():
            sharers[label(stream.block)].append(stream)
        for shared, streams in sharers.items():
            if len(streams) > 1:
                names = ", ".join(stream.block.gocb_ref for stream in streams[:_MOST_NAMES])
                rest = f" and {len(streams) - _MOST_NAMES} more" * (len(streams) > _MOST_NAMES)
                message = f"{len(streams)} streams share {shared}: {names}{rest}"
                yield Finding(Severity.WARNING, kind, message, streams[1].place)


def _unheeded_modes(system: System) -> Iterator[Finding]:
    bare = system.unguarded or system
    marking = Marking(bare)
    for node in bare.nodes:
        for connection in node.inputs:
            source, stream = connection.source, connection.stream
            if (
                source
                and stream
                and marking.is_marked(source)
                and not source.endswith((".q", ".t"))
            ):
                quality = companion(bare.attributes, source, "q")
                if quality is None or quality.ref not in bare.streams[stream].refs:
                    message = f"{node.ref} takes {source} even from a node in test or off"
                    advice = f"{stream} carries no `q` for it"
                    yield Finding(
                        Severity.WARNING, "no_quality", f"{message}: {advice}", node.place
                    )


def _each_stream(system: System) -> Iterator[Finding]:
    for name, stream in system.streams.items():
        for kind, words in _oddities(stream.block):
            yield Finding(Severity.WARNING, kind, f"{name} {words}", stream.place)


def _oddities(block: ControlBlock) -> Iterator[tuple[str, str]]:
    mac = format_mac(block.destination)
    if not block.destination[0] & 1:
        yield "unusual_mac", f"goes to {mac}, which is not a multicast address"
    elif int.from_bytes(block.destination) not in _USUAL_MACS:
        yield "unusual_mac", f"goes to {mac}, outside 01-0C-CD-01-00-00 to 01-0C-CD-01-01-FF"
    if not any(block.appid in usual for usual in _USUAL_APPIDS):
        yield "unusual_appid", f"has APPID {block.appid:04X}, outside 0000-3FFF and 8000-BFFF"
    if block.vlan == 0xFFF:
        yield "reserved_vlan", "is on VLAN 4095, which switches do not forward"
    if block.conf_rev == 0:
        yield "conf_rev_zero", "has confRev 0, which stands for a block that is not configured"
    if not block.dataset.members:
        yield "empty_dataset", "has no members"
    for ref, count in Counter(member.ref for member in block.dataset.members).items():
        if count > 1:
            yield "repeated_member", f"has the member {ref} {count} times"
    if block.curve.tal_factor < 1:
        yield "short_time_to_live", "has a tal_factor under 1, so it is lost between its frames"


def _unaddressed(system: System) -> Iterator[Finding]:
    """A scenario may leave addresses out. An SCL file should not, and has been told so."""
    controls, kinds = controls_of(system), ("no_address", "bad_address")
    told = {f.message.partition(": ")[0] for f in system.findings if f.kind in kinds}
    for name, stream in system.streams.items():
        control, block = controls[name], stream.block
        assigned = [f"APPID {block.appid:04X}"] * (control.appid is None)
        assigned += [f"MAC address {format_mac(block.destination)}"] * (control.mac is None)
        if assigned and name not in told:
            message = f"{name} is assigned {' and '.join(assigned)}"
            yield Finding(Severity.INFO, "no_address", message, stream.place)


def _takers(system: System) -> Iterator[Finding]:
    enabled_later = {action.target for action in system.timeline if action.kind == "enable"}
    for subscription in system.subscriptions:
        name, ied = subscription.stream, system.ieds[subscription.ied]
        stream, cause = system.streams[name], ""
        if not stream.enabled and name not in enabled_later:
            cause = "it is never enabled"
        elif stream.block.nds_com:
            cause = "its frames carry ndsCom"
        elif stream.block.simulation and not ied.simulation_mode:
            cause = "its frames are simulated, and the IED is not in simulation mode"
        if cause:
            message = f"{ied.name} takes {name}, but will never get a value: {cause}"
            yield Finding(Severity.WARNING, "silent_subscription", message, stream.place)
    taken = {subscription.stream for subscription in system.subscriptions}
    # The file of a single device cannot say who listens to it, even if it names its neighbours.
    described = sum(bool(ied.ldevices or ied.subscribes) for ied in system.spec.ieds)
    severity = Severity.WARNING if described > 1 else Severity.INFO
    for name, stream in system.streams.items():
        if name not in taken:
            yield Finding(severity, "no_subscriber", f"No IED takes {name}", stream.place)


def _unused_datasets(system: System) -> Iterator[Finding]:
    for i, ied in enumerate(system.spec.ieds):
        for d, device in enumerate(ied.ldevices):
            published = {control.dataset for control in device.gse_controls}
            for index, dataset in enumerate(device.datasets):
                if dataset.name not in published:
                    place = locate(system.document, ("ieds", i, "ldevices", d, "datasets", index))
                    message = f"No block of {ied.name} publishes the data set {dataset.name}"
                    yield Finding(Severity.INFO, "unused_dataset", message, place)


def _unused_vlans(system: System) -> Iterator[Finding]:
    used = {stream.block.vlan or 0 for stream in system.streams.values()}
    for index, vlan in enumerate(system.spec.network.vlans):
        if vlan.id not in used:
            place = locate(system.document, ("network", "vlans", index))
            message = f"No stream is on VLAN {vlan.id}, so its delay has no effect"
            yield Finding(Severity.WARNING, "unused_vlan", message, place)

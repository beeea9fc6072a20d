"""Checks the `network` and `faults` keys against the system that they name."""

from goosesim.format.keys.faults import (
    ConfRevSpec,
    LinkDownSpec,
    PublisherFaultSpec,
    ReceiverFaultSpec,
    SecondPublisherSpec,
)
from goosesim.format.yaml_tree.tree import Path
from goosesim.model.model import System
from goosesim.model.topology import check_topology, links_of
from goosesim.model.wiring_state import Draft

_ONE_LAN = "there is only one LAN: `lan` needs `prp: true`"


def check_network(draft: Draft, system: System) -> None:
    network = system.spec.network
    seen: list[str] = []
    for index, vlan in enumerate(network.vlans):
        draft.require_new(("network", "vlans", index), "VLAN", str(vlan.id), seen)
        seen.append(str(vlan.id))
    _check_lans(draft, system)
    _check_traffic(draft, system)
    check_topology(draft, system)
    check_faults(draft, system)


def check_faults(draft: Draft, system: System) -> None:
    network = system.spec.network
    for index, fault in enumerate(system.spec.faults):
        path = ("faults", index)
        if isinstance(fault, ReceiverFaultSpec) and fault.lan and not network.prp:
            raise draft.error((*path, "lan"), _ONE_LAN)
        if fault.ied is not None:
            _require_ied(draft, system, (*path, "ied"), fault.ied)
        if isinstance(fault, PublisherFaultSpec):
            _check_publisher_fault(draft, system, fault, path)
        elif fault.stream is not None:
            known = [*system.streams, *(traffic.name for traffic in network.traffic)]
            if fault.stream not in known:
                raise draft.unknown((*path, "stream"), "stream", fault.stream, known)
        if isinstance(fault, LinkDownSpec):
            _check_link_down(draft, system, fault, path)


def _require_ied(draft: Draft, system: System, path: Path, name: str) -> None:
    if name not in system.ieds:
        raise draft.unknown(path, "IED", name, system.ieds)


def _check_lans(draft: Draft, system: System) -> None:
    network = system.spec.network
    for key in ("prp", "links", "rate"):
        if key in network.model_fields_set and getattr(network, key) and network.is_plain_bus:
            raise draft.error(("network", key), f"`{key}` needs `switches`, and there are none")
    named: list[Path] = [
        ("network", key, index)
        for key in ("switches", "links", "background")
        for index, part in enumerate(getattr(network, key))
        if part.lan
    ]
    if named and not network.prp:
        raise draft.error((*named[0], "lan"), _ONE_LAN)


def _check_traffic(draft: Draft, system: System) -> None:
    names = set(system.streams)
    for key in ("sampled_values", "background"):
        for index, traffic in enumerate(getattr(system.spec.network, key)):
            path = ("network", key, index)
            draft.require_new((*path, "name"), "stream", traffic.name, names)
            names.add(traffic.name)
            _require_ied(draft, system, (*path, "ied"), traffic.ied)
            for position, receiver in enumerate(traffic.to or ()):
                _require_ied(draft, system, (*path, "to", position), receiver)
                if receiver == traffic.ied:
                    raise draft.error((*path, "to"), f"{receiver} cannot send to itself")


def _check_publisher_fault(
    draft: Draft, system: System, fault: PublisherFaultSpec, path: Path
) -> None:
    if fault.stream is not None:
        draft.stream((*path, "stream"), fault.stream)
    streams = [s for name, s in system.streams.items() if fault.covers(s.ied, name)]
    if fault.ied is not None and not streams:
        what = f"does not publish {fault.stream}" if fault.stream else "publishes nothing"
        raise draft.error(
            (*path, "ied"), f"{fault.ied} {what}: in a publisher's fault, `ied` is the publisher"
        )
    for stream in streams:
        block = stream.block
        if isinstance(fault, ConfRevSpec) and fault.conf_rev == block.conf_rev:
            cause = f"{block.conf_rev} is the right confRev of {block.gocb_ref}: give another"
            raise draft.error((*path, "conf_rev"), cause)
        if isinstance(fault, SecondPublisherSpec):
            for ref, value in fault.set.items():
                if ref not in stream.refs:
                    raise draft.unknown((*path, "set", ref), "member", ref, stream.refs)
                draft.coerce((*path, "set", ref), ref, system.attributes[ref].type, value)


def _check_link_down(draft: Draft, system: System, fault: LinkDownSpec, path: Path) -> None:
    network = system.spec.network
    if fault.link is None and fault.switch is None:
        return
    if network.is_plain_bus:
        raise draft.error(path, "the bus has no links or switches to name: cut an `ied`'s link")
    lans = [lan for lan in network.lans if fault.lan in (None, lan)]
    links = [link.between for lan in lans for _, link in links_of(network, lan)]
    if fault.link and fault.link not in links and fault.link[::-1] not in links:
        known = [f"[{near}, {far}]" for near, far in links]
        raise draft.unknown((*path, "link"), "link", f"[{', '.join(fault.link)}]", known)
    switches = [s.name for s in network.switches if s.lan is None or s.lan in lans]
    if fault.switch is not None and fault.switch not in switches:
        raise draft.unknown((*path, "switch"), "switch", fault.switch, switches)

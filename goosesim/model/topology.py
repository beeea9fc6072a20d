"""The switches and links of each LAN, which must make trees that join every subscriber."""

from goosesim.format.keys.network import MAX_SWITCHES, LinkSpec, NetworkSpec
from goosesim.format.yaml_tree.tree import Path
from goosesim.model.model import System
from goosesim.model.wiring_state import Draft

_Neighbours = dict[str, list[str]]


def links_of(network: NetworkSpec, lan: str | None) -> list[tuple[Path, LinkSpec]]:
    """A LAN's links, with those that switches' `ieds` imply, and where each is written."""
    switches = {switch.name for switch in network.switches if switch.lan in (None, lan)}
    absent = {switch.name for switch in network.switches} - switches
    listed: list[tuple[Path, LinkSpec]] = [
        (("network", "links", index), link)
        for index, link in enumerate(network.links)
        if link.lan == lan or (link.lan is None and absent.isdisjoint(link.between))
    ]
    described = {frozenset(link.between) for _, link in listed}
    implied: list[tuple[Path, LinkSpec]] = [
        (("network", "switches", index, "ieds", position), _plain_link(ied, switch.name))
        for index, switch in enumerate(network.switches)
        for position, ied in enumerate(switch.ieds)
        if switch.lan in (None, lan) and frozenset((ied, switch.name)) not in described
    ]
    return implied + listed


def _plain_link(ied: str, switch: str) -> LinkSpec:
    return LinkSpec.model_validate({"between": (ied, switch)})


def check_topology(draft: Draft, system: System) -> None:
    network = system.spec.network
    if network.is_plain_bus:
        return
    _check_names(draft, system)
    islands = {lan: _islands(_join(draft, system, lan)) for lan in network.lans}
    for ied in system.ieds:
        if not any(ied in island for island in islands.values()):
            cause = f"{ied} is plugged into no switch: add it to the `ieds` of one"
            raise draft.error(("network", "switches"), cause)
    routes = [(system.streams[s.stream].ied, s.ied, s.stream) for s in system.subscriptions]
    routes += [(t.ied, receiver, t.name) for t in network.traffic for receiver in t.to or ()]
    for sender, receiver, stream in routes:
        if not any(sender in i and i[sender] == i.get(receiver) for i in islands.values()):
            cause = f"no links lead from {sender} to {receiver}, which takes {stream}"
            raise draft.error(("network", "links" if network.links else "switches"), cause)
    for index, traffic in enumerate(network.background):
        if traffic.lan and traffic.ied not in islands[traffic.lan]:
            cause = f"{traffic.ied} is not on LAN {traffic.lan}"
            raise draft.error(("network", "background", index, "lan"), cause)


def _check_names(draft: Draft, system: System) -> None:
    network = system.spec.network
    if len(network.switches) > MAX_SWITCHES:
        raise draft.error(("network", "switches"), f"the limit is {MAX_SWITCHES} switches")
    names = set(system.ieds)
    for index, switch in enumerate(network.switches):
        path = ("network", "switches", index)
        draft.require_new((*path, "name"), "switch or IED", switch.name, names)
        names.add(switch.name)
        for position, ied in enumerate(switch.ieds):
            if ied not in system.ieds:
                raise draft.unknown((*path, "ieds", position), "IED", ied, system.ieds)
    homes = {switch.name: switch.lan for switch in network.switches if switch.lan}
    for index, link in enumerate(network.links):
        at = ("network", "links", index, "between")
        for end in link.between:
            if end not in names:
                raise draft.unknown(at, "switch or IED", end, sorted(names))
        if all(end in system.ieds for end in link.between):
            raise draft.error(at, "a link needs a switch at one end, at least")
        if len({link.lan, *map(homes.get, link.between)} - {None}) > 1:
            raise draft.error(at, "this link would join LAN A to LAN B, which PRP keeps apart")


def _join(draft: Draft, system: System, lan: str | None) -> _Neighbours:
    neighbours: _Neighbours = {}
    for path, link in links_of(system.spec.network, lan):
        near, far = link.between
        for ied, switch in ((near, far), (far, near)):
            if ied in system.ieds and ied in neighbours:
                cause = f"{ied} has one port, but links to {neighbours[ied][0]} and to {switch}"
                raise draft.error(path, f"{cause}. For two LANs, use `prp: true`")
        joins_switches = near not in system.ieds and far not in system.ieds
        if joins_switches and (way := _ways(neighbours, near).get(far)):
            loop = " - ".join((*way, near))
            raise draft.error(
                path, f"the links make a loop, {loop}. There is no spanning tree: take one out"
            )
        neighbours.setdefault(near, []).append(far)
        neighbours.setdefault(far, []).append(near)
    return neighbours


def _ways(neighbours: _Neighbours, start: str) -> dict[str, tuple[str, ...]]:
    """The way from `start` to everything that it reaches."""
    ways: dict[str, tuple[str, ...]] = {start: (start,)}
    reached = [start]
    for near in reached:
        for far in neighbours.get(near, ()):
            if far not in ways:
                ways[far] = (*ways[near], far)
                reached.append(far)
    return ways


def _islands(neighbours: _Neighbours) -> dict[str, str]:
    """For each IED and switch, a name that it shares with all that it reaches."""
    islands: dict[str, str] = {}
    for name in neighbours:
        if name not in islands:
            islands |= dict.fromkeys(_ways(neighbours, name), name)
    return islands

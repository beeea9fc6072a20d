"""Checks the `network` and `faults` keys against the system that they name."""

from goosesim.system.draft import Draft
from goosesim.system.model import System


def check_network(draft: Draft, system: System) -> None:
    seen: list[str] = []
    for index, vlan in enumerate(system.spec.network.vlans):
        draft.require_new(("network", "vlans", index), "VLAN", str(vlan.id), seen)
        seen.append(str(vlan.id))
    for index, fault in enumerate(system.spec.faults):
        if fault.stream is not None:
            draft.stream(("faults", index, "stream"), fault.stream)
        if fault.ied is not None and fault.ied not in system.ieds:
            raise draft.unknown(("faults", index, "ied"), "IED", fault.ied, system.ieds)

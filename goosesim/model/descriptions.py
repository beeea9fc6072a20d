"""What the files say, for people, of each signal."""

from goosesim.model.attributes import parents
from goosesim.model.model import System
from goosesim.model.wiring_state import PLANT


def signal_descriptions(system: System) -> dict[str, str]:
    """By reference, for the attributes that have any words.

    Those of a data object and of its parts are joined. With none, the node's stand for them.
    """
    owners = [(PLANT, system.spec.plant)]
    for ied in system.spec.ieds:
        owners += ((d.ld_name or ied.name + d.inst, d.nodes) for d in ied.ldevices)
    nodes = {f"{owner}/{node.name}": node for owner, listed in owners for node in listed}
    found = {}
    for ref in system.attributes:
        name = ref.partition(".")[0]
        if (node := nodes.get(name)) and (node.descriptions or node.description):
            paths = (part[len(name) + 1 :] for part in (*parents(ref, name), ref))
            parts = dict.fromkeys(filter(None, map(node.descriptions.get, paths)))
            if words := ": ".join(parts) or node.description:
                found[ref] = words
    return found

"""Slices of a system with stand-ins, where a count of nodes says little about their cost."""

from collections.abc import Iterator

from goosesim.engines.verification.goals import Goal
from goosesim.engines.verification.slices import Slices
from goosesim.engines.verification.stand_ins.watching import Watcher
from goosesim.model.model import Node, System


class JointSlices(Slices):
    """Those that differ only in monitors and in nodes with no state are searched as one."""

    def groups(self) -> Iterator[tuple[System, list[Goal]]]:
        joint: dict[frozenset[Node], list[Goal]] = {}
        for part, goals in super().groups():
            joint.setdefault(frozenset(filter(_has_states, part.nodes)), []).extend(goals)
        for goals in joint.values():
            yield self._cone(goals).part_of(self._system), goals


def _has_states(node: Node) -> bool:
    machine = node.machine
    is_stateless = machine.initial() is None and not machine.environment
    return not is_stateless and not isinstance(machine, Watcher)

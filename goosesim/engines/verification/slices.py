"""Slicing: a goal is sought among the machines that can influence it, and among no others."""

from collections.abc import Iterable, Iterator, Sequence

from goosesim.engines.verification.goals import Goal, waiting_nodes
from goosesim.engines.verification.influence import Cone, Influence
from goosesim.engines.verification.refusals import require_explorable
from goosesim.engines.verification.surroundings import is_users
from goosesim.errors import InputError
from goosesim.model.guarded import Marker
from goosesim.model.model import Node, System

_NEARLY_THE_SAME = 1.15


class Slices:
    """Unless it `is_on`, there is one slice, which is the whole system."""

    def __init__(self, system: System, goals: Sequence[Goal], is_on: bool = True) -> None:
        self._system, self._influence = system, Influence(system)
        whole = Cone(nodes=set(system.nodes))
        # An expectation's premise is sought together with its violation.
        by_name: dict[str, list[Goal]] = {}
        for goal in goals:
            by_name.setdefault(goal.name, []).append(goal)
        self._groups: dict[frozenset[Node], list[Goal]] = {}
        for together in by_name.values():
            cone = self._cone(together) if is_on else whole
            self._groups.setdefault(frozenset(cone.nodes), []).extend(together)
        self._groups = _merged(self._groups)
        is_sliced = is_on and system.expectations
        self._needed = Cone(nodes=set().union(*self._groups)) if is_sliced else whole

    def needed(self) -> System:
        """The part that must be fit to explore."""
        return self._needed.part_of(self._system)

    def left_out(self) -> list[Node]:
        machines = (node for node in self._system.nodes if not isinstance(node.machine, Marker))
        return [node for node in machines if node not in self._needed.nodes]

    def groups(self) -> Iterator[tuple[System, list[Goal]]]:
        """The smallest first, so that a limit leaves as little undecided as may be."""
        for nodes in sorted(self._groups, key=len):
            yield Cone(nodes=set(nodes)).part_of(self._system), self._groups[nodes]

    def wider(self, part: System, goals: Sequence[Goal]) -> list[System]:
        """Larger parts, in which a path has a better chance to be a run of the whole."""
        wider = self._cone(goals, with_frames=True).part_of(self._system)
        if any(goal.is_deadlock for goal in goals):
            wider = self._system
        return [wider] if len(wider.nodes) > len(part.nodes) and _is_explorable(wider) else []

    def users_machines_left(self) -> System | None:
        """The part that drives those of the user's machines that no goal depends on."""
        nodes = [
            node
            for node in self.left_out()
            if is_users(node.machine)
            and _is_explorable(self._influence.cone((), [node]).part_of(self._system))
        ]
        return self._influence.cone((), nodes).part_of(self._system) if nodes else None

    def _cone(self, goals: Iterable[Goal], with_frames: bool = False) -> Cone:
        refs: list[str] = []
        nodes: list[Node] = []
        for goal in goals:
            refs += goal.refs
            # A deadlock of the whole is a deadlock of any part that has the waiting machines.
            nodes += waiting_nodes(self._system) if goal.is_deadlock else []
        return self._influence.cone(refs, nodes, with_frames=with_frames)


def _merged(groups: dict[frozenset[Node], list[Goal]]) -> dict[frozenset[Node], list[Goal]]:
    """Slices that are nearly the same cost less together than apart."""
    merged: list[tuple[int, set[Node], list[Goal]]] = []  # with the size of the smallest in each
    for nodes in sorted(groups, key=len):
        for smallest, union, goals in merged:
            if len(union | nodes) <= smallest * _NEARLY_THE_SAME:
                union |= nodes
                goals += groups[nodes]
                break
        else:
            merged.append((len(nodes), set(nodes), list(groups[nodes])))
    together: dict[frozenset[Node], list[Goal]] = {}
    for _, union, goals in merged:
        together.setdefault(frozenset(union), []).extend(goals)
    return together


def _is_explorable(part: System) -> bool:
    try:
        require_explorable(part)
    except InputError:
        return False
    return True

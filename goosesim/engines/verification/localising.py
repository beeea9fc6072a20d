"""Localising: distant IEDs may do anything, and one is brought back only when a path blames it.

What cannot happen then cannot happen with the real IEDs. What can is believed only if it replays.
"""

from collections.abc import Iterable
from dataclasses import replace
from itertools import product
from math import prod
from typing import Any

from goosesim.engines.verification.explorer import Edge
from goosesim.engines.verification.findings import Findings, Tick
from goosesim.engines.verification.goals import Goal
from goosesim.engines.verification.influence import Influence
from goosesim.engines.verification.islands import owner, partition
from goosesim.engines.verification.unconstrained import can_be_free
from goosesim.format.conditions.terms import Apply, Condition, Term
from goosesim.model.model import System

_STATES_WHILE_ASLEEP = 2_000
_MOST_CASES = 64


class Localiser:
    """It remembers, for each goal, the islands that it has been found to rest on."""

    def __init__(self, found: Findings, part: System, failures: int) -> None:
        self._found, self._part, self._failures = found, part, failures
        self._influence = Influence(part)
        self._island_of = {name: group for group in partition(part) for name in group}
        self._cases: dict[Goal, list[Goal]] = {}
        self._kept: dict[Goal, set[str]] = {}
        self._given_up: set[Goal] = set()

    def settle(self, goal: Goal, tick: Tick) -> None:
        """Decides the goal, unless it needs every IED, or `tick` ends the attempt."""
        if goal not in self._cases:
            self._cases[goal] = _cases(goal)
        cases = self._cases[goal]
        if goal.refs and all(self._rule_out(case, goal, tick) for case in cases):
            self._found.out_of_reach.add(goal)
            if goal in self._found.worst_responses:
                self._found.loose_bounds.add(goal)

    def _rule_out(self, case: Goal, goal: Goal, tick: Tick) -> bool:
        found = self._found
        if case not in self._kept:
            self._kept[case] = self._with_islands(owner(self._part, ref) for ref in case.refs)
        while case not in self._given_up and found.undecided([case]) and found.undecided([goal]):
            near, free = self._near(case)
            if not free and len(near.nodes) == len(self._part.nodes):
                break
            how: dict[str, Any] = {"failures": self._failures, "unconstrained": free}
            explorer = found.explorer(near, [case], tick, **how)
            edge = next(explorer.over_approximate(), None)
            if edge is None:
                found.rule_out(explorer, case)
            else:
                self._seek_while_others_sleep(goal, self._kept[case])
            if edge is None or not free:
                self._given_up.add(case)
            else:
                self._kept[case] |= self._with_islands([self._blamed(explorer.path_to(edge), free)])
        return case in found.out_of_reach

    def _near(self, goal: Goal) -> tuple[System, list[str]]:
        """The machines that the goal depends on, short of the IEDs that are free; and those."""
        kept, system = self._kept[goal], self._part
        while True:
            far = set(system.ieds) - kept
            cone = self._influence.cone(goal.refs, cut=far)
            near = cone.part_of(system)
            heard = {system.streams[c.stream].ied for n in near.nodes for c in n.inputs if c.stream}
            # Only a real stream can drive an LGOS node.
            needed = {system.streams[stream].ied for _, stream in cone.subscriptions} & far
            needed |= {ied for ied in heard & far if not can_be_free(near, ied)}
            if not needed:
                return near, sorted(heard & far)
            kept |= self._with_islands(needed)

    def _seek_while_others_sleep(self, goal: Goal, kept: set[str]) -> None:
        """With the real IEDs, of which the distant ones get nothing from the outside world."""
        found = self._found
        asleep = [
            node.ref
            for node in self._part.nodes
            if node.machine.environment and (node.ied or node.ref) not in kept
        ]
        if asleep:
            tick = found.budget.allowance(_STATES_WHILE_ASLEEP)
            with found.budget.if_affordable():
                found.seek(found.explorer(self._part, [goal], tick, asleep=asleep), decisive=False)

    def _blamed(self, path: list[Edge], free: list[str]) -> str:
        """The free IED whose values the path used last."""
        streams = [s for edge in path for effect in edge.effects for s in effect.outcome.consulted]
        return self._part.streams[streams[-1]].ied if streams else free[0]

    def _with_islands(self, owners: Iterable[str]) -> set[str]:
        return {name for one in owners for name in self._island_of[one]}


def _cases(goal: Goal) -> list[Goal]:
    """Goals of which one is met whenever this is. Each reads less, so it needs fewer IEDs."""
    terms = _alternatives(goal.condition.term, True) if goal.condition else []
    conditions = [Condition(goal.name, term) for term in terms]
    if not any(len(condition.refs) < len(goal.refs) for condition in conditions):
        return [goal]
    return [replace(goal, condition=condition) for condition in conditions]


def _alternatives(term: Term, truth: bool) -> list[Term]:
    """Terms of which one is true just when `term` has that truth."""
    match term:
        case Apply("not", (operand,)):
            return _alternatives(operand, not truth)
        case Apply("implies", (premise, conclusion)):
            return _alternatives(Apply("or", (Apply("not", (premise,)), conclusion)), truth)
        case Apply("and" | "or" as operator, operands):
            each = [_alternatives(operand, truth) for operand in operands]
            if (operator == "or") == truth:
                return [alternative for alternatives in each for alternative in alternatives]
            if prod(map(len, each)) <= _MOST_CASES:
                return [Apply("and", together) for together in product(*each)]
    return [term if truth else Apply("not", (term,))]

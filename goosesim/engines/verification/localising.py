"""Localising: distant IEDs may do anything, and one is brought back only when a path blames it.

What cannot happen then cannot happen with the real IEDs. What can is believed only if it replays.
"""

from collections import Counter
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
        self._attempts: Counter[Goal] = Counter()

    def settle(self, goals: list[Goal], states: int) -> None:
        """Decides what it can. Each goal gets so many states, and all that stay open together."""
        found, wasted = self._found, 0
        for goal in sorted(found.undecided(goals), key=self._attempts.__getitem__):
            if wasted >= states:
                return
            before = found.budget.states
            self._attempts[goal] += 1
            with found.budget.if_affordable():
                self._rule_out(goal, found.budget.allowance(states))
            with found.budget.if_affordable():
                self._seek_while_others_sleep(goal, found.budget.allowance(states))
            wasted += found.budget.states - before if found.undecided([goal]) else 0

    def _rule_out(self, goal: Goal, tick: Tick) -> None:
        if goal not in self._cases:
            self._cases[goal] = _cases(goal)
        if goal.refs and all(self._is_out_of_reach(case, tick) for case in self._cases[goal]):
            self._found.out_of_reach.add(goal)
            if goal in self._found.worst_responses:
                self._found.loose_bounds.add(goal)

    def _is_out_of_reach(self, case: Goal, tick: Tick) -> bool:
        found = self._found
        if case not in self._kept:
            self._kept[case] = self._with_islands(owner(self._part, ref) for ref in case.refs)
        while case not in self._given_up:
            near, free = self._near(case)
            if not free and len(near.nodes) == len(self._part.nodes):
                break
            how: dict[str, Any] = {"failures": self._failures, "unconstrained": free}
            explorer = found.explorer(near, [case], tick, **how)
            edge = next(explorer.over_approximate(), None)
            if edge is None:
                found.rule_out(explorer, case)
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

    def _seek_while_others_sleep(self, goal: Goal, tick: Tick) -> None:
        """With the real IEDs, of which all but a few get nothing from the outside world."""
        found, part = self._found, self._part
        near = self._with_islands(owner(part, ref) for ref in goal.refs)
        outside = [n for n in part.nodes if n.machine.environment and (n.ied or n.ref) not in near]
        for awake in (None, *outside) if len(outside) > 2 else ():
            if found.undecided([goal]):
                asleep = [node.ref for node in outside if node is not awake]
                found.seek(found.explorer(part, [goal], tick, asleep=asleep), decisive=False)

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

"""Localising: distant IEDs may do anything, and one is brought back only when a path blames it.

What cannot happen then cannot happen with the real IEDs. What can is believed only if it replays.
"""

from collections import Counter
from collections.abc import Collection, Iterable
from dataclasses import replace
from itertools import product
from math import prod
from typing import Any

from goosesim.engines.verification.channels import Shelter
from goosesim.engines.verification.events import LimitReached
from goosesim.engines.verification.explorer import Edge
from goosesim.engines.verification.findings import Findings, Tick
from goosesim.engines.verification.goals import Goal
from goosesim.engines.verification.influence import Influence
from goosesim.engines.verification.islands import TooOpen, owner, partition
from goosesim.engines.verification.sheltering import Sheltering, may_be_any
from goosesim.engines.verification.unconstrained import can_be_free
from goosesim.format.conditions.terms import Apply, Condition, Term
from goosesim.model.model import System

_MOST_CASES = 64
_EDGES_PER_STATE = 8  # an open island can have hundreds, so that few states are much work

_Try = tuple[Goal, bool]  # a case of a goal, and whether islands are sheltered from supervision


class Localiser:
    """It remembers, for each goal, the islands that it has been found to rest on."""

    def __init__(
        self, found: Findings, part: System, goals: list[Goal], failures: int, shelters: bool
    ) -> None:
        self._found, self._part, self._goals, self._failures = found, part, goals, failures
        self._influence = Influence(part)
        self._island_of = {name: group for group in partition(part) for name in group}
        read = {ref for goal in goals for ref in goal.refs}
        self._sheltering = Sheltering(part, found.losses, read, found.purity)
        self._ways = (True, False) if shelters and self._sheltering.tripping else (False,)
        self._cases = {goal: _cases(goal) for goal in goals if goal.refs}
        self._kept: dict[_Try, set[str]] = {}
        self._given_up: set[_Try] = set()
        self._attempts: Counter[Goal] = Counter()
        self._work = 0.0  # in states

    def settle(self, states: int) -> None:
        """Decides what it can. Each goal gets so many states, and all that stay open together."""
        found, wasted = self._found, 0.0
        for goal in sorted(self._goals, key=lambda goal: (self._attempts[goal], len(goal.refs))):
            if wasted >= states:
                return
            before = self._work
            self._attempts[goal] += 1
            for attempt in (self._rule_out, self._seek_while_others_sleep):
                if found.undecided([goal]):
                    with found.budget.if_affordable():
                        attempt(goal, self._allowance(states))
            wasted += self._work - before if found.undecided([goal]) else 0

    def _allowance(self, states: int) -> Tick:
        found, end = self._found, self._work + states
        explorer, counted = None, 0

        def tick(new_states: int) -> None:
            nonlocal explorer, counted
            found.budget.tick(new_states)
            assert found.latest
            edges = found.latest.edge_count - (counted if found.latest is explorer else 0)
            explorer, counted = found.latest, found.latest.edge_count
            self._work += max(new_states, edges / _EDGES_PER_STATE)
            if self._work > end:
                raise LimitReached(f"it was given {states:,} states")

        return tick

    def try_unconstrained(self, tick: Tick) -> None:
        """Rules out what failures it can, with the IEDs free that the scenario names."""
        part, found = self._part, self._found
        named = [ied for ied in part.spec.verify.unconstrained if can_be_free(part, ied)]
        free = self._with_islands(named)
        for sheltered in self._ways:
            goals = [g for g in found.undecided(self._goals) if g.is_failure and g.refs]
            if named and goals:
                shelter = self._sheltering.shelter(part, free, goals) if sheltered else Shelter()
                self._explore(part, goals, len(goals), tick, unconstrained=named, shelter=shelter)

    def _rule_out(self, goal: Goal, tick: Tick) -> None:
        found, ways = self._found, self._ways
        if goal.refs and all(
            goal in found.out_of_reach or any(self._is_out_of_reach(case, w, tick) for w in ways)
            for case in self._cases[goal]
        ):
            found.out_of_reach.add(goal)
            if goal in found.worst_responses:
                found.loose_bounds.add(goal)

    def _is_out_of_reach(self, case: Goal, sheltered: bool, tick: Tick) -> bool:
        found, key = self._found, (case, sheltered)
        if key not in self._kept:
            self._kept[key] = self._needed(case, sheltered)
        kept = self._kept[key]
        while key not in self._given_up and case not in found.out_of_reach:
            # Other goals that need no more than these islands come at little cost.
            others = (g for g in found.undecided(self._goals) if g.is_failure and g.condition)
            goals = [case, *(g for g in others if g != case and self._needed(g, sheltered) <= kept)]
            near, free = self._near(goals, kept)
            shelter = self._sheltering.shelter(near, free, goals) if sheltered else Shelter()
            if not (free or shelter.calm) and len(near.nodes) == len(self._part.nodes):
                break
            try:
                path = self._explore(near, goals, 1, tick, unconstrained=free, shelter=shelter)
                blamed = self._blamed(case, path, free) if path else []
            except TooOpen:
                blamed = self._most_named(free, sheltered)
            kept |= self._with_islands(blamed)
            if not blamed:
                self._given_up.add(key)
        return case in found.out_of_reach

    def _explore(
        self, near: System, goals: list[Goal], first: int, tick: Tick, **how: Any
    ) -> list[Edge]:
        """Rules out the goals that are not met.

        But once the `first` few all are, or a machine fails, it gives up, and gives the path there.
        """
        explorer = self._found.explorer(near, goals, tick, failures=self._failures, **how)
        met, enough = 0, (1 << first) - 1
        for edge in explorer.over_approximate():
            met |= edge.goals
            if met & enough == enough or met >> len(goals):
                return explorer.path_to(edge)
        for index, goal in enumerate(goals):
            if not met >> index & 1:
                self._found.rule_out(explorer, goal)
        return []

    def _needed(self, goal: Goal, sheltered: bool) -> set[str]:
        """The islands of its attributes. If `sheltered`, less those that must feel every loss."""
        part = self._part
        return self._with_islands(
            owner(part, ref)
            for ref in goal.refs
            if not (sheltered and may_be_any(part, goal, ref) and self._is_shaky(owner(part, ref)))
        )

    def _is_shaky(self, name: str) -> bool:
        return self._sheltering.effects(name) is None

    def _near(self, goals: list[Goal], kept: set[str]) -> tuple[System, list[str]]:
        """The machines that the goals depend on, short of the owners that are free; and those."""
        system, refs = self._part, {ref for goal in goals for ref in goal.refs}
        while True:
            far = set(system.ieds) - kept
            cone = self._influence.cone((r for r in refs if owner(system, r) in kept), cut=far)
            near = cone.part_of(system)
            heard = {system.streams[c.stream].ied for n in near.nodes for c in n.inputs if c.stream}
            # Only a real stream can drive an LGOS node.
            needed = {system.streams[stream].ied for _, stream in cone.subscriptions} & far
            needed |= {ied for ied in heard & far if not can_be_free(near, ied)}
            if not needed:
                return near, sorted((heard | {owner(system, ref) for ref in refs}) - kept)
            kept |= self._with_islands(needed)

    def _seek_while_others_sleep(self, goal: Goal, tick: Tick) -> None:
        """With the real IEDs, of which all but a few get nothing from the outside world."""
        found, part, near = self._found, self._part, self._needed(goal, sheltered=False)
        outside = [n for n in part.nodes if n.machine.environment and (n.ied or n.ref) not in near]
        for awake in (None, *outside) if len(outside) > 2 else ():
            if found.undecided([goal]):
                asleep = [node.ref for node in outside if node is not awake]
                found.seek(found.explorer(part, [goal], tick, asleep=asleep), decisive=False)

    def _blamed(self, case: Goal, path: list[Edge], free: list[str]) -> list[str]:
        """A free owner that the goal reads, or else the one whose values the path used last."""
        part = self._part
        if named := sorted({owner(part, ref) for ref in case.refs}.intersection(free)):
            listeners = Counter(part.streams[s.stream].ied for s in part.subscriptions)
            return [max(named, key=listeners.__getitem__)]
        streams = (s for edge in path for effect in edge.effects for s in effect.outcome.consulted)
        used = [ied for stream in streams if (ied := part.streams[stream].ied) in free]
        return used[-1:] or free[:1]

    def _most_named(self, free: Collection[str], sheltered: bool) -> list[str]:
        """With no path to go by, the expectations are the best guide to what matters."""
        counts = Counter(name for goal in self._goals for name in self._needed(goal, sheltered))
        most = max((counts[name] for name in free), default=0)
        return [name for name in free if counts[name] == most]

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

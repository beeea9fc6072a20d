"""Verdicts: what the search's findings mean for each expectation."""

import itertools
from collections.abc import Callable, Collection
from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import Any

from goose.values import plain
from goosesim.engines.simulation.replay import NO_DEADLOCK
from goosesim.engines.verification.assumptions import assumptions
from goosesim.engines.verification.budget import Budget
from goosesim.engines.verification.channels import (
    can_miss_a_state,
    stream_guarantee,
    switchings,
)
from goosesim.engines.verification.events import LimitReached
from goosesim.engines.verification.found import Found
from goosesim.engines.verification.goals import Goal, goals_of, waiting_nodes
from goosesim.engines.verification.last_net import OUR_BUG, denied, disagreements
from goosesim.engines.verification.path_to_run import Script
from goosesim.engines.verification.plain_runs import (
    allowed_scripts,
    own_script,
    run,
    witnesses_among,
)
from goosesim.engines.verification.purity import Purity
from goosesim.engines.verification.refusals import (
    require_bounded,
    require_explorable,
    require_plain_for_stand_ins,
)
from goosesim.engines.verification.search import Limits, Search
from goosesim.engines.verification.stand_ins.result import StandInResult, caveat
from goosesim.engines.verification.stand_ins.search import StandInSearch
from goosesim.engines.verification.stand_ins.substitution import substitutes
from goosesim.engines.verification.switched_delays import with_delay_bounds
from goosesim.engines.verification.witness import Witness, expectation_of
from goosesim.model.model import Expectation, Reachable, System, Transfer
from goosesim.tables import Tabular
from plant.units import format_duration

_NO_REAL_RUN = "the stream guarantee allows {}, but no run of real frames was found that does"
_OWN_DROPS = "with the scenario's own `drop` faults"
_LOOSE = "whatever distant IEDs do. With the real ones it may be sooner"
_TRIAL_BATCHES = 20

AnySearch = Search | StandInSearch


class Status(StrEnum):
    HOLDS = "holds"
    VIOLATED = "violated"
    VACUOUS = "vacuous"
    UNKNOWN = "unknown"


@dataclass(frozen=True)
class Judgement:
    name: str
    verdict: Status
    detail: str = ""
    counterexample: Witness | None = None
    bound_ns: int | None = None  # of a deadline that holds: it is never met later than this
    rests_on: tuple[StandInResult, ...] = ()  # the stand-ins that the verdict takes on trust

    def to_json(self) -> dict[str, Any]:
        fields: dict[str, Any] = {"name": self.name, "verdict": self.verdict, "detail": self.detail}
        fields["bound_ns"] = self.bound_ns
        fields["rests_on"] = [stand_in.summary() for stand_in in self.rests_on]
        if self.counterexample:
            failure = self.counterexample.verdict
            fields["t_ns"] = failure.t_ns
            fields["values"] = {ref: plain(value) for ref, value in failure.values.items()}
        return fields


@dataclass(frozen=True)
class Proof(Tabular):
    """Deadlock is among the `expectations` if any machine can wait for another."""

    name: str
    losses: int
    states: int
    assumptions: list[str]
    expectations: list[Judgement]
    deadlock: Status | None  # None if it was not checked
    stand_ins: list[StandInResult] = field(default_factory=list)
    found: Found | None = None  # if the least safe value of a setting was sought

    @property
    def counterexample(self) -> Witness | None:
        """The first violation, or else the first run on which a stand-in parts from its part.

        If a safe value was found, it is the violation one step below that.
        """
        if self.found:
            return self.found.counterexample
        found = [judgement.counterexample for judgement in self.expectations]
        found += [stand_in.parting for stand_in in self.stand_ins if stand_in.replays]
        return next(filter(None, found), None)

    @property
    def passed(self) -> bool:
        hold = all(judgement.verdict is Status.HOLDS for judgement in self.expectations)
        return hold and all(stand_in.passed for stand_in in self.stand_ins)

    def to_json(self) -> dict[str, Any]:
        judgements = [judgement.to_json() for judgement in self.expectations]
        stand_ins = [stand_in.to_json() for stand_in in self.stand_ins]
        return vars(self) | {
            "expectations": judgements,
            "stand_ins": stand_ins,
            "found": self.found.to_json() if self.found else None,
            "passed": self.passed,
        }


def prove(
    system: System,
    losses: int | None = None,
    limits: Limits = Limits(),  # noqa: B008
    progress: Callable[[int], bool] = lambda states: False,
    without: Collection[str] = (),
) -> Proof:
    """`without` names reductions not to use. Raises InputError if the system cannot be explored."""
    losses = system.spec.verify.losses if losses is None else losses
    require_plain_for_stand_ins(system)
    system = with_delay_bounds(system, losses, Budget(limits, progress))
    goals = [goals_of(expectation) for expectation in system.expectations]
    can_wait = waiting_nodes(system) and system.spec.verify.deadlock
    deadlock = Goal(NO_DEADLOCK, True) if can_wait else None
    wanted = [goal for goal in (*itertools.chain(*goals), deadlock) if goal]
    purity = Purity([*system.nodes, *(stand_in.node for stand_in in substitutes(system))])
    kind = StandInSearch if system.stand_ins else Search
    search = kind(system, wanted, losses, limits, progress, without, purity)
    require_explorable(search.slices.needed())
    _try_a_run(system)
    search.run()

    judgements = [
        _judge_transfer(system, expectation, losses)
        if isinstance(expectation, Transfer)
        else _judge(search, expectation, *pair)
        for expectation, pair in zip(system.expectations, goals, strict=True)
    ]
    _cast_last_net(system, losses, judgements)
    purity.require_unchanged()
    _heed_own_drops(system, search, judgements)
    status = Status.HOLDS if system.spec.verify.deadlock else None
    if deadlock:
        judgements.append(_judge(search, None, deadlock, None))
        status = judgements[-1].verdict
    said = assumptions(system, losses, search.slices.left_out())
    stand_ins = search.results if isinstance(search, StandInSearch) else []
    return Proof(system.name, losses, search.states, said, judgements, status, stand_ins)


def _try_a_run(system: System) -> None:
    """A loop that takes no time would keep every deadline from coming. A run refuses it."""
    run(system, Script(system.spec.duration - 1, [], {}), (), lambda: None, _TRIAL_BATCHES)


def _cast_last_net(system: System, losses: int, judgements: list[Judgement]) -> None:
    claims = {
        claim: index
        for index, (expectation, j) in enumerate(zip(system.expectations, judgements, strict=True))
        for claim in denied(expectation, j.verdict, j.bound_ns)
    }
    found = disagreements(system, losses, claims)
    for index, judgement in enumerate(judgements):
        if index in found:
            claim, witness = found[index]
            detail = OUR_BUG.format(verdict=judgement.verdict, detail=witness.verdict.detail)
            if claim is system.expectations[index] and not witness.verdict.passed:
                judgements[index] = Judgement(judgement.name, Status.VIOLATED, detail, witness)
            else:
                judgements[index] = Judgement(judgement.name, Status.UNKNOWN, detail)
        elif found and index in claims.values():
            detail = "a plain run has shown another verdict of this proof to be wrong"
            judgements[index] = Judgement(judgement.name, Status.UNKNOWN, detail)


def _heed_own_drops(system: System, search: AnySearch, judgements: list[Judgement]) -> None:
    """They may lose more than the proof assumed, and no verdict may contradict `goosesim run`."""
    if not (script := own_script(system)):
        return
    sought: dict[Expectation, int] = {}
    for index, (expectation, judgement) in enumerate(
        zip(system.expectations, judgements, strict=True)
    ):
        is_reachable = isinstance(expectation, Reachable)
        if judgement.verdict is not (Status.HOLDS if is_reachable else Status.VIOLATED):
            sought[expectation] = index
        example = goals_of(expectation)[1]
        if judgement.verdict is Status.VACUOUS and example and (met := expectation_of(example)):
            sought[met] = index
    try:
        found = list(witnesses_among(system, [script], sought, search.look, most_batches=None))
    except LimitReached as limit:
        for index in sought.values():
            judgements[index] = Judgement(judgements[index].name, Status.UNKNOWN, str(limit))
        return
    for expectation, witness in found:
        index, name = sought[expectation], expectation.name
        detail = f"{witness.verdict.detail.removeprefix('violated ')}, {_OWN_DROPS}"
        if not witness.verdict.passed:
            judgements[index] = Judgement(name, Status.VIOLATED, detail, witness)
        elif expectation is system.expectations[index]:
            judgements[index] = Judgement(name, Status.HOLDS, detail)
        elif judgements[index].verdict is Status.VACUOUS:
            detail = f"its premise is true only {_OWN_DROPS}: raise --losses, or use `may_fail`"
            judgements[index] = Judgement(name, Status.UNKNOWN, detail)


def _judge(
    search: AnySearch, expectation: Expectation | None, failure: Goal | None, example: Goal | None
) -> Judgement:
    judgement = _verdict(search, expectation, failure, example)
    if isinstance(search, Search) or judgement.verdict is Status.UNKNOWN:
        return judgement
    rests_on = search.rests_on(failure, example)
    detail = "; ".join(filter(None, (judgement.detail, caveat(rests_on))))
    return replace(judgement, detail=detail, rests_on=rests_on)


def _verdict(
    search: AnySearch, expectation: Expectation | None, failure: Goal | None, example: Goal | None
) -> Judgement:
    name = expectation.name if expectation else NO_DEADLOCK
    if failure and (witness := search.witnesses.get(failure)):
        detail = witness.verdict.detail.removeprefix("violated ")
        return Judgement(name, Status.VIOLATED, detail, witness)
    if example in search.out_of_reach:
        if isinstance(expectation, Reachable):
            return Judgement(name, Status.VIOLATED, "no run reaches it")
        return Judgement(name, Status.VACUOUS, "its premise is never true")
    if failure and failure not in search.out_of_reach:
        reason = search.reason(failure) or _NO_REAL_RUN.format("a violation")
        return Judgement(name, Status.UNKNOWN, reason)
    if example and example not in search.witnesses:
        what = "reaching it" if failure is None else "its premise"
        reason = search.reason(example) or _NO_REAL_RUN.format(what)
        prefix = "it is never violated, but may be vacuous: " if failure else ""
        return Judgement(name, Status.UNKNOWN, prefix + reason)
    if failure in search.worst_responses:
        judgement = _in_time(name, search.worst_responses[failure])
        if isinstance(search, Search) and failure in search.loose_bounds:
            return replace(judgement, detail=f"{judgement.detail}, {_LOOSE}")
        return judgement
    if example and not failure:
        reached = format_duration(search.witnesses[example].verdict.t_ns or 0)
        return Judgement(name, Status.HOLDS, f"for instance at {reached}")
    return Judgement(name, Status.HOLDS)


def _in_time(name: str, bound: int) -> Judgement:
    detail = f"never later than {format_duration(bound)}"
    return Judgement(name, Status.HOLDS, detail, bound_ns=bound)


def _judge_transfer(system: System, transfer: Transfer, losses: int) -> Judgement:
    """This needs no search: it is the guarantee itself."""
    switched = {
        s: {action.kind for action in switchings(system, s.stream)} for s in transfer.subscriptions
    }
    subscriptions = [
        s for s in switched if system.streams[s.stream].enabled or "enable" in switched[s]
    ]
    if not subscriptions:
        return Judgement(transfer.name, Status.VACUOUS, "the stream is never enabled")
    for subscription in subscriptions:
        require_bounded(system, subscription)
    latest = max(stream_guarantee(system, s, losses).latest for s in subscriptions)
    unreliable = any(can_miss_a_state(system, s, losses) for s in subscriptions)
    if latest <= transfer.limit and not unreliable:
        return _in_time(transfer.name, latest)
    for _, witness in witnesses_among(system, allowed_scripts(system, losses), [transfer]):
        return Judgement(transfer.name, Status.VIOLATED, witness.verdict.detail, witness)
    return Judgement(transfer.name, Status.UNKNOWN, _NO_REAL_RUN.format("a violation"))

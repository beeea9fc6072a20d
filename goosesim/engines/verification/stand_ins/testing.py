"""Tests stand-ins on runs of the real system, each of which also judges the expectations."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from goose.values import plain
from goosesim.engines.simulation.event_log import Record
from goosesim.engines.simulation.result import Verdict
from goosesim.engines.verification.goals import Goal
from goosesim.engines.verification.stand_ins.coarseness import Coarseness, Partings
from goosesim.engines.verification.stand_ins.following import Log, Parting, first_parting
from goosesim.engines.verification.stand_ins.imitation import Imitation
from goosesim.engines.verification.stand_ins.models import Models
from goosesim.engines.verification.stand_ins.trials import Trial, scripts_to_test_on
from goosesim.engines.verification.witness import Witness
from goosesim.model.model import StandIn
from plant import Input, Lost, Restored

_NEWS = {Lost.__name__: "lost", Restored.__name__: "restored"}


class Tests:
    """`met` has, for each goal, the run that met it soonest."""

    def __init__(self, models: Models) -> None:
        self.runs: Counter[StandIn] = Counter()  # that it followed
        self.changes: Counter[StandIn] = Counter()
        self.partings: dict[StandIn, Witness] = {}
        self.met: dict[Goal, Trial] = {}
        self._models = models

    def run(self, goals: Sequence[Goal], losses: int, look: Callable[[], None]) -> None:
        models, real = self._models, self._models.real
        explored = [models.whole.system, *(part.system for part in models.parts.values())]
        coarseness = Coarseness(real, explored)
        for script, draws in scripts_to_test_on(real, losses):
            if not (left := [s for s in models.imitations if s not in self.partings]):
                return
            trial, too_coarse = Trial(script), Partings()
            twinned = replace(real, nodes=tuple(coarseness.nodes(too_coarse)))
            trial.run(twinned, left, goals, look, draws)
            for goal, verdict in trial.met.items():
                if goal not in self.met or _time(verdict) < _time(self.met[goal].met[goal]):
                    self.met[goal] = trial
            for stand_in in left:
                self._judge(stand_in, trial, too_coarse.get(stand_in.name))
            look()

    def _judge(self, stand_in: StandIn, trial: Trial, too_coarse: Parting | None) -> None:
        log = trial.logs[stand_in.name]
        parting = first_parting(self._models.imitations[stand_in], log, trial.script.end)
        if parting := min(filter(None, (parting, too_coarse)), default=None, key=lambda p: p.t_ns):
            self.partings[stand_in] = _witness(stand_in, trial, parting)
        else:
            self.runs[stand_in] += 1
            self.changes[stand_in] += sum(bool(seen.changes) for _, seen in log[1:])


def parting_in(trial: Trial, imitation: Imitation) -> Witness | None:
    stand_in = imitation.stand_in
    parting = first_parting(imitation, trial.logs[stand_in.name], trial.script.end)
    return parting and _witness(stand_in, trial, parting)


def _time(verdict: Verdict) -> int:
    return verdict.t_ns or 0


def _witness(stand_in: StandIn, trial: Trial, parting: Parting) -> Witness:
    verdict = Verdict(stand_in.name, False, parting.detail, True, parting.t_ns, parting.values)
    log = [entry for entry in trial.logs[stand_in.name] if entry[0] <= parting.t_ns]
    return Witness(trial.until(parting.t_ns), verdict, list(_events(stand_in, log)))


def _events(stand_in: StandIn, log: Log) -> Iterator[Record]:
    """What passed the part's edge, as a run would tell it. An input counts when it is heard."""
    inputs = {connection.name: connection for connection in stand_in.node.inputs}
    for time, seen in log:
        told: list[Record] = []
        changes = [(stand_in.gives[name], value) for name, value in seen.changes]
        if seen.is_start:
            changes = [(str(inputs[n].source), v) for n, v in seen.heard[-1].inputs.values]
            changes += zip(stand_in.gives.values(), seen.outputs, strict=True)
        for kind, arguments, _ in () if seen.is_start else seen.heard:
            connection = inputs[arguments[0]]
            if kind == Input.__name__:
                told.append(
                    {"kind": "value", "ref": connection.source, "value": plain(arguments[1])}
                )
            else:
                told.append(
                    {"kind": _NEWS[kind], "ied": stand_in.node.ied, "stream": connection.stream}
                )
        done = [{"kind": "value", "ref": ref, "value": plain(value)} for ref, value in changes]
        for record in (*done, *told) if seen.unprompted else (*told, *done):
            yield {"t_ns": time, **record}

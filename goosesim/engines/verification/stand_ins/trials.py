"""Runs of the real system in which we make the draws, and write them down so that they replay."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from random import Random
from typing import Any, Protocol

from goose.clock import Rank
from goosesim.engines.simulation.engine import Simulation
from goosesim.engines.simulation.observers import Observers
from goosesim.engines.simulation.result import Verdict
from goosesim.engines.simulation.steps import Steps
from goosesim.engines.verification.channels import may_fail
from goosesim.engines.verification.goals import Goal
from goosesim.engines.verification.path_to_run import Script
from goosesim.engines.verification.stand_ins.following import Log, Recorder
from goosesim.engines.verification.stand_ins.substitution import with_nodes
from goosesim.engines.verification.witness import expectation_of, scripted
from goosesim.model.model import Node, StandIn, System
from plant import Choice, Span
from plant.units import format_duration, parse_duration

# Runs take each of these in turn. Their lengths share no factor, so that all come to meet.
_MIXED = ("low", "high", "any")
_ENDS = (_MIXED, ("high",), _MIXED, ("low",), _MIXED, ("any",), _MIXED)
_LOSS_CHANCES = (0.5, 0.9, 0.7, 0.0, 0.2)
_BY_WEIGHT_EVERY = 4
_FAILURE_EVERY = 3


class Draws(Protocol):
    def duration(self, node: Node, timer: str, span: Span, now: int) -> int: ...

    def choose(self, node: Node, choice: Choice[Any]) -> int: ...


class HardDraws:
    """Random, but with the ends of spans and the unlikely choices far more often than by chance."""

    def __init__(self, seed: int, number: int) -> None:
        self._random = Random(f"{seed}/stand-ins/{number}")
        self._ends = _ENDS[number % len(_ENDS)]
        self._by_weight = number % _BY_WEIGHT_EVERY == _BY_WEIGHT_EVERY - 1

    def duration(self, node: Node, timer: str, span: Span, now: int) -> int:
        end = self._random.choice(self._ends)
        if end == "high":
            return span.high
        # A repeating timer that always took no time would keep the run from ending.
        if end == "low" and (span.low or self._random.random() < 0.5):
            return span.low
        return self._random.randint(span.low, span.high)

    def choose(self, node: Node, choice: Choice[Any]) -> int:
        weights = choice.weights if self._by_weight else None
        return self._random.choices(range(len(choice.steps)), weights)[0]


def scripts_to_test_on(system: System, losses: int) -> Iterator[tuple[Script, Draws | None]]:
    """They keep to what the proof assumes, so whatever fails in them is a counterexample.

    The first is the scenario's own run, less its faults.
    """
    spec = system.spec
    fallible = [s for s in system.subscriptions if may_fail(system, s)]
    yield Script(spec.duration - 1, [], {}), None
    for number in range(spec.verify.runs - 1):
        faults: list[dict[str, Any]] = []
        if losses and (chance := _LOSS_CHANCES[number % len(_LOSS_CHANCES)]):
            faults.append({"kind": "loss", "probability": chance, "in_a_row": losses})
        if number % _FAILURE_EVERY == _FAILURE_EVERY - 1:
            random = Random(f"{spec.seed}/failures/{number}")
            for failed in random.sample(fallible, min(spec.verify.failures, len(fallible))):
                at = format_duration(random.randrange(spec.duration))
                faults.append(
                    {"kind": "drop", "stream": failed.stream, "ied": failed.ied, "at": at}
                )
        yield (
            Script(spec.duration - 1, faults, {}, spec.seed + number),
            HardDraws(spec.seed, number),
        )


@dataclass
class Trial:
    """One run. `logs` has what passed the edge of each part, and fills as the run goes on."""

    script: Script
    logs: dict[str, Log] = field(default_factory=dict)
    met: dict[Goal, Verdict] = field(default_factory=dict)
    options: dict[str, int] = field(default_factory=dict)  # of each node's widest choice

    def until(self, end: int) -> Script:
        steps = [s for s in self.script.replay.get("steps", ()) if parse_duration(s["at"]) <= end]
        replay = self.script.replay | {"steps": steps} if self.script.replay else {}
        return self.script._replace(end=end, replay=replay)

    def forget(self, node: str) -> None:
        """Takes a node's timers out of the script, for a system that lacks it."""
        if steps := self.script.replay.get("steps"):
            replay = self.script.replay | {"steps": [s for s in steps if s.get("node") != node]}
            self.script = self.script._replace(replay=replay)

    def run(
        self,
        system: System,
        stand_ins: Sequence[StandIn],
        goals: Sequence[Goal],
        look: Callable[[], None],
        draws: Draws | None = None,
        observers: Observers | None = None,
        stop_at_goal: bool = False,
    ) -> None:
        """With no `draws`, the script or the seed makes them."""
        self.logs |= {stand_in.name: [] for stand_in in stand_ins}
        recorders = [Recorder.beside(system, s, {}, log=self.logs[s.name]) for s in stand_ins]
        sought = {goal: e for goal in goals if (e := expectation_of(goal))}
        tried = with_nodes(scripted(system, self.script), recorders)
        # The scenario's own stay, for they decide which LGOS nodes are kept up.
        tried = replace(tried, expectations=(*sought.values(), *system.expectations))
        if draws:
            self.script = self.script._replace(replay={"steps": [], "choices": {}})
            simulation: Simulation = _DrawnSimulation(tried, observers, self, draws)
        else:
            simulation = Simulation(tried, tried.spec.seed, observers)
        for now in simulation.advance(self.script.end + 1):
            look()
            if stop_at_goal and _met(sought, simulation):
                self.script = self.script._replace(end=now - 1)
                break
        self.met = _met(sought, simulation)


def _met(goals: Mapping[Goal, Any], simulation: Simulation) -> dict[Goal, Verdict]:
    pairs = zip(goals, simulation.steps.monitors.verdicts(), strict=False)
    return {g: v for g, v in pairs if v.t_ns is not None and v.passed != g.is_failure}


class _DrawnSimulation(Simulation):
    def __init__(self, system: System, observers: Observers | None, trial: Trial, draws: Draws):
        self._trial, self._draws = trial, draws
        super().__init__(system, system.spec.seed, observers)

    def _make_steps(self, nodes: Sequence[Node]) -> Steps:
        steps = _DrawnSteps(self.system, nodes, self.clock, self.chance, self.journal)
        steps.trial, steps.draws, steps.early = self._trial, self._draws, {}
        return steps


class _DrawnSteps(Steps):
    """A replay gives a timer its longest time, so only those that end sooner are written down."""

    timer_rank = Rank.REPLAY
    trial: Trial
    draws: Draws
    early: dict[tuple[Node, str], bool]

    def choose(self, node: Node, choice: Choice[Any]) -> int:
        index, options = self.draws.choose(node, choice), self.trial.options
        self.trial.script.replay["choices"].setdefault(node.ref, []).append(index)
        options[node.ref] = max(options.get(node.ref, 0), len(choice.steps))
        return index

    def _duration(self, node: Node, name: str, span: Span) -> int:
        wait = span.high
        if span.low < span.high:
            # A replay cannot end a timer in the instant in which an unnamed step starts it.
            wait = min(
                max(self.draws.duration(node, name, span, self._clock.now), span.low, 1), wait
            )
        self.early[node, name] = wait < span.high
        return wait

    def _expire(self, node: Node, name: str) -> None:
        if self.early[node, name]:
            step = {"at": format_duration(self._clock.now), "node": node.ref, "timer": name}
            self.trial.script.replay["steps"].append(step)
        super()._expire(node, name)

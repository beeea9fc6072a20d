"""Witnesses: runs of the real simulator that reach a goal. Nothing is reported without one."""

import itertools
from dataclasses import dataclass, replace
from typing import Any

from goosesim.documents.tree import from_plain
from goosesim.documents.validation import validate
from goosesim.scenario.spec import ScenarioSpec
from goosesim.simulation.engine import Simulation
from goosesim.simulation.journal import Record
from goosesim.simulation.observers import Observers
from goosesim.simulation.replay import NO_DEADLOCK, REPLAY
from goosesim.simulation.result import Verdict
from goosesim.system.model import Always, Expectation, Reachable, System, Transfer
from goosesim.verification.channels import may_fail
from goosesim.verification.explorer import Edge, Explorer
from goosesim.verification.goals import Goal
from goosesim.verification.realisation import Realisation, Script
from plant.units import SECOND, format_duration

_SCRIPTS_PER_PATH = 8


@dataclass(frozen=True)
class Witness:
    script: Script
    verdict: Verdict
    events: list[Record]

    def document(self, system: System) -> dict[str, Any]:
        """The scenario that replays it, whole in itself."""
        kept = {
            key: node for key, node in system.document.items() if key not in ("faults", "replay")
        }
        # So short a run could not be expected to reach much.
        expect = [entry for entry in kept.get("expect", ()) if "reachable" not in entry]
        return kept | {
            "expect": expect,
            "name": f"Counterexample: {self.verdict.name}",
            "duration": format_duration(self.script.end + SECOND),
            "faults": self.script.faults,
            "replay": self.script.replay,
        }


def witness_of_path(explorer: Explorer, path: list[Edge], goal: Goal) -> Witness | None:
    expectation: Expectation | None = goal.overdue
    if goal.condition and goal.is_failure:
        expectation = Always(goal.name, goal.condition.negated())
    elif goal.condition:
        expectation = Reachable(goal.name, goal.condition)
    for script in itertools.islice(Realisation(explorer, path).scripts(), _SCRIPTS_PER_PATH):
        if goal.is_deadlock:
            script.replay["deadlock"] = True
        if witness := _replay(explorer.world.system, script, expectation, goal.is_failure):
            return witness
    return None


def witness_of_late_transfer(system: System, transfer: Transfer, losses: int) -> Witness | None:
    """Tries losing the first frames of each subscription in turn."""
    for subscription in transfer.subscriptions:
        drop: dict[str, Any] = {
            "kind": "drop",
            "stream": subscription.stream,
            "ied": subscription.ied,
        }
        if not may_fail(system, subscription):
            drop["count"] = losses
        script = Script(transfer.limit, [drop], {"steps": []})
        if witness := _replay(system, script, transfer, is_failure=True):
            return witness
    return None


def _replay(
    system: System, script: Script, expectation: Expectation | None, is_failure: bool
) -> Witness | None:
    keys = from_plain({"faults": script.faults, "replay": script.replay}, system.document.place)
    given = validate(ScenarioSpec, keys)
    spec = system.spec.model_copy(update={"faults": given.faults, "replay": given.replay})
    # The others stay, for they decide which LGOS nodes the script knows of.
    expectations = (*([expectation] if expectation else []), *system.expectations)
    events: list[Record] = []
    replayed = replace(system, spec=spec, expectations=expectations)
    simulation = Simulation(replayed, spec.seed, Observers([events.append]))
    for _ in simulation.advance(script.end + 1):
        pass
    verdicts = simulation.result().expectations
    extra = {verdict.name: verdict for verdict in verdicts[len(expectations) :]}
    verdict = verdicts[0] if expectation else extra.get(NO_DEADLOCK)
    if verdict is None or verdict.passed == is_failure or (REPLAY in extra and is_failure):
        return None
    return Witness(script, verdict, events)

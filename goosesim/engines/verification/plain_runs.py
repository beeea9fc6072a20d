"""Plain runs of the simulator, for witnesses that the explorer's paths do not give."""

import itertools
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import Any

from goosesim.engines.simulation.engine import Simulation
from goosesim.engines.verification.channels import may_fail
from goosesim.engines.verification.path_to_run import Script
from goosesim.engines.verification.witness import Witness, replay, scripted
from goosesim.model.model import Expectation, Reachable, Response, System, Transfer
from plant.units import SECOND, format_duration

_MOST_SCRIPTS = 64
_MOST_BATCHES = 500
_SETTLING = 10 * SECOND


def own_script(system: System) -> Script | None:
    """The run that the scenario describes, if it has `drop` faults, less its `loss` faults."""
    document: dict[str, Any] = system.document
    drops = [fault for fault in document.get("faults") or () if fault["kind"] == "drop"]
    return Script(system.spec.duration - 1, drops, document.get("replay") or {}) if drops else None


def allowed_scripts(system: System, losses: int) -> Iterator[Script]:
    """Runs that keep to the assumptions. Frames are lost at the start or at a timeline entry."""
    times = sorted({0, *(action.at for action in system.timeline)})
    waits = [e.within for e in system.expectations if isinstance(e, Response)]
    waits += [e.limit for e in system.expectations if isinstance(e, Transfer)]
    end = times[-1] + max(waits, default=0) + _SETTLING
    drops: list[dict[str, Any]] = [{"count": losses}] if losses else []
    for subscription in system.subscriptions:
        names = {"stream": subscription.stream, "ied": subscription.ied}
        drops += [names | {"count": losses}] if losses else []
        drops += [names] if may_fail(system, subscription) else []
    yield Script(end, [], {})
    for drop, time in itertools.islice(itertools.product(drops, times), _MOST_SCRIPTS):
        yield Script(end, [{"kind": "drop", "at": format_duration(time), **drop}], {})


def witnesses_among(
    system: System,
    scripts: Iterable[Script],
    expectations: Iterable[Expectation],
    look: Callable[[], None] = lambda: None,
    most_batches: int | None = _MOST_BATCHES,
) -> Iterator[tuple[Expectation, Witness]]:
    """For each expectation, the first script that fails it, or that reaches a `reachable`."""
    left = list(expectations)
    for script in scripts:
        if not left:
            return
        tried = replace(scripted(system, script), expectations=(*left, *system.expectations))
        simulation = Simulation(tried, system.spec.seed)
        for _ in itertools.islice(simulation.advance(script.end + 1), most_batches):
            look()
        verdicts = simulation.result().expectations
        for expectation, verdict in zip(left.copy(), verdicts, strict=False):
            if verdict.t_ns is None or verdict.passed != isinstance(expectation, Reachable):
                continue
            if witness := replay(system, script._replace(end=verdict.t_ns), expectation):
                left.remove(expectation)
                yield expectation, witness

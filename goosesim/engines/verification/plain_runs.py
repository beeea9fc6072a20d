"""Plain runs of the simulator, for witnesses that the explorer's paths do not give."""

import itertools
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import Any

from goosesim.engines.simulation.engine import Simulation
from goosesim.engines.simulation.result import Verdict
from goosesim.engines.verification.channels import may_fail
from goosesim.engines.verification.frame_delays import is_certain, written_delays
from goosesim.engines.verification.path_to_run import Script
from goosesim.engines.verification.witness import Witness, replay, scripted
from goosesim.errors import InputError
from goosesim.format.keys.faults import DelaySpec
from goosesim.model.model import Expectation, Reachable, Response, System, Transfer
from plant.units import SECOND, format_duration

_MOST_SCRIPTS = 64
_MOST_BATCHES = 500
_CHANCE_OF_LOSS = 0.7
_SETTLING = 10 * SECOND


def own_script(system: System) -> Script | None:
    """The run that the scenario describes, if it has `drop` faults, less its `loss` faults."""
    document: dict[str, Any] = system.document
    faults = [fault for fault in document.get("faults") or () if fault["kind"] != "loss"]
    has_drops = any(fault["kind"] == "drop" for fault in faults)
    return usual_script(system)._replace(faults=faults) if has_drops else None


def usual_script(system: System) -> Script:
    """The run that the scenario describes, with no frame lost."""
    document: dict[str, Any] = system.document
    return Script(system.spec.duration - 1, written_delays(system), document.get("replay") or {})


def sample_scripts(system: System, losses: int, count: int) -> Iterator[Script]:
    """Runs that keep to the assumptions, each with its own seed. Half lose frames at random."""
    scripts = list(allowed_scripts(system, losses))
    loss = {"kind": "loss", "probability": _CHANCE_OF_LOSS, "in_a_row": losses}
    lossy = scripts[0]._replace(faults=[loss, *scripts[0].faults])
    for number in range(1, count + 1):
        script = lossy if losses and number > count // 2 else scripts[number % len(scripts)]
        end = max(script.end, system.spec.duration - 1)
        yield script._replace(end=end, seed=system.spec.seed + number)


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
    spans = [span for ied in system.ieds.values() for span in (ied.input_delay, ied.output_delay)]
    replays = [{}, *[{"longest_delays": True}] * any(span.low < span.high for span in spans)]
    own = written_delays(system)
    longest = [{**f, "kind": "delay", "probability": 1} for f in own if f.get("probability", 1)]
    timings = [own, longest] if own != written_delays(system, certain_only=True) else [own]
    ways = list(itertools.product(timings, replays))
    yield from (Script(end, delays, replay) for delays, replay in ways)
    for drop, time in itertools.islice(itertools.product(drops, times), _MOST_SCRIPTS):
        faults = [{"kind": "drop", "at": format_duration(time), **drop}]
        yield from (Script(end, delays + faults, replay) for delays, replay in ways)
    for delays in itertools.islice(_one_late_frame(system, times), _MOST_SCRIPTS):
        yield Script(end, delays, {})


def _one_late_frame(system: System, times: list[int]) -> Iterator[list[dict[str, Any]]]:
    """Faults by which later frames pass the first that is sent from one of the times on."""
    certain = written_delays(system, certain_only=True)
    for fault, time in itertools.product(system.spec.faults, times):
        if not isinstance(fault, DelaySpec) or is_certain(fault) or not fault.probability:
            continue
        if fault.at <= time < (fault.until or time + 1) and fault.count is None:
            where = fault.model_dump(include={"stream", "ied", "lan"}, exclude_none=True)
            window = {"at": format_duration(time), "until": format_duration(time + 1)}
            late = {"kind": "delay", "delay": format_duration(fault.delay), **where, **window}
            yield [*certain, late]


def witnesses_among(
    system: System,
    scripts: Iterable[Script],
    expectations: Iterable[Expectation],
    look: Callable[[], None] = lambda: None,
    most_batches: int | None = _MOST_BATCHES,
    must_replay: bool = True,
) -> Iterator[tuple[Expectation, Witness]]:
    """For each expectation, the first script that fails it, or that reaches a `reachable`.

    Unless it `must_replay`, a run counts even if it goes otherwise the second time.
    """
    left = list(expectations)
    for script in scripts:
        if not left:
            return
        verdicts = run(system, script, left, look, most_batches)
        for expectation, verdict in zip(left.copy(), verdicts, strict=False):
            if verdict.t_ns is None or verdict.passed != isinstance(expectation, Reachable):
                continue
            cut = script._replace(end=verdict.t_ns)
            witness = replay(system, cut, expectation)
            if witness or not must_replay:
                left.remove(expectation)
                yield expectation, witness or Witness(cut, verdict, [])


def run(
    system: System,
    script: Script,
    expectations: Iterable[Expectation],
    look: Callable[[], None],
    most_batches: int | None,
) -> tuple[Verdict, ...]:
    """The verdicts of `expectations` come first. Raises MachineFailure."""
    tried = replace(scripted(system, script), expectations=(*expectations, *system.expectations))
    simulation = Simulation(tried, tried.spec.seed)
    try:
        for _ in itertools.islice(simulation.advance(script.end + 1), most_batches):
            look()
    except InputError:
        replay(system, script._replace(end=simulation.clock.now), None)  # raises it with a trace
        raise
    return simulation.result().expectations

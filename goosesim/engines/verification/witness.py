"""Witnesses: runs of the real simulator that reach a goal. Nothing is reported without one."""

import itertools
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from goosesim.engines.simulation.engine import Simulation
from goosesim.engines.simulation.event_log import Record
from goosesim.engines.simulation.observers import Observers
from goosesim.engines.simulation.replay import NO_DEADLOCK, REPLAY
from goosesim.engines.simulation.result import Verdict
from goosesim.engines.verification.bounded_timers import cut_before, has_bounded_timers
from goosesim.engines.verification.endless_waits import Wait
from goosesim.engines.verification.explorer import Edge, Explorer
from goosesim.engines.verification.goals import Goal
from goosesim.engines.verification.measured_delays import measured_scripts
from goosesim.engines.verification.path_to_run import Realisation, Script
from goosesim.engines.verification.trace_filter import bearing_on
from goosesim.errors import InputError
from goosesim.format.keys.spec import ScenarioSpec
from goosesim.format.yaml_tree.tree import from_plain
from goosesim.format.yaml_tree.validation import validate
from goosesim.model.model import Always, Expectation, Reachable, System
from goosesim.wording import show_value
from plant.units import SECOND, format_duration

_SCRIPTS_PER_PATH = 8
_TRACE_LINES = 16
_LONGEST_WATCH = 60 * SECOND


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
            **self.script.to_keys(),
        }


class MachineFailure(InputError):
    """What a run raised, with the events that led to it. `witness` replays it."""

    def __init__(
        self, system: System, error: InputError, script: Script, events: list[Record]
    ) -> None:
        if failed := [node for node in system.nodes if f"{node.ref} " in error.cause]:
            events = bearing_on(system, [o.ref for o in failed[0].outputs.values()], events)
        lines = [line for event in events if event["t_ns"] and (line := _told(event))]
        trace = f"\nA run gets there at {format_duration(script.end)}"
        trace += "".join([", after:", *lines[-_TRACE_LINES:]]) if lines else ""
        super().__init__(error.cause + trace, error.place)
        verdict = Verdict("A machine fails", False, error.cause, t_ns=script.end)
        self.witness = Witness(script, verdict, events)

    def __reduce__(self) -> tuple[Any, ...]:
        return InputError, (self.cause, self.place)


def _told(event: Record) -> str:
    match event:
        case {"kind": "value", "ref": ref, "value": value} if "/LGOS" not in ref:
            what = f"{ref} = {show_value(value)}"
        case {"kind": "receive" | "lost" | "restored" | "fault", "ied": ied, "stream": stream}:
            what = f"{event.get('fault', event['kind'])} at {ied}: {stream}"
        case _:
            return ""
    return f"\n{event['t_ns'] / SECOND:12.6f} s  {what}"


def expectation_of(goal: Goal) -> Expectation | None:
    """What a run fails, or reaches, if it meets the goal. None for a deadlock."""
    if goal.condition and goal.is_failure:
        return Always(goal.name, goal.condition.negated())
    return Reachable(goal.name, goal.condition) if goal.condition else goal.overdue


def witness_of_path(
    system: System, explorer: Explorer, path: list[Edge], goal: Goal, wait: Wait | None = None
) -> Witness | None:
    """The explorer may know only a part of `system`. `wait` is of a deadlock amid timers."""
    realisation = Realisation(explorer, path)
    scripts = realisation.scripts()
    if not system.spec.network.is_plain_bus:
        scripts = measured_scripts(realisation, partial(_events_of, system))
    scripts = itertools.islice(scripts, _SCRIPTS_PER_PATH)
    if goal.is_deadlock:
        scripts = _looking_for_deadlock(scripts, explorer, path[-1].target, wait)
    for script in scripts:
        witness, left_at = _follow(system, script, expectation_of(goal))
        if witness:
            return witness
        if left_at is not None and has_bounded_timers(system):
            return _witness_of_start(system, script, left_at, expectation_of(goal))
    return None


def _looking_for_deadlock(
    scripts: Iterable[Script], explorer: Explorer, state: int, wait: Wait | None
) -> Iterator[Script]:
    """If any timer still runs, one machine is watched for a while, for it must go on waiting."""
    world = explorer.world
    # A subscriber that is out of step may rejoin later than the path has it.
    rejoining = max((c.guarantee.restart_believed for c in world.channels if c.drifts), default=0)
    waits = [wait] if wait else [Wait(n.ref, 0) for n in world.waiters(explorer.states[state])]
    for script in scripts:
        if not (wait or rejoining):
            yield script._replace(replay=script.replay | {"deadlock": True})
        for node, longest_timer in () if has_bounded_timers(world.system) else waits:
            # The outside world may end the wait in the longer while. It is a deadlock all the same.
            for while_ in (min(2 * longest_timer + SECOND, _LONGEST_WATCH), 0):
                end = script.end + rejoining + while_
                keys = {"deadlock": True, "deadlock_at": format_duration(end), "waiting": node}
                yield script._replace(end=end, replay=script.replay | keys)


def _events_of(system: System, script: Script) -> list[Record]:
    events: list[Record] = []
    with suppress(InputError):  # the replay itself reports it
        simulation = Simulation(
            scripted(system, script), system.spec.seed, Observers([events.append])
        )
        for _ in simulation.advance(script.end + 1):
            pass
    return events


def _witness_of_start(
    system: System, script: Script, left_at: int, expectation: Expectation | None
) -> Witness | None:
    start = cut_before(script, left_at) if expectation else None
    found = start and replay(system, start, expectation)
    if not found or found.verdict.t_ns is None:
        return None
    return replay(system, found.script._replace(end=found.verdict.t_ns), expectation)


def scripted(system: System, script: Script) -> System:
    """The system, with the script's faults and steps in place of its own."""
    given = validate(ScenarioSpec, from_plain(script.to_keys(), system.document.place))
    seed = system.spec.seed if script.seed is None else script.seed
    update = {"faults": given.faults, "replay": given.replay, "seed": seed}
    return replace(system, spec=system.spec.model_copy(update=update))


def replay(system: System, script: Script, expectation: Expectation | None) -> Witness | None:
    """A witness if the script reaches a `reachable`, or fails any other expectation.

    Raises MachineFailure if a machine raises an exception on the way.
    """
    return _follow(system, script, expectation)[0]


def _follow(
    system: System, script: Script, expectation: Expectation | None
) -> tuple[Witness | None, int | None]:
    """Also when the run left the script, if it did."""
    is_failure = not isinstance(expectation, Reachable)
    # The others stay, for they decide which LGOS nodes the script knows of.
    expectations = (*([expectation] if expectation else []), *system.expectations)
    events: list[Record] = []
    replayed = replace(scripted(system, script), expectations=expectations)
    simulation = None
    try:
        simulation = Simulation(replayed, replayed.spec.seed, Observers([events.append]))
        for _ in simulation.advance(script.end + 1):
            pass
    except InputError as error:
        now = simulation.clock.now if simulation else 0
        raise MachineFailure(system, error, script._replace(end=now), events) from error
    verdicts = simulation.result().expectations
    extra = {verdict.name: verdict for verdict in verdicts[len(expectations) :]}
    verdict = verdicts[0] if expectation else extra.get(NO_DEADLOCK)
    left_at = extra[REPLAY].t_ns if REPLAY in extra else None
    if verdict is None or verdict.passed == is_failure or (REPLAY in extra and is_failure):
        return None, left_at
    if verdict.values:
        events = bearing_on(system, verdict.values, events)
    return Witness(script, verdict, events), left_at
